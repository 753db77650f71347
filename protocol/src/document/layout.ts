// The roots of a Glyphsync document. docs/document.md describes what they hold.
import * as Y from 'yjs';
import { type GlyphRecord, sameValue, toGlyphRecord } from '../text/index.ts';

export const sharedText = (doc: Y.Doc): Y.Text => doc.getText('text');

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

const guarded = new WeakSet<Y.Doc>();

/**
 * After a remote change Yjs deletes the format markers that enclose no text. That makes a reader write, and
 * text that undo brings back would find its style gone, so this turns it off.
 */
export function keepMarkers(doc: Y.Doc): void {
  if (guarded.has(doc)) return;
  guarded.add(doc);
  doc.on('afterTransaction', (transaction) => {
    transaction._needFormattingCleanup = false;
  });
}

/** A `Y.Doc` that never edits itself. */
export function createDoc(options?: ConstructorParameters<typeof Y.Doc>[0]): Y.Doc {
  const doc = new Y.Doc(options);
  keepMarkers(doc);
  return doc;
}
