// Pixels. This file loads native and WebAssembly decoders, so only workers import it.
import {
  GLYPH_LIMITS,
  ImageError,
  type ImageInfo,
  inspectImage,
  inspectPicture,
  PHOTO_LIMITS,
  sniffImage,
} from '@glyphsync/protocol/glyph';
import sharp, { type Sharp, type SharpOptions } from 'sharp';
import { paintFrames, readApng } from './apng.ts';
import type { Rendition } from './renditions.ts';

/** Over all frames or strikes: a few kilobytes can describe thousands of full-size frames. */
const MAX_PIXELS = 8 * GLYPH_LIMITS.pixelsPerSide ** 2;
/** libjpeg only warns of these, and paints the rest of the picture grey. */
const JPEG_DAMAGE = /premature end|bad Huffman|bad arithmetic|instead of RST/i;

sharp.cache(false);
sharp.concurrency(1);
// Whatever the bytes look like to libvips, it never runs a loader for a type that is not accepted, such as SVG.
sharp.block({ operation: ['VipsForeignLoad'] });
sharp.unblock({
  operation: ['Png', 'Jpeg', 'Uhdr', 'Webp', 'Nsgif', 'Heif', 'Tiff'].map((type) => `VipsForeignLoad${type}Buffer`),
});

const open = (bytes: Uint8Array, options?: SharpOptions): Sharp =>
  sharp(bytes, { failOn: 'error', limitInputPixels: MAX_PIXELS, ...options });

const fromRgba = (pixels: Uint8Array | Uint8ClampedArray, width: number, height: number, frames = 1): Sharp =>
  sharp(pixels, { raw: { width, height: height * frames, channels: 4, ...(frames > 1 && { pageHeight: height }) } });

const fit = (image: Sharp, size: number): Sharp =>
  image.resize(size, size, { fit: 'inside', withoutEnlargement: true });

const tooManyPixels = (): ImageError =>
  new ImageError('too-many-pixels', `The image is too large: its frames hold more than ${MAX_PIXELS} pixels in all.`);

interface Strike {
  readonly width: number;
  readonly height: number;
  decode(): Promise<{ data: Uint8ClampedArray }>;
}

const areaOf = ({ width, height }: Strike): number => width * height;

async function withStrikes<T>(bytes: Uint8Array, use: (largestFirst: Strike[]) => Promise<T>): Promise<T> {
  const { default: heic } = await import('heic-decode');
  // Its published types leave out the sizes and `dispose`.
  const strikes = (await heic.all({ buffer: bytes })) as unknown as Strike[] & { dispose(): void };
  try {
    if (strikes.reduce((sum, strike) => sum + areaOf(strike), 0) > MAX_PIXELS) throw tooManyPixels();
    return await use(strikes.toSorted((a, b) => areaOf(b) - areaOf(a)));
  } finally {
    strikes.dispose();
  }
}

/** libvips turns down an animated AVIF by its brand, though it can read the still picture that the file also holds. */
function asStillAvif(bytes: Uint8Array): Buffer {
  const MAJOR_BRAND_AT = 8;
  const copy = Buffer.from(bytes);
  copy.write('avif', MAJOR_BRAND_AT);
  return copy;
}

/** The first frame, upright. A Genmoji's primary image is often not its largest. */
async function still(bytes: Uint8Array, { contentType }: ImageInfo, size: number): Promise<Sharp> {
  // A JPEG is decoded in strips, and already scaled.
  if (contentType === 'image/jpeg')
    return fit(open(bytes, { autoOrient: true, limitInputPixels: PHOTO_LIMITS.jpegPixels }), size);
  if (contentType === 'image/avif') return fit(open(asStillAvif(bytes), { autoOrient: true }), size);
  if (contentType !== 'image/heic') return fit(open(bytes, { autoOrient: true }), size);
  return withStrikes(bytes, async ([largest]) => {
    const { data } = await largest!.decode();
    return fit(fromRgba(data, largest!.width, largest!.height), size);
  });
}

interface Animation {
  readonly frames: Sharp;
  /** Absent where sharp carries it over by itself. */
  readonly timing?: { delay: number[]; loop: number };
}

