// How HTML and Markdown, which both end up in a browser, hold an image.
import { sniffImage } from '../../../glyph/index.ts';
import { type AttributedText, glyphOf, pictureSize } from '../../../text/index.ts';
import { toBase64 } from '../files/base64.ts';
import type { WriteContext } from '../../format.ts';
import { glyphLabel } from './glyph-label.ts';
import { missingImage, quoted } from '../warnings.ts';

/** The type by which WebKit and `NSAttributedString` know a Genmoji in HTML. */
export const ADAPTIVE_GLYPH_TYPE = 'image/x-apple-adaptive-glyph';

export const GLYPH_PIXELS = 160;
export const PICTURE_PIXELS = 1024;

export const dataUrl = (type: string, bytes: Uint8Array): string => `data:${type};base64,${toBase64(bytes)}`;

export const browsersShow = (contentType: string): boolean =>
  contentType !== 'image/heic' && contentType !== 'image/tiff';

/** A PNG for each image that browsers cannot decode. Warns of every image that the file will not show. */
export async function renderFallbacks(text: AttributedText, context: WriteContext): Promise<Map<string, Uint8Array>> {
  const pictures = new Set(
    text.paragraphs.flatMap(({ spans }) => spans.filter(({ attributes }) => pictureSize(attributes)).map(glyphOf)),
  );
  const fallbacks = new Map<string, Uint8Array>();
  for (const [hash, glyph] of text.glyphs) {
    const type = glyph.imageContent && sniffImage(glyph.imageContent)?.contentType;
    if (!type) context.warn(missingImage(glyph));
    if (!type || browsersShow(type)) continue;
    const png = await context.renderPng(hash, pictures.has(hash) ? PICTURE_PIXELS : GLYPH_PIXELS);
    if (png) {
      fallbacks.set(hash, png);
    } else {
      const message = `No PNG could be made of ${quoted(glyphLabel(glyph))}, so most browsers will not show it.`;
      context.warn({ code: 'no-fallback', message });
    }
  }
  return fallbacks;
}
