// Readers are synchronous and scaling is not. So they take in a photo as it is, and it is replaced here.
import { createGlyph, fitPicture, ImageError } from '../../../glyph/index.ts';
import {
  appendSpan,
  AttributedText,
  type Attributes,
  type Glyph,
  glyphOf,
  pictureSize,
  type Span,
  withoutObjectAttributes,
} from '../../../text/index.ts';
import type { FormatWarning, ReadContext } from '../../format.ts';
import { quoted } from '../warnings.ts';
import { glyphLabel } from './glyph-label.ts';

export const POINTS_PER_PIXEL = 0.75;

export const pictureScaled = (description: string, notice: string): FormatWarning => ({
  code: 'picture-scaled',
  message: description ? `${quoted(description)}: ${notice}` : notice,
});

/** A picture that was drawn at its own size is not to be drawn larger than its copy. */
function withinPixels(attributes: Attributes, pixelsWide: number): Attributes {
  const size = pictureSize(attributes);
  const factor = size ? (pixelsWide * POINTS_PER_PIXEL) / size.width : 1;
  const scaled = (points: number): number => Math.max(Math.round(points * factor * 100) / 100, 0.01);
  return size && factor < 1 ? { ...attributes, width: scaled(size.width), height: scaled(size.height) } : attributes;
}

export async function fitPictures(text: AttributedText, context: ReadContext): Promise<AttributedText> {
  const glyphs = new Map<string, Glyph>(text.glyphs);
  const replacements = new Map<string | undefined, (span: Span) => Span>();
  for (const [hash, glyph] of text.glyphs) {
    if (!glyph.imageContent) continue;
    try {
      const { bytes, notice } = await fitPicture(glyph.imageContent, context.scalePicture);
      if (!notice) continue;
      const copy = createGlyph(bytes, { contentDescription: glyph.contentDescription, shortcode: glyph.shortcode });
      glyphs.set(copy.hash, copy.glyph);
      replacements.set(hash, ({ text, attributes }) => ({
        text,
        attributes: { ...withinPixels(attributes, copy.image.width), glyph: copy.hash },
      }));
      context.warn(pictureScaled(glyph.contentDescription, notice));
    } catch (error) {
      if (!(error instanceof ImageError)) throw error;
      const label = glyphLabel(glyph);
      replacements.set(hash, ({ attributes }) => ({ text: label, attributes: withoutObjectAttributes(attributes) }));
      context.warn({ code: 'unreadable-image', message: `The image ${quoted(label)} was left out. ${error.message}` });
    }
  }
  if (replacements.size === 0) return text;
  const paragraphs = text.paragraphs.map((paragraph) => {
    const spans: Span[] = [];
    for (const span of paragraph.spans) {
      const { text, attributes } = replacements.get(glyphOf(span))?.(span) ?? span;
      appendSpan(spans, text, attributes);
    }
    return { ...paragraph, spans };
  });
  return new AttributedText(paragraphs, glyphs);
}