async function animation(bytes: Uint8Array, { contentType }: ImageInfo, size: number): Promise<Animation> {
  if (contentType !== 'image/png') return { frames: fit(open(bytes, { animated: true }), size) };
  const apng = readApng(bytes);
  if (apng.width * apng.height * apng.frames.length > MAX_PIXELS) throw tooManyPixels();
  const toRgba = (png: Buffer): Promise<Buffer> => open(png).toColourspace('srgb').ensureAlpha().raw().toBuffer();
  const scaled = [];
  for await (const canvas of paintFrames(apng, toRgba)) {
    scaled.push(
      await fit(fromRgba(canvas, apng.width, apng.height), size)
        .raw()
        .toBuffer({ resolveWithObject: true }),
    );
  }
  const { width, height } = scaled[0]!.info;
  const toUint16 = (value: number): number => Math.min(value, 0xffff);
  return {
    frames: fromRgba(Buffer.concat(scaled.map(({ data }) => data)), width, height, scaled.length),
    timing: { delay: apng.frames.map(({ delayMs }) => toUint16(delayMs)), loop: toUint16(apng.loops) },
  };
}

/** Neither decoder reads the track of an animated HEIC or AVIF. */
const hasFrames = ({ animated, contentType }: ImageInfo): boolean =>
  animated === true && contentType !== 'image/heic' && contentType !== 'image/avif';

async function decoding<T>(
  bytes: Uint8Array,
  decode: (image: ImageInfo) => Promise<T>,
  inspect = inspectImage,
): Promise<T> {
  const image = inspect(bytes);
  try {
    return await decode(image);
  } catch (error) {
    if (error instanceof ImageError) throw error;
    const cause = error instanceof Error ? error.message.trim().split('\n', 1)[0]! : String(error);
    if (cause.includes('exceeds pixel limit')) throw tooManyPixels();
    const { label } = sniffImage(bytes)!;
    throw new ImageError('damaged-image', `The ${label} image is damaged: its pixels cannot be decoded (${cause}).`);
  }
}

/** Decodes every strike and frame, so that what is stored can be shown. Throws only `ImageError`. */
export function verifyImage(bytes: Uint8Array): Promise<ImageInfo> {
  const PROBE_SIZE = 32;
  return decoding(bytes, async (image) => {
    if (image.contentType === 'image/heic') {
      await withStrikes(bytes, async (strikes) => {
        for (const strike of strikes) await strike.decode();
      });
      return image;
    }
    if (image.contentType === 'image/jpeg') {
      try {
        await fit(open(bytes, { failOn: 'warning' }), PROBE_SIZE)
          .raw()
          .toBuffer();
        return image;
      } catch (error) {
        // Cameras write files that draw other warnings and are sound.
        if (JPEG_DAMAGE.test(String(error))) throw error;
      }
    }
    await (await still(bytes, image, PROBE_SIZE)).raw().toBuffer();
    if (hasFrames(image)) await (await animation(bytes, image, PROBE_SIZE)).frames.raw().toBuffer();
    return image;
  });
}

/** A still PNG that fits a square of `size` pixels. */
export function renderPng(bytes: Uint8Array, size: number): Promise<Rendition> {
  return decoding(bytes, async (image) => ({
    contentType: 'image/png',
    bytes: await (await still(bytes, image, size)).png().toBuffer(),
  }));
}

/** The smaller copy that is kept of a photo. sharp writes no metadata unless it is asked to. */
export function scalePicture(bytes: Uint8Array, size: number): Promise<Uint8Array> {
  async function scale(image: ImageInfo): Promise<Uint8Array> {
    const scaled = (await still(bytes, image, size)).toColourspace('srgb').ensureAlpha();
    const { data, info } = await scaled.raw().toBuffer({ resolveWithObject: true });
    const copy = fromRgba(data, info.width, info.height);
    let isOpaque = true;
    for (let alpha = 3; isOpaque && alpha < data.length; alpha += 4) isOpaque = data[alpha] === 255;
    return (isOpaque ? copy.jpeg({ quality: 85 }) : copy.png()).toBuffer();
  }
  return decoding(bytes, scale, inspectPicture);
}

/** What any browser shows, within a square of `size` pixels, with the image's transparency and animation. */
export function renderForBrowser(bytes: Uint8Array, size: number): Promise<Rendition> {
  return decoding(bytes, async (image) => {
    if (hasFrames(image)) {
      const { frames, timing } = await animation(bytes, image, size);
      return { contentType: 'image/webp', bytes: await frames.webp({ quality: 90, effort: 2, ...timing }).toBuffer() };
    }
    // Browsers play it as it is, and scaling it would keep one frame.
    if (image.animated && image.contentType === 'image/avif') return { contentType: image.contentType, bytes };
    if (image.contentType !== 'image/jpeg') return renderPng(bytes, size);
    return {
      contentType: 'image/jpeg',
      bytes: await (await still(bytes, image, size)).jpeg({ quality: 88 }).toBuffer(),
    };
  });
}
