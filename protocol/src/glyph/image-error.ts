export const GLYPH_LIMITS = {
  bytes: 5 * 2 ** 20,
  pixelsPerSide: 4096,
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
