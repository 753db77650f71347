import * as Y from 'yjs';
import { createDoc, replaceText } from '../../document/index.ts';
import type { AttributedText } from '../../text/index.ts';
import type { WriteContext } from '../format.ts';
import { missingImage } from '../warnings.ts';
import { writeZip } from '../zip.ts';
import { BLOBS, BUNDLE_VERSION, MANIFEST, STATE } from './layout.ts';

function newState(text: AttributedText): Uint8Array {
  const doc = createDoc();
  replaceText(doc, text);
  return Y.encodeStateAsUpdate(doc);
}

export function writeBundle(text: AttributedText, context: WriteContext): Uint8Array {
  const files = new Map<string, Uint8Array>([
    [MANIFEST, new TextEncoder().encode(JSON.stringify({ version: BUNDLE_VERSION }))],
    [STATE, context.source?.state ?? newState(text)],
  ]);
  for (const [hash, bytes] of context.source?.blobs ?? []) files.set(BLOBS + hash, bytes);
  for (const [hash, glyph] of text.glyphs) {
    if (glyph.imageContent) files.set(BLOBS + hash, glyph.imageContent);
    else if (!files.has(BLOBS + hash)) context.warn(missingImage(glyph));
  }
  return writeZip(files);
}
