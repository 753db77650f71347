import { ByteReader, tagAt } from './byte-reader.ts';
import { inspectAvif, inspectHeic } from './heif.ts';
import { GLYPH_LIMITS, ImageError, PHOTO_LIMITS } from './image-error.ts';
import type { ImageDetails, PixelSize } from './image-info.ts';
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

function checkBytes({ length }: Uint8Array, most: number): void {
  if (length <= most) return;
  const message = `The image is too large: ${length} bytes, and the limit is ${most / 2 ** 20} MiB.`;
  throw new ImageError('too-many-bytes', message);
}

const tooManyPixels = ({ width, height }: PixelSize, limit: string): ImageError =>
  new ImageError('too-many-pixels', `The image is too large: ${width} × ${height} pixels, and the limit is ${limit}.`);

const sizesOf = (image: ImageDetails): PixelSize[] => [image, ...(image.strikes ?? [])];

const isTooWide = ({ width, height }: PixelSize): boolean => Math.max(width, height) > GLYPH_LIMITS.pixelsPerSide;

export const fitsLimits = (bytes: Uint8Array, image: ImageDetails): boolean =>
  bytes.length <= GLYPH_LIMITS.bytes && !sizesOf(image).some(isTooWide);

function readImage(bytes: Uint8Array): ImageInfo {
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
  if (sizesOf(details).some(({ width, height }) => width * height === 0)) throw file.fault('it has no width or height');
  return { contentType: reader.contentType, ...details };
}

/** Reads what an image says of itself, without decoding pixels. Throws only `ImageError`. */
export function inspectImage(bytes: Uint8Array): ImageInfo {
  checkBytes(bytes, GLYPH_LIMITS.bytes);
  const image = readImage(bytes);
  const tooWide = sizesOf(image).find(isTooWide);
  if (tooWide) throw tooManyPixels(tooWide, `${GLYPH_LIMITS.pixelsPerSide} a side`);
  return image;
}

/** As `inspectImage`, but it lets through a larger image that may be scaled down. A Genmoji or an animation may not. */
export function inspectPicture(bytes: Uint8Array, canScale = true): ImageInfo {
  if (!canScale) return inspectImage(bytes);
  checkBytes(bytes, PHOTO_LIMITS.bytes);
  const image = readImage(bytes);
  if (fitsLimits(bytes, image)) return image;
  if (image.contentIdentifier || image.animated) return inspectImage(bytes);
  const most = image.contentType === 'image/jpeg' ? PHOTO_LIMITS.jpegPixels : PHOTO_LIMITS.pixels;
  if (image.width * image.height > most) throw tooManyPixels(image, `${most / 1e6} megapixels`);
  return image;
}
