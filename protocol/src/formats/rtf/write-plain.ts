// An RTF file with no bundle around it. Pictures go inside it; it has no way to hold a glyph.
import { sniffImage } from '../../glyph/index.ts';
import { type AttributedText, glyphOf, pictureSize } from '../../text/index.ts';
import type { ImageUse } from '../shared/word-processing/exported-images.ts';
import { IMPORT_LIMITS, type WriteContext } from '../format.ts';
import { glyphLabel } from '../shared/images/glyph-label.ts';
import { quoted } from '../shared/warnings.ts';
import { escapeText, extrasGroup } from './escape.ts';
import { twips } from './write-header.ts';
import { writeRtf } from './write.ts';

const PICTURE_WORDS = new Map([
  ['image/png', '\\pngblip'],
  ['image/jpeg', '\\jpegblip'],
]);

const RENDITION_PIXELS = 1024;

/** Every use repeats the picture, as two digits a byte. This keeps the file small enough to import again. */
const PICTURE_BUDGET = IMPORT_LIMITS.fileBytes * 0.4;

const DIGITS = new TextEncoder().encode('0123456789abcdef');

function toHex(bytes: Uint8Array): string {
  const digits = new Uint8Array(bytes.length * 2);
  for (let index = 0; index < bytes.length; index++) {
    digits[2 * index] = DIGITS[bytes[index]! >> 4]!;
    digits[2 * index + 1] = DIGITS[bytes[index]! & 15]!;
  }
  return new TextDecoder().decode(digits);
}

const pictureWord = (bytes: Uint8Array): string | undefined => PICTURE_WORDS.get(sniffImage(bytes)?.contentType ?? '');

/** By hash: each picture as a PNG or a JPEG, if it is one or can be rendered as one. */
async function pictureFiles(text: AttributedText, context: WriteContext): Promise<Map<string, Uint8Array | undefined>> {
  const files = new Map<string, Uint8Array | undefined>();
  for (const span of text.paragraphs.flatMap(({ spans }) => spans)) {
    const hash = glyphOf(span);
    const bytes = hash && !files.has(hash) && pictureSize(span.attributes) && text.glyphs.get(hash)!.imageContent;
    if (bytes) files.set(hash, pictureWord(bytes) ? bytes : await context.renderPng(hash, RENDITION_PIXELS));
  }
  return files;
}

export async function writePlainRtf(text: AttributedText, context: WriteContext): Promise<Uint8Array> {
  const files = await pictureFiles(text, context);
  let budget = PICTURE_BUDGET;

  const writeImage = ({ image, size }: ImageUse): string => {
    const file = size && files.get(image.hash);
    const label = glyphLabel(image.glyph);
    if (!file || file.length > budget) {
      const why = size ? `The picture ${quoted(label)} does not fit in RTF: it` : 'RTF holds no glyphs: each one';
      context.warn({ code: 'glyph-as-text', message: `${why} became its description. RTFD keeps them.` });
      return escapeText(label);
    }
    budget -= file.length;
    const message = 'Word and LibreOffice show the pictures in an RTF file, but Apple devices need RTFD for them.';
    context.warn({ code: 'picture-not-for-apple', message });
    if (file !== image.bytes) {
      context.warn({ code: 'picture-converted', message: `The picture ${quoted(label)} was converted to PNG.` });
    }
    const pixels = `\\picw${image.info.width}\\pich${image.info.height}`;
    const goal = `\\picwgoal${twips(size.width)}\\pichgoal${twips(size.height)}`;
    return `{${extrasGroup('image', image.details)}{\\pict${pictureWord(file)}${pixels}${goal}\n${toHex(file)}}}`;
  };

  return writeRtf(text, context, writeImage);
}
