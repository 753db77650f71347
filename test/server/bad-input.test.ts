import { encodePresence, encodeSync } from '@glyphsync/protocol/wire';
import * as prng from 'lib0/prng';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { applyStored } from '../../server/dist/storage/index.js';
import { readBack, typed } from '../support/clients.js';
import { fuzzRuns } from '../support/replicas.js';
import { bare, HURRIED, metricOf, serve, serveWithFaults, stock, textOf } from './harness.ts';

const [whole] = typed(['never stored']);
const TEXT = [1, 4, ...Buffer.from('text')];
/** Client 9 inserts "ok", and then "!" after a character of its own that does not exist. */
const THROWS_WHEN_APPLIED = Uint8Array.of(1, 2, 9, 0, 4, ...TEXT, 2, 111, 107, 132, 9, 50, 1, 33, 0);

test.each([
  ['an empty frame', new Uint8Array(), 'bad-message'],
  ['text', 'hello', 'bad-message'],
  ['an unknown type', Uint8Array.of(99, 1, 2), 'bad-message'],
  ['a cut-off frame', encodeSync('update', whole).subarray(0, -3), 'bad-message'],
  ['a cut-off update', encodeSync('update', whole.subarray(0, -1)), 'bad-update'],
  ['a garbage update', encodeSync('step2', new Uint8Array(40).fill(255)), 'bad-update'],
  ['an empty insertion', encodeSync('update', Uint8Array.of(1, 1, 9, 0, 4, ...TEXT, 0, 0)), 'bad-update'],
  ['an update that throws', encodeSync('update', THROWS_WHEN_APPLIED), 'bad-update'],
  ['a garbage state vector', encodeSync('step1', Uint8Array.of(5, 1)), 'bad-message'],
  ['presence that is not JSON', encodePresence([{ clientId: 1, clock: 1, state: Buffer.from('{') }]), 'bad-message'],
  ['an extension that is not JSON', Uint8Array.of(71, 1, 123), 'bad-message'],
])('%s closes only its sender, and is not stored', async (_, frame, code) => {
  const server = await serve();
  const [ada, bob, sender] = [await stock(server), await stock(server), await bare(server)];
  ada.text.insert(0, 'before');
  await textOf(bob).toBe('before');

  sender.socket.send(frame);
  sender.update(...typed(['after the fault']));
  expect(await sender.closed).toEqual({ code: 4400, reason: expect.stringMatching(`^${code}: `) });
  expect(sender.told('refusal')).toMatchObject([{ code }]);

  bob.text.insert(6, ' and after');
  await textOf(ada).toBe('before and after');
  expect(await readBack(server, 'doc')).toBe('before and after');
  expect((await server.store.documents.info('doc')).seq).toBe(2);
});

test('an update that throws when applied harms no other in its batch', async () => {
  expect(() => Y.decodeUpdate(THROWS_WHEN_APPLIED)).not.toThrow();
  const server = await serveWithFaults();
  const [good, bad, watcher] = [await bare(server), await bare(server), await bare(server)];
  const [one, two, three] = typed(['one ', 'two ', 'three']);
  const { reached, release } = server.holdCommits();
  good.update(one);
  await reached;
  for (const [index, [client, update]] of [
    [good, two],
    [bad, THROWS_WHEN_APPLIED],
    [good, three],
  ].entries()) {
    client.update(update);
    await metricOf(server, 'queued_updates').toBe(index + 2);
  }
  release();
  await good.saved();
  expect((await bad.closed).code).toBe(4400);
  await textOf(watcher).toBe('one two three');
  expect(await readBack(server, 'doc')).toBe('one two three');
});

test('an update that comes before its predecessor is kept, unacknowledged, and its sender is asked to resync', async () => {
  const server = await serve({ timings: HURRIED });
  const doc = new Y.Doc();
  const [first, ...later] = typed('abcdef', doc);
  doc.once('update', (deletion) => later.push(deletion));
  doc.getText('text').delete(0, 1);
  const [early, late, watcher] = [await bare(server, { sync: false }), await bare(server), await bare(server)];

  early.update(...later.reverse());
  const saved = early.saved();
  await early.until(() => early.kinds.includes('step1'));
  await metricOf(server, 'working_copies').toBe(0);
  expect([early.told('ack'), await readBack(server, 'doc')]).toEqual([[], '']);

  late.update(first);
  await saved;
  for (const client of [watcher, late]) {
    Y.applyUpdate(client.doc, first);
    await textOf(client).toBe('bcdef');
  }
  expect(await readBack(server, 'doc')).toBe('bcdef');
});

