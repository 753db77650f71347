// A phone's photo is past the limits of a stored image. It comes in as a smaller copy.
import { GLYPH_LIMITS, ImageError } from './image-error.ts';
import { fitsLimits, inspectPicture } from './inspect-image.ts';

/**
 * Draws an image upright, within a square of `size` pixels and with none of its metadata: as a JPEG, or as a PNG if it
 * has transparency.
 */
export type ScalePicture = (bytes: Uint8Array, size: number) => Promise<Uint8Array>;

export interface FittedPicture {
  readonly bytes: Uint8Array;
  /** What to tell the person, if the bytes are a smaller copy. */
  readonly notice?: string;
}

/** Each side of a picture that has too many bytes shrinks to this, which about halves them. */
const STEP = 0.75;

const cannotScale = (): ImageError =>
  new ImageError('damaged-image', 'The image is too large to keep, and could not be scaled down here.');

/** The picture as it can be stored: itself if it is within the limits. Throws only `ImageError`. */
export async function fitPicture(original: Uint8Array, scale: ScalePicture | undefined): Promise<FittedPicture> {
  const before = inspectPicture(original, scale !== undefined);
  let [bytes, image] = [original, before];
  while (!fitsLimits(bytes, image)) {
    const longest = Math.max(image.width, image.height);
    const size = longest > GLYPH_LIMITS.pixelsPerSide ? GLYPH_LIMITS.pixelsPerSide : Math.floor(longest * STEP);
    bytes = await scale!(bytes, Math.max(size, 1)).catch((error: unknown) => {
      throw error instanceof ImageError ? error : cannotScale();
    });
    image = inspectPicture(bytes);
    if (Math.max(image.width, image.height) >= longest) throw cannotScale();
  }
  if (bytes === original) return { bytes };
  const sizes = `from ${before.width} × ${before.height} to ${image.width} × ${image.height} pixels`;
  return { bytes, notice: `The picture was scaled down ${sizes}, without its location and other metadata.` };
}
