import { ByteReader, tagAt } from './byte-reader.ts';
import { inspectAvif, inspectHeic } from './heif.ts';
import { GLYPH_LIMITS, ImageError } from './image-error.ts';
import type { ImageDetails } from './image-info.ts';
import { inspectGif, inspectJpeg, inspectPng, inspectWebp } from './raster.ts';
import { inspectTiff } from './tiff.ts';

export interface ImageType {
  readonly label: string;
  readonly contentType: string;
  readonly extension: string;
}

export interface ImageInfo extends ImageDetails {
  readonly contentType: string;
}

interface ImageReader extends ImageType {
  /** `head` is the start of the file, one character for each byte. */
  readonly recognises: (head: string) => boolean;
  readonly inspect: (file: ByteReader) => ImageDetails;
}

const SIGNATURE_BYTES = 256;

const startsWith =
  (...signatures: string[]) =>
  (head: string): boolean =>
    signatures.some((signature) => head.startsWith(signature));

const hasBrand =
  (...brands: string[]) =>
  (head: string): boolean =>
    head.startsWith('ftyp', 4) && brands.some((brand) => head.slice(8, head.charCodeAt(3)).includes(brand));

const READERS: readonly ImageReader[] = (
  [
    ['HEIC', 'image/heic', 'heic', hasBrand('heic', 'heix', 'heim', 'heis'), inspectHeic],
    ['PNG', 'image/png', 'png', startsWith('\x89PNG\r\n\x1a\n'), inspectPng],
    ['WebP', 'image/webp', 'webp', (head: string) => /^RIFF.{4}WEBP/s.test(head), inspectWebp],
    ['GIF', 'image/gif', 'gif', startsWith('GIF87a', 'GIF89a'), inspectGif],
    ['AVIF', 'image/avif', 'avif', hasBrand('avif', 'avis'), inspectAvif],
    ['JPEG', 'image/jpeg', 'jpg', startsWith('\xff\xd8\xff'), inspectJpeg],
    ['TIFF', 'image/tiff', 'tiff', startsWith('II*\0', 'MM\0*'), inspectTiff],
  ] as const
).map(([label, contentType, extension, recognises, inspect]) => ({
  label,
  contentType,
  extension,
  recognises,
  inspect,
}));

/** The accepted types. An animated PNG is `image/png`. */
export const IMAGE_TYPES: readonly ImageType[] = READERS;

function readerFor(bytes: Uint8Array): ImageReader | undefined {
  const head = tagAt(bytes, 0, SIGNATURE_BYTES);
  return READERS.find((reader) => reader.recognises(head));
}

/** The type that the first bytes announce. It says nothing of whether the rest is sound. */
export const sniffImage: (bytes: Uint8Array) => ImageType | undefined = readerFor;

function whyUnsupported(bytes: Uint8Array): string {
  const head = tagAt(bytes, 0, 4096).replaceAll('\0', '');
  if (bytes.length === 0) return 'The file is empty';
  if (/<svg[\s>]/i.test(head)) return 'SVG is not accepted, because it can hold scripts';
  if (head.startsWith('%PDF')) return 'The file is a PDF, not an image';
  return 'The file is not an image of an accepted type';
}

/** Reads what an image says of itself, without decoding pixels. Throws only `ImageError`. */
export function inspectImage(bytes: Uint8Array): ImageInfo {
  if (bytes.length > GLYPH_LIMITS.bytes) {
    const limit = `${GLYPH_LIMITS.bytes / 2 ** 20} MiB`;
    throw new ImageError('too-many-bytes', `The image is too large: ${bytes.length} bytes, and the limit is ${limit}.`);
  }
  const reader = readerFor(bytes);
  if (!reader) {
    const accepted = READERS.map(({ label }) => label).join(', ');
    throw new ImageError('unsupported-image', `${whyUnsupported(bytes)}. Use one of ${accepted}.`);
  }
  const file = new ByteReader(
    bytes,
    (cause, offset) =>
      new ImageError('damaged-image', `The ${reader.label} image is damaged: ${cause} (byte ${offset}).`),
  );
  const details = reader.inspect(file);
  for (const { width, height } of [details, ...(details.strikes ?? [])]) {
    if (width === 0 || height === 0) throw file.fault('it has no width or height');
    if (Math.max(width, height) > GLYPH_LIMITS.pixelsPerSide) {
      throw new ImageError(
        'too-many-pixels',
        `The image is too large: ${width} × ${height} pixels, and the limit is ${GLYPH_LIMITS.pixelsPerSide} a side.`,
      );
    }
  }
  return { contentType: reader.contentType, ...details };
}
