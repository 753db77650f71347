// The `glyphs` object, which the `json` and `lexical` formats share.
import { type AttributedText, type Glyph, type GlyphRecord, isGlyphHash, toGlyphRecord } from '../../text/index.ts';
import { fromBase64, toBase64 } from '../shared/files/base64.ts';
import { FormatError, type WriteContext } from '../format.ts';
import { isJsonObject } from '../shared/files/parse-json.ts';
import { checkedGlyph } from '../shared/images/stored-glyph.ts';
import { missingImage, quoted } from '../shared/warnings.ts';

type GlyphEntry = GlyphRecord & { imageContent?: string };

export function glyphEntries({ glyphs }: AttributedText, context: WriteContext): Record<string, GlyphEntry> {
  const entries: Record<string, GlyphEntry> = {};
  for (const [hash, glyph] of glyphs) {
    if (!glyph.imageContent) context.warn(missingImage(glyph));
    entries[hash] = { ...toGlyphRecord(glyph), imageContent: glyph.imageContent && toBase64(glyph.imageContent) };
  }
  return entries;
}

function readEntry(format: string, hash: string, entry: unknown): Glyph {
  const place = `glyphs[${quoted(hash)}]`;
  const malformed = (cause: string): FormatError => new FormatError(format, 'malformed', cause, place);
  if (!isGlyphHash(hash)) throw malformed("a glyph's key must be the lower-case hex SHA-256 of its image");
  if (!isJsonObject(entry)) throw malformed('a glyph must be an object');
  if (entry.imageContent == null) return toGlyphRecord(entry);
  const bytes = typeof entry.imageContent === 'string' ? fromBase64(entry.imageContent) : undefined;
  if (!bytes) throw malformed('"imageContent" is not base64');
  return checkedGlyph(format, place, hash, bytes, entry);
}

/** An absent object is an empty one. */
export function readGlyphEntries(format: string, value: unknown): Map<string, Glyph> {
  const entries = value ?? {};
  if (!isJsonObject(entries)) throw new FormatError(format, 'malformed', '"glyphs" must be an object', 'glyphs');
  return new Map(Object.entries(entries).map(([hash, entry]) => [hash, readEntry(format, hash, entry)]));
}
