// Writes documents straight into a data folder, for the commands that read one.
import { createDoc, replaceText } from '@glyphsync/protocol/document';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { TextWriter } from '@glyphsync/protocol/text';
import { onTestFinished } from 'vitest';
import * as Y from 'yjs';
import { openStore, packSnapshot } from '../../server/dist/storage/index.js';
import { temporaryFolder } from '../support/folders.js';
import { png } from '../support/images.js';

export const image = (shade) => createGlyph(png({ color: [shade, 0, 0] }), { contentDescription: `shade ${shade}` });

/** Bold words, then each image. */
export function textWith(words, ...images) {
  const writer = new TextWriter();
  writer.text(words, { bold: true });
  for (const { hash, glyph } of images) writer.glyph(hash, glyph);
  return writer.finish();
}

/** The state of a document that has held each text in turn. */
export function stateOf(...texts) {
  const doc = createDoc();
  for (const text of texts) replaceText(doc, text);
  return Y.encodeStateAsUpdate(doc);
}

export async function newFolder() {
  const data = temporaryFolder(onTestFinished);
  const store = await openStore({ data });
  onTestFinished(() => store.close());
  return {
    data,
    store,
    write: (name, update) => store.documents.append([{ name, generation: 0, update }]),
    upload: (name, { hash, glyph }, bytes = glyph.imageContent) =>
      store.blobs.put(name, { hash, contentType: glyph.contentType, bytes }),
    addVersion: (name, id, update) =>
      store.versions.add(name, 0, {
        id,
        kind: 'named',
        createdAt: 1,
        seq: 1,
        authors: [],
        state: packSnapshot(update).bytes,
      }),
  };
}
