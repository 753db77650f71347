export { type CreatedGlyph, createGlyph, createPicture, type GlyphDetails, hashGlyph } from './create-glyph.ts';
export { fitPicture, type FittedPicture, type ScalePicture } from './fit-picture.ts';
export { GLYPH_LIMITS, ImageError, PHOTO_LIMITS } from './image-error.ts';
export type { PixelSize, Strike } from './image-info.ts';
export {
  IMAGE_TYPES,
  type ImageInfo,
  type ImageType,
  inspectImage,
  inspectPicture,
  sniffImage,
} from './inspect-image.ts';
