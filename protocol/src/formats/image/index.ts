import { createGlyph, fitPicture, IMAGE_TYPES, ImageError, sniffImage } from '../../glyph/index.ts';
import { type AttributedText, TextWriter } from '../../text/index.ts';
import { type Format, FormatError, type ReadContext } from '../format.ts';
import { pictureScaled, POINTS_PER_PIXEL } from '../shared/images/fit-pictures.ts';

async function readImage(original: Uint8Array, context: ReadContext): Promise<AttributedText> {
  try {
    const { bytes, notice } = await fitPicture(original, context.scalePicture);
    const { hash, glyph, image } = createGlyph(bytes, { fileName: context.fileName });
    if (notice) context.warn(pictureScaled(glyph.contentDescription, notice));
    const size = { width: image.width * POINTS_PER_PIXEL, height: image.height * POINTS_PER_PIXEL };
    return new TextWriter().glyph(hash, glyph, image.contentIdentifier ? undefined : size).finish();
  } catch (error) {
    if (!(error instanceof ImageError)) throw error;
    const cause = error.message.replace(/^./, (letter) => letter.toLowerCase()).replace(/\.$/, '');
    throw new FormatError('the image', error.code.startsWith('too-') ? 'over-limit' : 'malformed', cause);
  }
}

/** A lone image is a document that holds it. Nothing is exported so, which keeps this out of the table. */
export const image: Format = {
  name: 'image',
  label: 'Image',
  mediaType: 'application/octet-stream',
  extensions: IMAGE_TYPES.map(({ extension }) => extension),
  recognises: (bytes) => sniffImage(bytes) !== undefined,
  read: readImage,
  write() {
    throw new RangeError('A document cannot be exported as an image.');
  },
};
