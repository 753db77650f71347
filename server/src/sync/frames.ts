const FINAL_BINARY = 0x82;

const headerLength = ({ length }: Uint8Array): number => (length < 126 ? 2 : length < 65_536 ? 4 : 10);

/** Messages as WebSocket frames in one buffer, so that a broadcast is framed once and costs each socket one write. */
export function toFrames(content: Uint8Array | readonly Uint8Array[]): Buffer {
  const messages = content instanceof Uint8Array ? [content] : content;
  const frames = Buffer.allocUnsafe(messages.reduce((sum, message) => sum + headerLength(message) + message.length, 0));
  let offset = 0;
  for (const message of messages) {
    const header = headerLength(message);
    frames[offset] = FINAL_BINARY;
    frames[offset + 1] = header === 2 ? message.length : header === 4 ? 126 : 127;
    if (header === 4) frames.writeUInt16BE(message.length, offset + 2);
    if (header === 10) frames.writeBigUInt64BE(BigInt(message.length), offset + 2);
    frames.set(message, offset + header);
    offset += header + message.length;
  }
  return frames;
}
