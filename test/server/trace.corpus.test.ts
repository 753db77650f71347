import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { corpusFile } from '../support/corpus.js';
import { bare, HURRIED, serve, textOf } from './harness.ts';

test('automerge-paper, sent a keystroke at a time, exports its end content and is stored compactly', async () => {
  const { txns, endContent } = JSON.parse(gunzipSync(corpusFile('traces/automerge-paper.json.gz')).toString());
  const server = await serve({ timings: HURRIED });
  const [writer, watcher] = [await bare(server), await bare(server)];
  const doc = new Y.Doc();
  const text = doc.getText('text');
  doc.on('update', (update) => writer.update(update));
  for (const [index, [position, deleted, inserted]] of txns.flatMap(({ patches }) => patches).entries()) {
    if (deleted) text.delete(position, deleted);
    if (inserted) text.insert(position, inserted);
    if (index % 10_000 === 0) await writer.saved();
  }
  await writer.saved();

  await textOf(watcher).toBe(endContent);
  expect(await (await fetch(`${server.url}/api/docs/doc/export?format=text`)).text()).toBe(endContent);
  for (const client of [writer, watcher]) client.close();
  await expect.poll(async () => (await server.store.documents.load('doc')).updates.length).toBe(0);
  expect((await server.store.documents.info('doc')).storedBytes).toBeLessThan(Y.encodeStateAsUpdateV2(doc).length);
}, 600_000);
