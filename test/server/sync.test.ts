import { expect, onTestFinished, test } from 'vitest';
import * as Y from 'yjs';
import { readBack, stockClient, typed } from '../support/clients.js';
import { temporaryFolder } from '../support/folders.js';
import { metric } from '../support/server.js';
import { bare, closing, HURRIED, metricOf, serve, serveWithFaults, stock, textOf } from './harness.ts';

test('stock clients edit one document, and are sent no extension message', async () => {
  const server = await serve();
  const [ada, bob, watcher] = [await stock(server), await stock(server), await bare(server, { parameters: {} })];
  ada.text.insert(0, 'Hello 🌍');
  await textOf(bob).toBe('Hello 🌍');
  bob.text.delete(0, 5);
  bob.text.insert(0, 'Bye');
  await textOf(ada).toBe('Bye 🌍');
  await textOf(watcher).toBe('Bye 🌍');
  expect(watcher.kinds).not.toContain('extension');
  expect(await readBack(server, 'other')).toBe('');
});

test.each(['a/b', '../../etc', 'Größe 😀?#%', 'x'.repeat(256)])('a name is only a name: case %#', async (name) => {
  const server = await serve();
  const client = await bare(server, { name });
  client.update(...typed(['text']));
  await client.saved();
  expect((await server.store.documents.list({ limit: 9 })).map((info) => info.name)).toEqual([name]);
});

test.each(['', 'a\n', 'x'.repeat(257)])('a bad name is refused for good: case %#', async (name) => {
  const { turnedAway } = closing(stockClient(await serve(), name));
  expect(await turnedAway).toMatchObject({ code: 4400, reason: expect.stringContaining('bad-document-name') });
});

test('offline edits and deletions merge on reconnecting, and a reconnection alone stores nothing', async () => {
  const server = await serve({ timings: HURRIED });
  const [ada, bob] = [await stock(server), await stock(server)];
  ada.text.insert(0, 'one two three');
  await textOf(bob).toBe('one two three');
  ada.provider.disconnect();
  ada.text.delete(4, 4);
  bob.text.insert(13, ' four');
  await metricOf(server, 'updates_total').toBe(2);
  await metricOf(server, 'working_copies').toBe(0);
  ada.provider.connect();
  for (const client of [ada, bob]) await textOf(client).toBe('one three four');

  const again = await bare(server);
  again.update(Y.encodeStateAsUpdate(ada.doc));
  await again.saved();
  expect((await server.store.documents.info('doc')).seq).toBe(3);
});

test('an edit is neither relayed, served nor acknowledged before it is committed', async () => {
  const server = await serveWithFaults();
  const [writer, peer] = [await bare(server), await bare(server)];
  const { reached, release } = server.holdCommits();
  writer.update(...typed(['secret']));
  const saved = writer.saved();
  await reached;
  const joined = peer.sync();
  // A whole round trip on each socket shows that nothing is on its way.
  await peer.saved();
  writer.extension({ type: 'check-blobs', hashes: [] });
  await writer.until(() => writer.told('missing-blobs').length);
  expect([peer.text, writer.told('ack')]).toEqual(['', []]);

  release();
  await saved;
  expect(await joined).toBe('secret');
});

test('rooms share a commit, and a room merges its updates into one row and one message', async () => {
  const server = await serveWithFaults();
  const names = ['a', 'b', 'c'];
  const writers = await Promise.all(names.map((name) => bare(server, { name })));
  const [first, watcher] = [await bare(server), await bare(server, { name: 'a' })];
  const { reached, release } = server.holdCommits();
  first.update(...typed('x'));
  await reached;
  for (const writer of writers) writer.update(...typed('0123456789'));
  await metricOf(server, 'queued_updates').toBe(31);
  release();
  await textOf(watcher).toBe('0123456789');
  expect(server.faults.appends.map((appends) => appends.length)).toEqual([1, 3]);
  expect(watcher.kinds.filter((kind) => kind === 'update')).toHaveLength(1);
  expect([await metric(server, 'commit_seconds_count'), await metric(server, 'queued_bytes')]).toEqual([2, 0]);
});

test.each([
  ['a snapshot', true, ''],
  ['a log', false, 'abcdefghijklmnopqrstuvwxyz'.repeat(3)],
  ['a snapshot and a log', true, 'tail'],
])('ten clients that open a cold document of %s have it all when synced', async (_, hasSnapshot, tail) => {
  const data = temporaryFolder(onTestFinished);
  const head = hasSnapshot ? 'words '.repeat(20_000) : '';
  const doc = new Y.Doc();
  if (hasSnapshot) {
    const first = await serve({ data });
    const writer = await bare(first);
    writer.update(...typed([head], doc));
    await writer.saved();
    await first.close();
  }
  const server = await serve({ data });
  for (const update of typed(tail, doc)) await server.store.documents.append([{ name: 'doc', generation: 0, update }]);
  expect((await server.store.documents.load('doc')).snapshot !== undefined).toBe(hasSnapshot);

  const clients = Array.from({ length: 10 }, () => closing(stockClient(server, 'doc')));
  expect(await Promise.all(clients.map(({ synced }) => synced))).toEqual(Array(10).fill(head + tail));
  expect(await metric(server, 'working_copies')).toBe(0);
});

test('an idle room drops its Y.Doc, and an empty one is compacted and unloaded', async () => {
  const server = await serve({ timings: HURRIED });
  const client = await bare(server);
  const doc = new Y.Doc();
  for (const piece of ['one ', 'two ', 'three']) {
    client.update(...typed([piece], doc));
    await client.saved();
    await metricOf(server, 'working_copies').toBe(0);
  }
  client.close();
  await metricOf(server, 'rooms').toBe(0);
  await expect.poll(async () => (await server.store.documents.load('doc')).updates).toEqual([]);
  expect(await readBack(server, 'doc')).toBe('one two three');
});

test('a large document is compacted by a worker while it is edited', async () => {
  const server = await serve();
  const client = await bare(server);
  const pieces = ['large '.repeat(300_000), 'and ', 'growing'];
  for (const update of typed(pieces)) {
    client.update(update);
    await client.saved();
  }
  await metricOf(server, 'compactions_total').toBe(1);
  expect((await server.store.documents.info('doc')).storedBytes).toBeLessThan(20_000);
  expect(await readBack(server, 'doc')).toBe(pieces.join(''));
});

test('the server makes no edit of its own when formats overlap', async () => {
  const server = await serve();
  const base = new Y.Doc();
  base.getMap('root').set('nested', new Y.Text('abcdef'));
  const edits = [0, 1].map((start) => {
    const doc = new Y.Doc();
    Y.applyUpdate(doc, Y.encodeStateAsUpdate(base));
    doc.getMap('root').get('nested').format(start, 4, { bold: true });
    return Y.encodeStateAsUpdate(doc);
  });
  const client = await bare(server);
  for (const edit of edits) {
    client.update(edit);
    await client.saved();
  }
  const { updates } = await server.store.documents.load('doc');
  expect(updates.map((update) => Y.decodeUpdate(update).ds.clients.size)).toEqual([0, 0]);
});