test('a stock client that skipped an update makes it up when asked', async () => {
  const server = await serve();
  const [ada, bob] = [await stock(server), await stock(server)];
  // The provider does not send what it takes for its own delivery.
  ada.doc.transact(() => ada.text.insert(0, 'unsent, '), ada.provider);
  ada.text.insert(8, 'sent');
  await textOf(bob).toBe('unsent, sent');
});

test('a bad update that waited costs its sender, not whoever brings its predecessor', async () => {
  const server = await serve();
  const doc = new Y.Doc();
  doc.clientID = 9;
  const [bad, good] = [await bare(server, { sync: false }), await bare(server)];
  bad.update(Uint8Array.of(1, 1, 9, 2, 132, 9, 50, 1, 33, 0));
  await bad.until(() => bad.kinds.includes('step1'));
  good.update(...typed(['ok'], doc));
  expect((await bad.closed).code).toBe(4400);
  good.update(...typed(['ay'], doc));
  await good.saved();
  expect(await readBack(server, 'doc')).toBe('okay');
});

function richUpdates() {
  const doc = new Y.Doc();
  doc.clientID = 7;
  const updates = [];
  doc.on('update', (update) => updates.push(update));
  const text = doc.getText('text');
  text.insert(0, 'Hello 🌍 world');
  text.format(1, 3, { 'bold@1.7': true });
  text.insertEmbed(5, { glyph: 'a' });
  doc.getMap('glyphs').set('a', { contentDescription: 'x', list: [1, null] });
  doc
    .getMap('glyphs')
    .set('a', new Y.Array())
    .insert(0, [1, new Y.XmlText('x'), Uint8Array.of(1)]);
  text.delete(2, 6);
  doc.getMap('glyphs').delete('a');
  return updates;
}

function mutate(random, original) {
  const bytes = [...original];
  for (let left = prng.uint32(random, 1, 2); left > 0; left--) {
    const at = prng.uint32(random, 0, bytes.length - 1);
    const byte = prng.oneOf(random, [prng.uint32(random, 0, 255), prng.uint32(random, 0, 10), bytes[at] ^ 128]);
    bytes.splice(at, prng.oneOf(random, [0, 1, 1, 1]), ...(prng.uint32(random, 0, 5) ? [byte] : []));
  }
  return Uint8Array.from(bytes);
}

test('after mutated frames, every document still opens, takes edits, and is what its watcher saw', async () => {
  const server = await serve({ timings: { ...HURRIED, waiting: 40 } });
  const updates = richUpdates();
  const presence = encodePresence([{ clientId: 7, clock: 1, state: Buffer.from('{"name":"x"}') }]);
  const outcomes = { refused: 0, taken: 0 };

  async function round(seed) {
    const random = prng.create(seed);
    const name = `fuzz ${seed}`;
    const [sender, watcher] = [await bare(server, { name }), await bare(server, { name })];
    const target = prng.uint32(random, 0, updates.length - 1);
    updates.forEach((update, index) => {
      if (index !== target) sender.update(update);
      else if (seed % 4) sender.update(mutate(random, update));
      else sender.socket.send(mutate(random, prng.oneOf(random, [encodeSync('update', update), presence])));
    });
    sender.socket.send(encodeSync('step1', Uint8Array.of(0)));
    const answered = sender.until(() => sender.kinds.filter((kind) => kind === 'step2').length > 1);
    outcomes[
      await answered.then(
        () => 'taken',
        () => 'refused',
      )
    ]++;

    watcher.doc.once('update', (update) => watcher.update(update));
    watcher.doc.getText('proof').insert(0, 'alive');
    await watcher.saved();
    const stored = applyStored(new Y.Doc(), await server.store.documents.load(name));
    expect(stored.getText('proof').toJSON(), name).toBe('alive');
    expect(stored.getText('text').toJSON(), name).toBe(watcher.text);
    for (const client of [sender, watcher]) client.close();
  }

  const runs = fuzzRuns(160);
  for (let first = 0; first < runs; first += 20) {
    await Promise.all(Array.from({ length: 20 }, (_, index) => round(first + index)));
  }
  await metricOf(server, 'rooms').toBe(0);
  for (let seed = 0; seed < runs; seed++) {
    const compacted = applyStored(new Y.Doc(), await server.store.documents.load(`fuzz ${seed}`));
    expect(compacted.getText('proof').toJSON()).toBe('alive');
  }
  expect(Math.min(outcomes.refused, outcomes.taken)).toBeGreaterThan(runs / 10);
});
