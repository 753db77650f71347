// Several people make many edits each, while their updates arrive late, out of order, in pieces and twice.
import { isWaitingForUpdates } from '@glyphsync/protocol/yjs-internals';
import * as prng from 'lib0/prng';
import * as Y from 'yjs';
import { MissingText, settled } from './block-steps.js';
import { syncPeople } from './contenders.js';
import { send } from './replicas.js';

/** Each word is one character that occurs once. Blocks of Latin letters are never edited. */
export const START = '一丁¶# 丂七¶Calm <b>words</>¶[ ] 丄丅¶[ ] 丆万¶[x] Done¶{丈三|上下;丌不|与丏}¶End¶- 丐丑¶丒专';

export const wordsOf = (shown) => shown.match(/\p{sc=Han}/gu) ?? [];

const hash = (word, salt) => prng.real53(prng.create(word.charCodeAt(0) * 7919 + salt));

const plain = (shown) => shown.replaceAll(/<.*?>|\[.\] /g, '');

const blockOf = (shown, word) => shown.split('¶').find((block) => block.includes(word));

/** One edit at a word, and the words that it deletes. */
export function randomStep(random, shown, newWord, kinds) {
  const pick = (choices) => prng.oneOf(random, choices);
  const words = wordsOf(shown);
  if (words.length === 0) return undefined;
  // By a word's own hash, so that the choice seldom changes when other words come or go.
  const pickWord = (salt) => words.reduce((best, word) => (hash(word, salt) < hash(best, salt) ? word : best));
  const [word, other] = [pickWord(prng.uint32(random, 1, 1e6)), pickWord(prng.uint32(random, 1, 1e6))];
  const block = blockOf(shown, word);
  const place = { [pick(['before', 'after'])]: word };
  const side = pick(['above', 'below']);
  const steps = {
    type: { do: 'type', ...place, text: newWord },
    enter: { do: 'enter', ...place },
    delete: { do: 'delete', over: word },
    bold: { do: 'bold', over: word },
    link: { do: 'link', over: word },
    remove: { do: 'removeBlock', block: word },
    move: { do: 'moveBlock', block: word, [side]: other },
    undo: { do: 'undo' },
    redo: { do: 'redo' },
    ...(block.startsWith('{')
      ? {
          addRow: { do: 'addRow', after: word, above: side === 'above' },
          addColumn: { do: 'addColumn', after: word, above: side === 'above' },
          deleteRow: { do: 'deleteRow', after: word },
          deleteColumn: { do: 'deleteColumn', after: word },
          ...(block.includes(other) && {
            moveRow: { do: 'moveRow', row: word, [side]: other },
            moveColumn: { do: 'moveColumn', column: word, [side]: other },
          }),
        }
      : {
          heading: { do: 'heading', after: word },
          tick: { do: 'check', item: word },
          indent: { do: 'indent', after: word },
        }),
  };
  return steps[pick(['type', 'type', 'type', ...Object.keys(steps)].filter((kind) => !kinds || kinds.includes(kind)))];
}

/** Carries each update to everyone else at some time. */
class Network {
  #waiting = [];
  #cut;

  constructor(people, cut) {
    this.#cut = cut;
    for (const from of people) {
      from.doc.on('update', (update, origin) => {
        if (origin === 'remote') return;
        for (const to of people) if (to !== from) this.#waiting.push({ to, piece: update });
      });
    }
  }

