import * as Y from 'yjs';
import { createDoc } from '../../document/index.ts';
import { isStockDocument, mayBeStockState } from '../../stock/index.ts';
import { AttributedText, toGlyphRecord } from '../../text/index.ts';
import type { WriteContext } from '../format.ts';
import { writeJson } from '../json/write.ts';
import { missingImage } from '../shared/warnings.ts';
import { writeZip } from '../shared/files/zip.ts';
import { newState } from '../yjs/write.ts';
import { BLOBS, BUNDLE_VERSION, MANIFEST, READING, STATE } from './layout.ts';

function isStockState(state: Uint8Array): boolean {
  if (!mayBeStockState(state)) return false;
  const doc = createDoc();
  Y.applyUpdate(doc, state);
  return isStockDocument(doc);
}

export function writeBundle(text: AttributedText, context: WriteContext): Uint8Array {
  const files = new Map<string, Uint8Array>([
    [MANIFEST, new TextEncoder().encode(JSON.stringify({ version: BUNDLE_VERSION }))],
    [STATE, context.source?.state ?? newState(text)],
  ]);
  if (context.source && isStockState(context.source.state)) {
    const records = new Map([...text.glyphs].map(([hash, glyph]) => [hash, toGlyphRecord(glyph)]));
    files.set(READING, writeJson(new AttributedText(text.paragraphs, records), { ...context, warn() {} }));
  }
  for (const [hash, bytes] of context.source?.blobs ?? []) files.set(BLOBS + hash, bytes);
  for (const [hash, glyph] of text.glyphs) {
    if (glyph.imageContent) files.set(BLOBS + hash, glyph.imageContent);
    else if (!files.has(BLOBS + hash)) context.warn(missingImage(glyph));
  }
  return writeZip(files);
}
