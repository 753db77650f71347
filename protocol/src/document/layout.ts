// The roots of a Glyphsync document. docs/document.md describes what they hold.
import type * as Y from 'yjs';
import { type GlyphRecord, sameValue, toGlyphRecord } from '../text/index.ts';

export const sharedText = (doc: Y.Doc): Y.Text => doc.getText('text');

/** What merges need to know and the sequence cannot say. Any client can write to it. */
export const sharedRecords = (doc: Y.Doc): Y.Array<unknown> => doc.getArray('glyphsync:records');

/** The blob map. Any client can write to it, so read its values through `toGlyphRecord`. */
export const glyphRecords = (doc: Y.Doc): Y.Map<unknown> => doc.getMap('glyphs');

/** Enters a glyph in the blob map. Writes nothing if it is there already, and keeps fields it does not know. */
export function setGlyphRecord(doc: Y.Doc, hash: string, record: GlyphRecord): void {
  const stored = glyphRecords(doc).get(hash);
  const wanted = toGlyphRecord(record);
  if (stored && sameValue({ ...toGlyphRecord(stored) }, { ...wanted })) return;
  const { shortcode: _replaced, ...kept } = stored?.constructor === Object ? (stored as Partial<GlyphRecord>) : {};
  glyphRecords(doc).set(hash, { ...kept, ...wanted });
}
