import { type CreatedGlyph, createGlyph, ImageError } from '../../../glyph/index.ts';
import type { Glyph } from '../../../text/index.ts';
import { FormatError } from '../../format.ts';

/**
 * Joins an image to the record that a file of ours stores beside it. The record's words are kept even when empty, so
 * that a round trip changes nothing; the type and length always come from the bytes.
 */
export function withRecord(created: CreatedGlyph, record: Readonly<Record<string, unknown>>): CreatedGlyph {
  const words = ['contentIdentifier', 'contentDescription', 'shortcode'].flatMap((name) =>
    typeof record[name] === 'string' ? [[name, record[name]] as const] : [],
  );
  return { ...created, glyph: { ...created.glyph, ...Object.fromEntries(words) } };
}

/** The glyph that a file stores under `hash`. Throws `FormatError` if the bytes are not that image. */
export function checkedGlyph(
  format: string,
  place: string,
  hash: string,
  bytes: Uint8Array,
  record: Readonly<Record<string, unknown>>,
): Glyph {
  try {
    const restored = withRecord(createGlyph(bytes), record);
    if (restored.hash === hash) return restored.glyph;
    throw new FormatError(
      format,
      'malformed',
      `the image does not match its name: its SHA-256 is ${restored.hash}`,
      place,
    );
  } catch (error) {
    if (!(error instanceof ImageError)) throw error;
    throw new FormatError(format, error.code.startsWith('too-') ? 'over-limit' : 'malformed', error.message, place);
  }
}
