// Editing histories: the `automerge-paper` trace, or without the corpus a generated one of the same size.
import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import * as prng from 'lib0/prng';
import * as Y from 'yjs';
import { corpusPath } from '../../support/corpus.js';

const PAPER = corpusPath('traces/automerge-paper.json.gz');
const PAPER_KEYSTROKES = 259_778;
const KEYSTROKES_PER_UPDATE = 1000;
/** Yjs draws client ids at random from 32 bits, so nearly all take five bytes. */
export const FIRST_CLIENT_ID = 3_000_000_000;

/** One person's keystrokes as `[position, deleted, inserted]`: words, corrections, and jumps to another place. */
export function generateKeystrokes(count, seed, { corrections = true } = {}) {
  const random = prng.create(seed);
  const vocabulary = Array.from({ length: 2000 }, () => `${prng.word(random, 1, 9)} `);
  const keystrokes = [];
  let [caret, length] = [0, 0];
  while (keystrokes.length < count) {
    const choice = prng.real53(random);
    if (choice < 0.1) caret = prng.uint32(random, 0, length);
    else if (choice < 0.3 && corrections) {
      for (let left = Math.min(caret, prng.uint32(random, 1, 16)); left > 0; left--, length--) {
        keystrokes.push([--caret, 1, '']);
      }
    } else {
      // Cubed, so that some words are common and most are rare.
      const word = vocabulary[Math.floor(prng.real53(random) ** 3 * vocabulary.length)];
      for (const character of word) keystrokes.push([caret++, 0, character]);
      length += word.length;
    }
  }
  return keystrokes.slice(0, count);
}

export function loadTrace() {
  if (!existsSync(PAPER)) {
    return { name: 'a generated trace', generated: true, keystrokes: generateKeystrokes(PAPER_KEYSTROKES, 1) };
  }
  const { txns } = JSON.parse(gunzipSync(readFileSync(PAPER)).toString());
  return { name: 'automerge-paper', generated: false, keystrokes: txns.flatMap(({ patches }) => patches) };
}

/** The start of a history, up to the keystroke that types its `count`th character. */
export function firstCharacters(keystrokes, count) {
  let typed = 0;
  return keystrokes.slice(0, keystrokes.findIndex(([, , inserted]) => (typed += inserted.length) >= count) + 1);
}

/** Plays a history `times` over, each time after the text so far: the updates made, the final state, and its text. */
export function replay(keystrokes, times = 1) {
  const doc = new Y.Doc();
  doc.clientID = FIRST_CLIENT_ID;
  const text = doc.getText('text');
  const updates = [];
  doc.on('update', (update) => updates.push(update));
  for (let round = 0; round < times; round++) {
    const offset = text.length;
    for (let start = 0; start < keystrokes.length; start += KEYSTROKES_PER_UPDATE) {
      doc.transact(() => {
        for (const [position, deleted, inserted] of keystrokes.slice(start, start + KEYSTROKES_PER_UPDATE)) {
          if (deleted) text.delete(offset + position, deleted);
          if (inserted) text.insert(offset + position, inserted);
        }
      });
    }
  }
  const v2Bytes = Y.encodeStateAsUpdateV2(doc).length;
  return { updates, state: Y.encodeStateAsUpdate(doc), text: text.toJSON(), v2Bytes };
}
