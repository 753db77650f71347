// PNG, GIF, JPEG and WebP. Each file is walked to its end without decoding pixels, so one that is cut short is refused.
import { type ByteReader, tagAt } from './byte-reader.ts';
import { type ImageDetails, type PixelSize, turned } from './image-info.ts';
import { readExif } from './tiff.ts';

const EXIF_PREFIX = 'Exif\0\0';

function isSideways(exif: Uint8Array): boolean | undefined {
  return readExif(tagAt(exif, 0, EXIF_PREFIX.length) === EXIF_PREFIX ? exif.subarray(EXIF_PREFIX.length) : exif)
    .isSideways;
}

export function inspectPng(file: ByteReader): ImageDetails {
  let size: PixelSize | undefined;
  let sideways: boolean | undefined;
  let [animated, hasPixels] = [false, false];
  for (file.skip(8); ; file.skip(4)) {
    const [length, type] = [file.uint(4), file.tag()];
    const chunk = file.section(length);
    if (type === 'IHDR') size ??= { width: chunk.uint(4), height: chunk.uint(4) };
    else if (type === 'acTL') animated = chunk.uint(4) > 1;
    else if (type === 'eXIf') sideways ??= isSideways(chunk.bytes);
    else if (type === 'IDAT') hasPixels = true;
    else if (type === 'IEND') break;
  }
  if (!size || !hasPixels) throw file.fault('it holds no picture');
  return { ...turned(size, sideways), animated };
}

const GIF_BLOCK = { extension: 0x21, frame: 0x2c, trailer: 0x3b } as const;

export function inspectGif(file: ByteReader): ImageDetails {
  const skipPalette = (flags: number): ByteReader => file.skip(flags & 0x80 ? 3 << ((flags & 7) + 1) : 0);
  file.littleEndian = true;
  let [width, height] = [file.skip(6).uint(2), file.uint(2)];
  // The palette follows the flags and two more bytes.
  skipPalette(file.uint(1)).skip(2);
  let frames = 0;
  // Browsers show a file that lacks only its trailer.
  while (file.remaining > 0) {
    const block = file.uint(1);
    if (block === GIF_BLOCK.trailer) break;
    if (block === GIF_BLOCK.frame) {
      const [left, top] = [file.uint(2), file.uint(2)];
      // Decoders grow the canvas to fit a frame.
      width = Math.max(width, left + file.uint(2));
      height = Math.max(height, top + file.uint(2));
      skipPalette(file.uint(1));
      frames++;
    } else if (block !== GIF_BLOCK.extension) {
      throw file.fault('it has a block of no known kind');
    }
    for (let length = file.skip(1).uint(1); length > 0; length = file.uint(1)) file.skip(length);
  }
  if (frames === 0) throw file.fault('it holds no picture');
  return { width, height, animated: frames > 1 };
}

const JPEG_MARKER = { exif: 0xe1, scan: 0xda, end: 0xd9 } as const;

const isJpegFrame = (marker: number): boolean => marker >> 4 === 0xc && ![0xc4, 0xc8, 0xcc].includes(marker);

/** Passes over coded pixels, in which 0xFF is followed only by 0 or a restart marker. */
function nextJpegMarker(file: ByteReader): number {
  for (;;) {
    const found = file.bytes.indexOf(0xff, file.position);
    const marker = file.seek(found < 0 ? file.bytes.length : found + 1).uint(1);
    if (marker === 0xff) file.position--;
    else if (marker > 1 && (marker < 0xd0 || marker > 0xd8)) return marker;
  }
}

export function inspectJpeg(file: ByteReader): ImageDetails {
  let size: PixelSize | undefined;
  let sideways: boolean | undefined;
  let hasPixels = false;
  for (let marker = nextJpegMarker(file); marker !== JPEG_MARKER.end; marker = nextJpegMarker(file)) {
    const segment = file.section(file.uint(2) - 2);
    if (isJpegFrame(marker)) size ??= { height: segment.skip(1).uint(2), width: segment.uint(2) };
    else if (marker === JPEG_MARKER.exif) sideways ??= isSideways(segment.bytes);
    else if (marker === JPEG_MARKER.scan) hasPixels = true;
  }
  if (!size || !hasPixels) throw file.fault('it holds no picture');
  return turned(size, sideways);
}

export function inspectWebp(file: ByteReader): ImageDetails {
  file.littleEndian = true;
  const chunks = file.section(file.skip(4).uint(4)).skip(4);
  let size: PixelSize | undefined;
  let sideways: boolean | undefined;
  let frames = 0;
  while (chunks.remaining > 0) {
    const [type, length] = [chunks.tag(), chunks.uint(4)];
    const chunk = chunks.section(length);
    chunks.skip(Math.min(length % 2, chunks.remaining));
    if (type === 'VP8X') {
      size ??= { width: chunk.skip(4).uint(3) + 1, height: chunk.uint(3) + 1 };
    } else if (type === 'VP8 ') {
      size ??= { width: chunk.skip(6).uint(2) & 0x3fff, height: chunk.uint(2) & 0x3fff };
    } else if (type === 'VP8L') {
      const bits = chunk.skip(1).uint(4);
      size ??= { width: (bits & 0x3fff) + 1, height: ((bits >>> 14) & 0x3fff) + 1 };
    } else if (type === 'EXIF') {
      sideways ??= isSideways(chunk.bytes);
    }
    if (type === 'VP8 ' || type === 'VP8L' || type === 'ANMF') frames++;
  }
  if (!size || frames === 0) throw file.fault('it holds no picture');
  return { ...turned(size, sideways), animated: frames > 1 };
}