  /** As a session catches a server up: all that one lacks, cut as small as the largest edit allows. */
  catchUp(from, to) {
    const largest = Math.max(0, ...this.#waiting.map(({ piece }) => piece.length));
    const whole = Y.encodeStateAsUpdate(from.doc, Y.encodeStateVector(to.doc));
    if (isWaitingForUpdates(from.doc)) return;
    const pieces = this.#cut(whole, 2 * largest + 400, Y.snapshot(to.doc).ds);
    this.#waiting.unshift(...pieces.map((piece) => ({ to, piece })));
  }

  /** Mostly the oldest updates for one person, and sometimes any. */
  deliver(random) {
    if (this.#waiting.length === 0) return 'nothing waits';
    const { to } = prng.oneOf(random, this.#waiting);
    const own = this.#waiting.filter((entry) => entry.to === to);
    const isInOrder = prng.int32(random, 0, 3) > 0;
    const chosen = isInOrder ? own.slice(0, prng.int32(random, 1, own.length)) : [prng.oneOf(random, own)];
    const comesAgain = prng.int32(random, 0, 4) === 0;
    if (!comesAgain) this.#waiting = this.#waiting.filter((entry) => !chosen.includes(entry));
    for (const { piece } of chosen) Y.applyUpdate(to.doc, piece, 'remote');
    return `${to.doc.clientID} gets ${chosen.length} of ${own.length}${isInOrder ? '' : ', out of order'}`;
  }
}

/**
 * Lets `people` edit and then sync. Returns what each shows, the words that were ever written, those that someone took
 * away, and a log. A person may have `kinds` of edit to which they keep.
 */
export async function playCrowd(seed, people, cut, turns = [...Array(40).keys()]) {
  const network = new Network(people, cut);
  const start = people[0].shows();
  const untouched = start.split('¶').filter((block) => wordsOf(block).length === 0);
  const outcome = { written: new Set(wordsOf(start)), taken: new Set(), untouched, log: [] };
  for (const turn of turns) {
    // A generator for each turn, so that a failure can be narrowed down by leaving turns out.
    const random = prng.create(seed * 1000 + turn);
    if (prng.int32(random, 0, 5) === 0) network.catchUp(prng.oneOf(random, people), prng.oneOf(random, people));
    if (prng.bool(random)) outcome.log.push(network.deliver(random));
    await settled();
    const person = prng.oneOf(random, people);
    const before = person.shows();
    const step = randomStep(random, before, String.fromCharCode(0x5000 + turn), person.kinds);
    // What an older client sets on the first paragraph goes to whichever is first after the merge.
    const stylesFirst =
      ['heading', 'indent', 'check'].includes(step?.do) && before.split('¶')[0].includes(step.after ?? step.item);
    if (!step || (stylesFirst && person.kinds)) continue;
    await person.perform([step]).catch((error) => error instanceof MissingText || Promise.reject(error));
    const after = person.shows();
    outcome.log.push(`${person.doc.clientID} ${before} ${JSON.stringify(step)} ${after}`);
    for (const word of wordsOf(after)) outcome.written.add(word);
    for (const word of wordsOf(before))
      if (after.split(word).length < before.split(word).length) outcome.taken.add(word);
    // Yjs applies the deletions of an early update at once, and older clients make no repairs. So for a while two
    // blocks may show as one, and whoever edits that has touched both.
    if (isWaitingForUpdates(person.doc) || person.kinds) {
      outcome.untouched = outcome.untouched.filter((block) => plain(before).split('¶').includes(plain(block)));
    }
  }
  await syncPeople(people);
  return { ...outcome, shown: people.filter(({ isPlain }) => !isPlain).map((person) => person.shows()) };
}

/** What is wrong with an outcome, in words. */
export function faultsOf({ shown, written, taken, untouched }) {
  const [result] = shown;
  const words = wordsOf(result);
  const blocks = result.split('¶');
  return [
    ...shown.filter((other) => other !== result).map((other) => `another shows ${other}`),
    ...[...written].filter((word) => !taken.has(word) && !words.includes(word)).map((word) => `${word} is lost`),
    ...words.filter((word, index) => words.indexOf(word) < index).map((word) => `${word} is doubled`),
    ...untouched.filter((block) => !blocks.includes(block)).map((block) => `"${block}" has changed`),
  ];
}

/** Someone who types and deletes with `Y.Text`'s own methods, and lets Yjs tidy format markers as it likes. */
export function joinPlain(start, clientID) {
  const doc = Object.assign(new Y.Doc(), { clientID });
  const text = doc.getText('text');
  send(start, doc);
  return {
    doc,
    kinds: ['type', 'delete'],
    isPlain: true,
    shows: () => text.toJSON().replaceAll('\n', '¶'),
    async perform([{ before, after, over, text: word }]) {
      const at = text.toJSON().indexOf(before ?? after ?? over);
      if (over) text.delete(at, 1);
      else text.insert(after ? at + 1 : at, word);
    },
    close: () => doc.destroy(),
  };
}
