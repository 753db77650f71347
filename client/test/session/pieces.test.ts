import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { cutUpdate } from '../../src/session/pieces.ts';

/** Applies pieces one by one, and requires that none has to wait for a later one. */
function applyInOrder(pieces, doc = new Y.Doc()) {
  for (const piece of pieces) {
    Y.applyUpdate(doc, piece);
    expect([doc.store.pendingStructs, doc.store.pendingDs]).toEqual([null, null]);
  }
  return doc;
}

const contentOf = (doc) => [doc.getText('text').toDelta(), doc.getMap('map').toJSON()];

test('one long paste is cut between characters, never inside one', () => {
  const doc = new Y.Doc();
  const pasted = 'a😀日本語'.repeat(5000);
  doc.getText('text').insert(0, pasted);
  for (const limit of [300, 301, 302, 4096]) {
    const pieces = cutUpdate(Y.encodeStateAsUpdate(doc), limit);
    expect(Math.max(...pieces.map((piece) => piece.length))).toBeLessThanOrEqual(limit);
    expect(applyInOrder(pieces).getText('text').toJSON()).toBe(pasted);
  }
});

test('deletions that the server knows are left out, and those next to them are not', () => {
  const doc = new Y.Doc();
  const text = doc.getText('text');
  text.insert(0, 'ab'.repeat(2000));
  for (let index = 0; index < 2000; index++) text.delete(index, 1);
  const server = applyInOrder([Y.encodeStateAsUpdate(doc)]);
  text.delete(10, 3);

  const whole = Y.encodeStateAsUpdate(doc, Y.encodeStateVector(server));
  const pieces = cutUpdate(whole, 1e6, Y.createDeleteSetFromStructStore(server.store));
  expect(whole.length).toBeGreaterThan(4000);
  expect(pieces[0].length).toBeLessThan(20);
  expect(applyInOrder(pieces, server).getText('text').toJSON()).toBe('b'.repeat(1997));
});

test('a value that cannot fit is a named error', () => {
  const doc = new Y.Doc();
  doc.getMap('map').set('key', 'x'.repeat(1000));
  expect(() => cutUpdate(Y.encodeStateAsUpdate(doc), 500)).toThrow(/takes 10\d\d bytes.*accepts 500/);
});

test('any history of three authors arrives whole, in pieces that each fit and never wait', () => {
  const step = fc.record({
    author: fc.nat(2),
    kind: fc.constantFrom('insert', 'insert', 'delete', 'format', 'embed', 'nest', 'sync', 'sync'),
    at: fc.nat(),
    text: fc.string({ unit: fc.constantFrom('a', 'é', '語'), minLength: 1, maxLength: 120, size: 'max' }),
  });
  let mostPieces = 0;
  fc.assert(
    fc.property(fc.array(step, { maxLength: 80, size: 'max' }), fc.nat(80), (steps, serverLeavesAt) => {
      const docs = [new Y.Doc(), new Y.Doc(), new Y.Doc()];
      const server = new Y.Doc();
      steps.forEach(({ author, kind, at, text }, index) => {
        const doc = docs[author];
        const shared = doc.getText('text');
        const position = at % (shared.length + 1);
        const length = Math.min(text.length, shared.length - position);
        if (kind === 'insert') shared.insert(position, text);
        if (kind === 'delete') shared.delete(position, length);
        if (kind === 'format') shared.format(position, length, { [`bold@${index}`]: true });
        if (kind === 'embed') shared.insertEmbed(position, { glyph: index });
        if (kind === 'nest') doc.getMap('map').set(`${at % 3}`, new Y.Text(text));
        if (kind === 'sync') Y.applyUpdate(doc, Y.encodeStateAsUpdate(docs[at % 3]));
        if (index === serverLeavesAt) Y.applyUpdate(server, Y.encodeStateAsUpdate(docs[0]));
      });
      for (const other of docs) Y.applyUpdate(docs[0], Y.encodeStateAsUpdate(other));

      const missing = Y.encodeStateAsUpdate(docs[0], Y.encodeStateVector(server));
      const pieces = cutUpdate(missing, 200, Y.createDeleteSetFromStructStore(server.store));
      mostPieces = Math.max(mostPieces, pieces.length);
      expect(Math.max(...pieces.map((piece) => piece.length))).toBeLessThanOrEqual(200);
      expect(contentOf(applyInOrder(pieces, server))).toEqual(contentOf(docs[0]));
    }),
    { seed: 4, numRuns: Number(process.env.FUZZ_RUNS ?? 150) },
  );
  expect(mostPieces).toBeGreaterThan(20);
});
