export const GLYPH_LIMITS = {
  bytes: 5 * 2 ** 20,
  pixelsPerSide: 4096,
} as const;

/** The most that is scaled down to those limits. Phones take JPEGs of 200 megapixels, which decode in strips. */
export const PHOTO_LIMITS = {
  bytes: 50 * 2 ** 20,
  jpegPixels: 210_000_000,
  pixels: 70_000_000,
} as const;

/** An image that cannot be a glyph or a picture. The message names the cause and is fit to show to a user. */
export class ImageError extends Error {
  override readonly name = 'ImageError';
  readonly code: 'unsupported-image' | 'damaged-image' | 'too-many-bytes' | 'too-many-pixels';

  constructor(code: ImageError['code'], message: string) {
    super(message);
    this.code = code;
  }
}
