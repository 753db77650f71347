import { type CreatedGlyph, createGlyph } from '../glyph/index.ts';

/**
 * Joins an image to the record that a file of ours stores beside it. The record's words are kept even when empty, so
 * that a round trip changes nothing; the type and length always come from the bytes. Throws only `ImageError`.
 */
export function restoreGlyph(bytes: Uint8Array, record: Readonly<Record<string, unknown>>): CreatedGlyph {
  const words = ['contentIdentifier', 'contentDescription', 'shortcode'].flatMap((name) =>
    typeof record[name] === 'string' ? [[name, record[name]] as const] : [],
  );
  const created = createGlyph(bytes);
  return { ...created, glyph: { ...created.glyph, ...Object.fromEntries(words) } };
}
