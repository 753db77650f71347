import { isWaitingForUpdates, takeParked } from '@glyphsync/protocol/yjs-internals';
import * as Y from 'yjs';
import { applyStored, createPassiveDoc } from '../../storage/stored-state.ts';
import type { DocumentAccess } from '../documents.ts';
import { count, print, say, showProgress } from '../terminal.ts';
import type { FoundDocument, OtherStore } from './stores.ts';

function stateOf({ name, updates, hasMetadata }: FoundDocument): Uint8Array {
  const doc = createPassiveDoc();
  try {
    applyStored(doc, { updates });
  } catch (cause) {
    throw new Error('Its stored bytes are no valid Yjs update.', { cause });
  }
  if (isWaitingForUpdates(doc))
    say(`warning: "${name}" has edits that follow missing ones. No client could see them, and they were left out.`);
  if (hasMetadata) say(`warning: "${name}" has y-leveldb metadata, which was left out.`);
  takeParked(doc);
  return Y.encodeStateAsUpdate(doc);
}

/** Merges each document into ours of the same name, so it can be run again. One that fails does not stop the rest. */
export async function moveIn(store: OtherStore, documents: DocumentAccess): Promise<void> {
  const progress = showProgress('Moved');
  const tally = { created: 0, merged: 0, unchanged: 0, failed: 0 };
  let done = 0;
  for (const found of store.documents) {
    try {
      const { created, changed } = await documents.import(found.name, stateOf(found), {
        mode: 'replace',
        format: 'yjs',
      });
      tally[created ? 'created' : changed ? 'merged' : 'unchanged']++;
    } catch (error) {
      tally.failed++;
      say(`error: "${found.name}" was not moved. ${(error as Error).message}`);
    }
    progress(++done, store.count, 'document');
  }
  print(
    `${count(done, 'document')} from ${store.kind}: ${Object.entries(tally)
      .map(([what, number]) => `${number} ${what}`)
      .join(', ')}.`,
  );
  if (tally.failed > 0) throw new Error(`${count(tally.failed, 'document')} could not be moved.`);
}
