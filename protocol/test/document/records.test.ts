// Any client can write records. Whatever they say, replicas must agree, stop writing, and stay editable.
import * as prng from 'lib0/prng';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { parse, print } from '../../../test/support/notation.js';
import { fuzzSeeds, replicas, send, syncAll } from '../../../test/support/replicas.js';
import { editText, readText, replaceText } from '../../src/document/index.ts';

const START = '# one¶<b>two</> words¶|a1| three¶|b1| four¶[x] five';
const recordsOf = (doc) => doc.getArray('glyphsync:records');

test('records of no known kind or shape are kept, and change nothing', () => {
  const docs = replicas(parse(START), [1, 2]);
  const stranger = new Y.Doc();
  send(docs[0], stranger);
  const strange = [null, 5, 'removed', [], { type: 'later' }, { type: 'removed', head: 'x' }, { type: 'constructor' }];
  recordsOf(stranger).push([...strange, new Y.Map(), new Uint8Array(2)]);
  send(stranger, docs[0]);
  editText(docs[0], [{ type: 'delete', from: 0, to: 4 }]);
  syncAll(docs);
  expect(print(readText(docs[1]))).toBe('# <b>two</> words¶|a1| three¶|b1| four¶[x] five');
  expect(recordsOf(docs[1]).toArray()).toEqual(expect.arrayContaining(strange));
});

function randomRecord(random, doc) {
  const pick = (choices) => prng.oneOf(random, choices);
  const clock = (client) => prng.int32(random, 0, Y.getState(doc.store, client) + 2);
  const id = () =>
    pick(
      [1000, 1000, 1, doc.clientID]
        .map((client) => [client, clock(client)])
        .concat([
          [-1, 0],
          [7, 2 ** 52],
        ]),
    );
  const attributes = pick([undefined, { block: 'cell' }, { block: 'h1', quote: 1e9 }]);
  const small = () => prng.int32(random, 0, 3);
  const copied = {
    type: 'copied',
    kind: pick(['move', 'move', 'forward', 'restore', 'reveal']),
    units: [0, 1].map(() => [...id(), clock(doc.clientID), pick([1, 1, 3, 2 ** 40])]),
    rank: [pick([small(), Number.MAX_SAFE_INTEGER]), small(), small()],
    source: [id(), id()],
    whole: prng.bool(random),
    shared: pick([undefined, 0, 1, 2]),
    undoes: pick([undefined, [id()]]),
  };
  return pick([
    copied,
    copied,
    { type: 'removed', head: id(), attributes, last: id() },
    { type: 'hidden', head: id(), attributes },
    { type: 'joined', head: id(), attributes },
    { type: 'styled', original: id(), name: pick(['block', '__proto__']), value: 'h2' },
    { type: 'mirrored', set: [id()], deleted: [id()] },
    { type: 'cleared', table: 't', axis: pick(['row', 'column']), lines: ['1', 'a'] },
  ]);
}

test('records that point anywhere, or in a circle, leave a document that still takes any edit', () => {
  for (const seed of fuzzSeeds(60)) {
    const random = prng.create(seed);
    const docs = replicas(parse(START), [1, 2]);
    editText(docs[0], [{ type: 'delete', from: 3, to: 13 }]);
    const stranger = Object.assign(new Y.Doc(), { clientID: 3 });
    send(docs[0], stranger);
    for (let count = 0; count < 6; count++) {
      const text = stranger.getText('text');
      text.insert(prng.int32(random, 0, text.length), prng.oneOf(random, ['x', '\ny', '\n']));
      recordsOf(stranger).push([randomRecord(random, stranger)]);
    }
    try {
      for (const doc of docs) send(stranger, doc);
      syncAll(docs);
      expect(readText(docs[1]).paragraphs).toEqual(readText(docs[0]).paragraphs);
      editText(docs[1], [{ type: 'insert', at: readText(docs[1]).string.length, text: 'Z' }]);
      syncAll(docs);
      expect(readText(docs[0]).string).toContain('Z');
      replaceText(docs[0], parse('all¶new'));
      syncAll(docs);
      expect(readText(docs[1]).string).toMatch(/all[^]*new/);
    } catch (error) {
      throw new Error(`Seed ${seed} failed.`, { cause: error });
    }
  }
});
