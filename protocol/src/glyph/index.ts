export { type CreatedGlyph, createGlyph, type GlyphDetails, hashGlyph } from './create-glyph.ts';
export { GLYPH_LIMITS, ImageError } from './image-error.ts';
export type { PixelSize, Strike } from './image-info.ts';
export { IMAGE_TYPES, type ImageInfo, type ImageType, inspectImage, sniffImage } from './inspect-image.ts';
