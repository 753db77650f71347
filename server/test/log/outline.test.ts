// The outline commits updates that Yjs has never seen, so Yjs is what it is held to.
import * as encoding from 'lib0/encoding';
import * as prng from 'lib0/prng';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { fuzzRuns } from '../../../test/support/replicas.js';
import { ClockRanges } from '../../src/log/clock-ranges.ts';
import { Outline } from '../../src/log/outline.ts';
import { readPlain, writePlain } from '../../src/log/plain.ts';
import { tasks } from '../../src/log/tasks.ts';
import { createPassiveDoc } from '../../src/storage/stored-state.ts';

const contentOf = (doc) => ({
  text: doc.getText('text').toDelta(),
  map: doc.getMap('map').toJSON(),
  xml: doc.getXmlFragment('xml').toJSON(),
  clocks: Y.decodeStateVector(Y.encodeStateVector(doc)),
});

function edit(random, doc) {
  const xml = doc.getXmlFragment('xml');
  const nested = xml.toArray().flatMap((element) => element.toArray());
  const text = prng.oneOf(random, [doc.getText('text'), doc.getText('text'), ...nested]);
  const at = prng.uint32(random, 0, text.length);
  const length = Math.min(prng.uint32(random, 1, 4), text.length - at);
  const type = () =>
    text.insert(prng.bool(random) ? at : text.length, prng.oneOf(random, ['a', 'bc', 'é', '語', '🌍']));
  prng.oneOf(random, [
    type,
    type,
    type,
    type,
    () => text.delete(at, length),
    () => text.format(at, length, { bold: prng.bool(random) || null }),
    () => doc.getText('text').insertEmbed(0, { glyph: 'x' }),
    () =>
      doc.getMap('map').set(prng.letter(random), prng.oneOf(random, [1, { a: [null] }, new Y.Map(), Uint8Array.of(1)])),
    () => xml.push([Object.assign(new Y.XmlElement('p'), { _prelimContent: [new Y.XmlText('x')] })]),
    () => xml.length > 0 && xml.delete(0, 1),
  ])();
}

/** Updates of three writers who sync now and then, in an order that a server could see. */
function history(random) {
  const docs = [1, 300, 4_000_000_000].map((clientID) => Object.assign(createPassiveDoc(), { clientID }));
  const updates = [];
  for (const doc of docs) doc.on('update', (update, origin) => origin || updates.push(update));
  let doc = docs[0];
  for (let step = 0; step < 80; step++) {
    if (prng.real53(random) < 0.3) doc = prng.oneOf(random, docs);
    if (prng.real53(random) < 0.15) for (const update of updates) Y.applyUpdate(doc, update, 'server');
    edit(random, doc);
  }
  return updates;
}

/** Takes updates as a room does: by the outline where it can, and through Yjs otherwise. */
function room() {
  const [outline, doc, rows] = [new Outline(), createPassiveDoc(), []];
  let batch = [];
  function flush() {
    if (batch.length === 0) return;
    rows.push(writePlain(batch));
    batch = [];
    Y.applyUpdate(doc, rows.at(-1), 'plain');
    expect([doc.store.pendingStructs, doc.store.pendingDs]).toEqual([null, null]);
  }
  doc.on('update', (update, origin) => origin || (rows.push(update), outline.add(update)));
  function admit(update) {
    const plain = readPlain(update);
    const admitted = plain && outline.admit(plain);
    if (admitted) batch.push(admitted);
    return Boolean(admitted);
  }
  function take(update) {
    if (admit(update)) return true;
    flush();
    Y.applyUpdate(doc, update);
    return false;
  }
  return { outline, doc, rows, flush, admit, take };
}

const replay = (updates, doc = createPassiveDoc()) => (updates.forEach((update) => Y.applyUpdate(doc, update)), doc);

