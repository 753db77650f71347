// Short ways to read, write and describe a document in a test.
import { exportText, importText } from '@glyphsync/protocol/formats';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { paragraphText } from '@glyphsync/protocol/text';
import { genmoji, IMAGES, png } from './images.js';

export const utf8 = (text) => new TextEncoder().encode(text);

export const read = (format, source, options) =>
  importText(typeof source === 'string' ? utf8(source) : source, { format, ...options });

/** Stands for the server's rendition of an image that browsers cannot decode. */
export const FALLBACK = png({ color: [0, 128, 0] });

export async function write(format, text, options) {
  const exported = await exportText(text, format, { renderPng: async () => FALLBACK, ...options });
  return { ...exported, source: new TextDecoder().decode(exported.bytes) };
}

export const roundTrip = async (format, text) => (await read(format, (await write(format, text)).bytes)).text;

export const GENMOJI = createGlyph(genmoji({ description: 'a "blue" <disc> [round]' }));
export const EMOJI = createGlyph(IMAGES.gif, { shortcode: 'party_time', contentDescription: 'blinking *light*' });
export const PICTURE = { ...createGlyph(IMAGES.tiff), size: { width: 120.5, height: 80 } };

/** Each paragraph as its text, or as `[text, attributes]` if it has any. */
export const lines = (text) =>
  text.paragraphs.map((paragraph) =>
    Object.keys(paragraph.attributes).length > 0
      ? [paragraphText(paragraph), paragraph.attributes]
      : paragraphText(paragraph),
  );

/** Each span as its text, or as `[text, attributes]` if it has any. */
export const spans = (text) =>
  text.paragraphs
    .flatMap((paragraph) => paragraph.spans)
    .map((span) => (Object.keys(span.attributes).length > 0 ? [span.text, span.attributes] : span.text));

export const codes = ({ warnings }) => warnings.map(({ code }) => code);

/** Everything about a document, image bytes included, in a form that a failed comparison can show. */
export const whole = (text) => ({
  paragraphs: text.paragraphs,
  glyphs: [...text.glyphs].map(([hash, { imageContent, ...record }]) => ({
    hash,
    ...record,
    image: imageContent && Buffer.from(imageContent).toString('base64'),
  })),
});
