import { encodeSyncHead, type SyncKind } from '@glyphsync/protocol/wire';

const FINAL_BINARY = 0x82;

const headerLength = (length: number): number => (length < 126 ? 2 : length < 65_536 ? 4 : 10);

/** Returns the offset after the header. */
function writeHeader(frames: Buffer, offset: number, length: number): number {
  const header = headerLength(length);
  frames[offset] = FINAL_BINARY;
  frames[offset + 1] = header === 2 ? length : header === 4 ? 126 : 127;
  if (header === 4) frames.writeUInt16BE(length, offset + 2);
  if (header === 10) frames.writeBigUInt64BE(BigInt(length), offset + 2);
  return offset + header;
}

/** Messages as WebSocket frames in one buffer, so that a broadcast is framed once and costs each socket one write. */
export function toFrames(content: Uint8Array | readonly Uint8Array[]): Buffer {
  const messages = content instanceof Uint8Array ? [content] : content;
  const frames = Buffer.allocUnsafe(messages.reduce((sum, { length }) => sum + headerLength(length) + length, 0));
  let offset = 0;
  for (const message of messages) {
    offset = writeHeader(frames, offset, message.length);
    frames.set(message, offset);
    offset += message.length;
  }
  return frames;
}

/** A sync message's frame in two pieces, so that a whole document is sent without being copied. */
export function toSyncPieces(kind: SyncKind, body: Uint8Array): Uint8Array[] {
  const head = encodeSyncHead(kind, body.length);
  const length = head.length + body.length;
  const start = Buffer.allocUnsafe(headerLength(length) + head.length);
  start.set(head, writeHeader(start, 0, length));
  return [start, body];
}