test('what the outline takes and merges is what Yjs would have made, and a returning client gets the rest', () => {
  let plain = 0;
  const runs = fuzzRuns(100);
  for (let seed = 0; seed < runs; seed++) {
    const random = prng.create(seed);
    const updates = history(random);
    const server = room();
    for (const update of updates) {
      plain += Number(server.take(update));
      if (prng.real53(random) < 0.1) server.take(prng.oneOf(random, updates.slice(0, updates.indexOf(update) + 1)));
    }
    server.flush();
    const expected = contentOf(replay(updates));
    expect(contentOf(replay(server.rows)), `seed ${seed}`).toEqual(expected);
    const outline = Outline.decode(server.outline.encode());
    expect(outline.clocks).toEqual(expected.clocks);

    const returning = replay(updates.slice(0, prng.uint32(random, 1, updates.length)));
    const state =
      seed % 2
        ? { updates: server.rows }
        : { snapshot: tasks.compact({ updates: server.rows }).snapshot.bytes, updates: [] };
    const lacking = tasks.lacking({
      state,
      stateVector: Y.encodeStateVector(returning),
      deletions: outline.deletions(),
    });
    expect(contentOf(replay([lacking], returning)), `seed ${seed}`).toEqual(expected);
  }
  expect(plain).toBeGreaterThan(runs * 40);
});

test('no mutated update that the outline takes makes Yjs throw, then or when everything is deleted', () => {
  const outcomes = { taken: 0, left: 0 };
  for (let seed = 0; seed < fuzzRuns(100); seed++) {
    const random = prng.create(seed);
    const updates = history(random);
    const server = room();
    updates.slice(0, -10).forEach(server.take);
    for (let round = 0; round < 300; round++) {
      const bytes = Uint8Array.from(prng.oneOf(random, updates.slice(-12)));
      for (let left = prng.uint32(random, 1, 2); left > 0; left--) {
        const at = prng.uint32(random, 0, bytes.length - 1);
        bytes[at] = prng.oneOf(random, [
          prng.uint32(random, 0, 255),
          prng.uint32(random, 0, 30),
          bytes[at] ^ 128,
          bytes[at] ^ 32,
        ]);
      }
      outcomes[server.admit(bytes) ? 'taken' : 'left']++;
    }
    server.flush();
    expect(server.outline.clocks, `seed ${seed}`).toEqual(Y.decodeStateVector(Y.encodeStateVector(server.doc)));
    const everything = new ClockRanges();
    for (const [client, clock] of server.outline.clocks) everything.add(client, 0, clock);
    Y.applyUpdate(
      server.doc,
      encoding.encode((encoder) => (encoding.writeUint8(encoder, 0), everything.write(encoder))),
    );
    Y.encodeStateAsUpdate(server.doc);
  }
  expect(Math.min(outcomes.taken, outcomes.left)).toBeGreaterThan(1000);
});

test("text that hides beside a map's entry, and the deletion of a nested type, are left to Yjs", () => {
  const doc = Object.assign(new Y.Doc(), { clientID: 1 });
  doc.getMap('map').set('key', 1);
  doc.getArray('list').push([new Y.Map()]);
  const outline = new Outline().add(Y.encodeStateAsUpdate(doc));
  const textAfter = (clock) => readPlain(Uint8Array.of(1, 1, 2, 0, 132, 1, clock, 2, 97, 98, 0));
  expect(outline.admit(textAfter(0))).toBeUndefined();
  expect(outline.admit(readPlain(Uint8Array.of(0, 1, 1, 1, 1, 1)))).toBeUndefined();
  expect(outline.admit(textAfter(1)).structs).toHaveLength(1);
});

test('ranges hold exactly the clocks that were added, in any order', () => {
  for (let seed = 0; seed < fuzzRuns(100); seed++) {
    const random = prng.create(seed);
    const [ranges, model] = [new ClockRanges(), new Set()];
    const range = () => [prng.uint32(random, 0, 400), prng.uint32(random, 1, 5)];
    const clocks = (clock, length) => Array.from({ length }, (_, index) => clock + index);
    for (let step = 0; step < 150; step++) {
      const [added, asked] = [range(), range()];
      ranges.add(7, ...added);
      for (const clock of clocks(...added)) model.add(clock);
      if (step % (1 + (seed % 40)) > 0) continue;
      const held = clocks(...asked).map((clock) => model.has(clock));
      expect([ranges.hasAll(7, ...asked), ranges.hasAny(7, ...asked)]).toEqual([
        !held.includes(false),
        held.includes(true),
      ]);
    }
  }
});
