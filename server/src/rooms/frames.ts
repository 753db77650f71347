import { encodeSyncHead, type SyncKind } from '@glyphsync/protocol/wire';

const FINAL = 0x80;
const BINARY = 0x02;
const CONTINUATION = 0x00;
const PING = Uint8Array.of(0x89, 0);
export const FRAGMENT_BYTES = 64 * 1024;

const headerLength = (length: number): number => (length < 126 ? 2 : length < 65_536 ? 4 : 10);

/** Returns the offset after the header. */
function writeHeader(frames: Buffer, offset: number, length: number, type = FINAL | BINARY): number {
  const header = headerLength(length);
  frames[offset] = type;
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

/**
 * A sync message in pieces, so that a whole document is sent without being copied. A long one goes in fragments with a
 * ping after each. The pongs show that a slow client is reading, where a ping behind the whole message would not.
 */
export function toSyncPieces(kind: SyncKind, body: Uint8Array): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (let at = 0; at === 0 || at < body.length; at += FRAGMENT_BYTES) {
    const head = at === 0 ? encodeSyncHead(kind, body.length) : [];
    const fragment = body.subarray(at, at + FRAGMENT_BYTES);
    const length = head.length + fragment.length;
    const isLast = at + FRAGMENT_BYTES >= body.length;
    const start = Buffer.allocUnsafe(headerLength(length) + head.length);
    start.set(head, writeHeader(start, 0, length, (isLast ? FINAL : 0) | (at === 0 ? BINARY : CONTINUATION)));
    pieces.push(start, fragment, ...(isLast ? [] : [PING]));
  }
  return pieces;
}
