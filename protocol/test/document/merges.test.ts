import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as Y from 'yjs';
import { mergeCases, parse, print } from '../../../test/support/notation.js';
import { fuzzRuns, replicas, send, syncAll } from '../../../test/support/replicas.js';
import { editText, LiveText, readText, sharedText } from '../../src/document/index.ts';
import { charactersOf, perform } from './model-editor.js';

describe.each([
  [1, 2],
  [2, 1],
])('with client ids %i and %i', (...ids) => {
  test.each(mergeCases)('$name', ({ start, a, b, want }) => {
    const docs = replicas(parse(start), ids);
    for (const step of a) perform(docs[0], step);
    for (const step of b) perform(docs[1], step);
    syncAll(docs);
    expect(want).toContain(print(readText(docs[0])));
    expect(print(readText(docs[1]))).toBe(print(readText(docs[0])));
  });
});

// Every letter is used once, so each can be followed through the merge.
const START = '<b>abcdef</>ghij<i>klmn</>¶# opq<bi>rst</>uvw¶xyzABC<b>DEFGHI</>JKL¶MNOPQRSTUVWXYZ';
const STYLES = ['bold', 'italic', 'comment'];

const script = (actions) =>
  fc.array(
    fc.record({
      peer: fc.nat(2),
      action: fc.constantFrom(...actions),
      place: fc.nat(1000),
      length: fc.integer({ min: 1, max: 12 }),
    }),
    { minLength: 20, maxLength: 60 },
  );

function play(steps) {
  const docs = replicas(parse(START), [1, 2, 3]);
  const views = docs.map((doc) => new LiveText(doc, () => {}));
  const undoers = docs.map((doc) => new Y.UndoManager(sharedText(doc), { captureTimeout: 0 }));
  const original = charactersOf(docs[0]).filter(({ character }) => character !== '\n');
  const log = { typed: [], deleted: new Set(), formatted: new Set() };
  for (const { peer, action, place, length } of steps) {
    const doc = docs[peer];
    const characters = charactersOf(doc);
    const from = place % (characters.length + 1);
    const to = Math.min(from + length, characters.length);
    const range = characters.slice(from, to).map(({ character }) => character);
    if (action === 'sync') send(doc, docs[(peer + length) % 3]);
    else if (action === 'undo' || action === 'redo') undoers[peer][action]();
    else if (action === 'type') {
      log.typed.push(String.fromCharCode(0x4e00 + log.typed.length));
      perform(doc, { do: action, at: from, text: log.typed.at(-1) });
    } else {
      if (action === 'delete') for (const character of range) log.deleted.add(character);
      if (STYLES.includes(action)) for (const character of range) log.formatted.add(action + character);
      perform(doc, { do: action, at: from, from, to });
    }
  }
  syncAll(docs);
  const merged = readText(docs[0]).paragraphs;
  for (const doc of docs) expect(readText(doc).paragraphs).toEqual(merged);
  for (const view of views) expect(view.paragraphs).toEqual(merged);
  return { ...log, original, result: charactersOf(docs[0]) };
}

function expectStylesKept({ original, result, formatted }, isExempt = (_character) => false) {
  for (const { character, attributes } of original) {
    const now = result.find((entry) => entry.character === character);
    if (!now || isExempt(character)) continue;
    for (const name of STYLES) {
      if (!formatted.has(name + character))
        expect(now.attributes[name], `${name} of ${character}`).toBe(attributes[name]);
    }
  }
}

const EDITS = ['type', 'type', 'delete', 'enter', 'glyph', 'heading', 'sync', ...STYLES];

test('three peers converge, lose and double nothing, and restyle only what someone formatted', () => {
  fc.assert(
    fc.property(script(EDITS), (steps) => {
      const outcome = play(steps);
      const { original, typed, deleted, result } = outcome;
      const letters = result.map(({ character }) => character).filter((character) => /\p{L}/u.test(character));
      const survivors = original.map(({ character }) => character).filter((character) => !deleted.has(character));
      expect(letters.filter((letter) => !typed.includes(letter))).toEqual(survivors);
      expect(letters.filter((letter) => typed.includes(letter)).sort()).toEqual(
        typed.filter((letter) => !deleted.has(letter)),
      );
      expectStylesKept(outcome);
    }),
    { seed: 1, numRuns: fuzzRuns(150), endOnFailure: true },
  );
});

test('undo restyles nothing but the text that it brings back', () => {
  fc.assert(
    fc.property(script([...EDITS, 'undo', 'undo', 'redo']), (steps) => {
      const outcome = play(steps);
      expectStylesKept(outcome, (character) => outcome.deleted.has(character));
    }),
    { seed: 2, numRuns: fuzzRuns(150), endOnFailure: true },
  );
});

test('deleted text comes back in its style, though a peer saw it go', () => {
  const [a, b] = replicas(parse('The <b>fox</> jumped'), [1, 2]);
  const undoer = new Y.UndoManager(sharedText(a));
  editText(a, [{ type: 'delete', from: 4, to: 7 }]);
  editText(b, [{ type: 'format', from: 8, to: 14, attributes: { italic: true } }]);
  syncAll([a, b]);
  syncAll([a, b]);
  undoer.undo();
  expect(print(readText(a))).toBe('The <b>fox</> <i>jumped</>');
});
