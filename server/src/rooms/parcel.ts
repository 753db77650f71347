import { MessageType, type SyncKind } from '@glyphsync/protocol/wire';

const FINAL = 0x80;
const BINARY = 0x02;
const CONTINUATION = 0x00;
const PING = Uint8Array.of(0x89, 0);
const FRAGMENT_BYTES = 64 * 1024;
/** A larger copy would not come from Node's pool, and a thousand of them leave the process that much larger. */
const MAX_COPIED_BYTES = 4000;
const SYNC_STEPS = { step1: 0, step2: 1, update: 2 } as const;

/** A whole message, or a sync message whose body is not copied until it is framed. */
export type Part = Uint8Array | { readonly kind: SyncKind; readonly body: Uint8Array };
/** In one buffer, or in pieces if they are long. */
export type Frames = Uint8Array | readonly Uint8Array[];

const bodyOf = (part: Part): Uint8Array => (part instanceof Uint8Array ? part : part.body);
const headerLength = (length: number): number => (length < 126 ? 2 : length < 65_536 ? 4 : 10);

function headLength(part: Part, address: string): number {
  if (part instanceof Uint8Array) return address.length;
  let length = address.length + 3;
  for (let rest = part.body.length; rest > 0x7f; rest >>>= 7) length++;
  return length;
}

/** Each of these returns the offset after what it wrote. */
function writeHeader(frames: Buffer, offset: number, length: number, type: number): number {
  const header = headerLength(length);
  frames[offset] = type;
  frames[offset + 1] = header === 2 ? length : header === 4 ? 126 : 127;
  if (header === 4) frames.writeUInt16BE(length, offset + 2);
  if (header === 10) frames.writeBigUInt64BE(BigInt(length), offset + 2);
  return offset + header;
}

function writeHead(frames: Buffer, offset: number, part: Part, address: string): number {
  if (address) offset += frames.write(address, offset, 'latin1');
  if (part instanceof Uint8Array) return offset;
  frames[offset++] = MessageType.sync;
  frames[offset++] = SYNC_STEPS[part.kind];
  let rest = part.body.length;
  for (; rest > 0x7f; rest >>>= 7) frames[offset++] = 0x80 | (rest & 0x7f);
  frames[offset++] = rest;
  return offset;
}

/**
 * A long message goes uncopied, in fragments with a ping after each. The pongs show that a slow client is reading,
 * where a ping behind the whole message would not.
 */
function toPieces(part: Part, address: string): Uint8Array[] {
  const body = bodyOf(part);
  const pieces: Uint8Array[] = [];
  for (let at = 0; at === 0 || at < body.length; at += FRAGMENT_BYTES) {
    const head = at === 0 ? headLength(part, address) : 0;
    const fragment = body.subarray(at, at + FRAGMENT_BYTES);
    const isLast = at + FRAGMENT_BYTES >= body.length;
    const start = Buffer.allocUnsafe(headerLength(head + fragment.length) + head);
    const type = (isLast ? FINAL : 0) | (at === 0 ? BINARY : CONTINUATION);
    const offset = writeHeader(start, 0, head + fragment.length, type);
    if (at === 0) writeHead(start, offset, part, address);
    pieces.push(start, fragment, ...(isLast ? [] : [PING]));
  }
  return pieces;
}

function toFrames(parts: readonly Part[], address: string): Frames {
  let size = 0;
  for (const part of parts) {
    if (bodyOf(part).length > MAX_COPIED_BYTES) return parts.flatMap((each) => toPieces(each, address));
    const length = headLength(part, address) + bodyOf(part).length;
    size += headerLength(length) + length;
  }
  const frames = Buffer.allocUnsafe(size);
  let offset = 0;
  for (const part of parts) {
    const body = bodyOf(part);
    offset = writeHeader(frames, offset, headLength(part, address) + body.length, FINAL | BINARY);
    offset = writeHead(frames, offset, part, address);
    frames.set(body, offset);
    offset += body.length;
  }
  return frames;
}

/** Messages that travel together. A broadcast is framed once, and costs each socket one write. */
export class Parcel {
  readonly #parts: readonly Part[];
  #plain: Frames | undefined;
  #addressed: { readonly address: string; readonly frames: Frames } | undefined;

  constructor(parts: readonly Part[]) {
    this.#parts = parts;
  }

  get frames(): Frames {
    return (this.#plain ??= toFrames(this.#parts, ''));
  }

  /** For a socket that carries several documents. Each message opens with `address`, whose characters are bytes. */
  framesTo(address: string): Frames {
    if (this.#addressed?.address !== address) this.#addressed = { address, frames: toFrames(this.#parts, address) };
    return this.#addressed.frames;
  }
}
