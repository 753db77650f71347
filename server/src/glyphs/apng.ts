// libvips reads only the first picture of an animated PNG. Each frame is an ordinary PNG's data under another chunk
// name, so this wraps it as one for sharp to decode, and paints the frames in turn.
import { crc32 } from 'node:zlib';

export interface ApngFrame {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  readonly delayMs: number;
  /** What happens to the frame's area before the next is drawn. */
  readonly dispose: 'keep' | 'clear' | 'revert';
  /** Whether the frame is drawn over what is there, or replaces it. */
  readonly blends: boolean;
  readonly data: Buffer[];
}

export interface Apng {
  readonly width: number;
  readonly height: number;
  /** 0 is for ever. */
  readonly loops: number;
  readonly frames: readonly ApngFrame[];
  /** One frame alone, as a PNG file. */
  fileOf(frame: ApngFrame): Buffer;
}

const SIGNATURE_BYTES = 8;
/** The chunks that say what a frame's samples mean. */
const COLOUR_CHUNKS = new Set(['PLTE', 'tRNS', 'gAMA', 'cHRM', 'sRGB', 'iCCP']);

function* chunksOf(file: Buffer): Generator<[type: string, data: Buffer]> {
  for (let at = SIGNATURE_BYTES; ;) {
    const type = file.toString('latin1', at + 4, at + 8);
    if (type === 'IEND') return;
    const end = at + 8 + file.readUInt32BE(at);
    if (crc32(file.subarray(at + 4, end)) !== file.readUInt32BE(end)) throw new Error('a chunk fails its checksum');
    yield [type, file.subarray(at + 8, end)];
    at = end + 4;
  }
}

function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.concat([Buffer.alloc(4), Buffer.from(type), data, Buffer.alloc(4)]);
  bytes.writeUInt32BE(data.length);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

const readFrameControl = (data: Buffer): ApngFrame => ({
  width: data.readUInt32BE(4),
  height: data.readUInt32BE(8),
  left: data.readUInt32BE(12),
  top: data.readUInt32BE(16),
  delayMs: Math.round((1000 * data.readUInt16BE(20)) / (data.readUInt16BE(22) || 100)),
  dispose: (['keep', 'clear', 'revert'] as const)[data.readUInt8(24)] ?? 'keep',
  blends: data.readUInt8(25) === 1,
  data: [],
});

export function readApng(bytes: Uint8Array): Apng {
  const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const frames: ApngFrame[] = [];
  const colour: Buffer[] = [];
  let header: Buffer = Buffer.alloc(0);
  let loops = 0;
  for (const [type, data] of chunksOf(file)) {
    if (type === 'IHDR' && header.length === 0) header = data;
    else if (type === 'acTL') loops = data.readUInt32BE(4);
    else if (type === 'fcTL') frames.push(readFrameControl(data));
    // A picture that comes before any frame is only for readers that cannot animate.
    else if (type === 'IDAT') frames.at(-1)?.data.push(data);
    else if (type === 'fdAT') frames.at(-1)?.data.push(data.subarray(4));
    else if (COLOUR_CHUNKS.has(type)) colour.push(chunk(type, data));
  }
  const [width, height] = [header.readUInt32BE(0), header.readUInt32BE(4)];
  if (frames.length === 0) throw new Error('the animation has no frames');
  if (frames.some((frame) => frame.left + frame.width > width || frame.top + frame.height > height)) {
    throw new Error('a frame lies outside the picture');
  }
  const fileOf = (frame: ApngFrame): Buffer => {
    const ownHeader = Buffer.from(header);
    ownHeader.writeUInt32BE(frame.width, 0);
    ownHeader.writeUInt32BE(frame.height, 4);
    return Buffer.concat([
      file.subarray(0, SIGNATURE_BYTES),
      chunk('IHDR', ownHeader),
      ...colour,
      chunk('IDAT', Buffer.concat(frame.data)),
      chunk('IEND', Buffer.alloc(0)),
    ]);
  };
  return { width, height, loops, frames, fileOf };
}

function blendRow(under: Buffer, over: Buffer): void {
  for (let at = 0; at < over.length; at += 4) {
    const top = over[at + 3]!;
    if (top === 0) continue;
    const bottom = (under[at + 3]! * (255 - top)) / 255;
    for (let i = at; i < at + 3; i++) under[i] = Math.round((over[i]! * top + under[i]! * bottom) / (top + bottom));
    under[at + 3] = Math.round(top + bottom);
  }
}

/** Yields the whole picture as RGBA after each frame. The buffer is reused for the next. */
export async function* paintFrames(apng: Apng, toRgba: (png: Buffer) => Promise<Buffer>): AsyncGenerator<Buffer> {
  const canvas = Buffer.alloc(apng.width * apng.height * 4);
  for (const frame of apng.frames) {
    const pixels = await toRgba(apng.fileOf(frame));
    const stride = frame.width * 4;
    const rows = Array.from({ length: frame.height }, (_, y) => {
      const start = ((frame.top + y) * apng.width + frame.left) * 4;
      return canvas.subarray(start, start + stride);
    });
    const before = frame.dispose === 'revert' ? Buffer.from(canvas) : undefined;
    for (const [y, row] of rows.entries()) {
      const source = pixels.subarray(y * stride, (y + 1) * stride);
      if (frame.blends) blendRow(row, source);
      else row.set(source);
    }
    yield canvas;
    if (before) canvas.set(before);
    else if (frame.dispose === 'clear') for (const row of rows) row.fill(0);
  }
}
