// Heads, ladders and records must never show: one writer gets exactly what a plain list of characters would give.
import * as prng from 'lib0/prng';
import { expect, test } from 'vitest';
import { parse, print } from '../../../test/support/notation.js';
import { fuzzSeeds, replicas, send } from '../../../test/support/replicas.js';
import { createDoc, editText, History, LiveText, readText, settleDocument } from '../../src/document/index.ts';
import { TextWriter } from '../../src/text/index.ts';

const cell = (column, row) => ({ block: 'cell', cell: { table: 't', row, column } });
const BLOCKS = [
  {},
  {},
  { block: 'h1' },
  { block: 'check', checked: true },
  cell('a', '1'),
  cell('b', '1'),
  cell('a', '2'),
];
const NO_BLOCK = { block: false, checked: false, cell: false };
const STYLES = [{}, {}, { bold: true }, { comment: 'note' }];

/** The first entry stands for the newline that the first paragraph lacks. */
function printList(list) {
  const writer = new TextWriter();
  list.forEach(({ text, attributes }, index) => {
    if (text !== '\n') return writer.text(text, attributes);
    if (index > 0) writer.newParagraph();
    writer.setParagraph(attributes);
  });
  return print(writer.finish());
}

/** Makes one call's edits, and applies them to the list. */
function randomEdits(random, list) {
  const length = list.length - 1;
  const edges = list.flatMap(({ text }, index) => (text === '\n' && index > 0 ? [index - 1, index] : []));
  const place = () => (prng.bool(random) ? prng.oneOf(random, [0, length, ...edges]) : prng.int32(random, 0, length));
  const [from, to, elsewhere] = [...[place(), place()].sort((a, b) => a - b), place()];
  const insertion = (at, units) =>
    units.map(({ text, attributes }) => ({
      type: 'insert',
      at,
      text,
      [text === '\n' ? 'paragraph' : 'attributes']: attributes,
    }));
  const fresh = Array.from({ length: prng.int32(random, 1, 4) }, () =>
    prng.int32(random, 0, 2) === 0
      ? { text: '\n', attributes: prng.oneOf(random, BLOCKS) }
      : { text: prng.oneOf(random, ['a', 'b', 'c']), attributes: prng.oneOf(random, STYLES) },
  );
  switch (prng.oneOf(random, ['insert', 'insert', 'delete', 'replace', 'move', 'bold', 'block'])) {
    case 'insert':
      list.splice(from + 1, 0, ...fresh);
      return insertion(from, fresh);
    case 'delete':
      list.splice(from + 1, to - from);
      return [{ type: 'delete', from, to }];
    case 'replace':
      list.splice(from + 1, to - from, ...fresh);
      return [{ type: 'delete', from, to }, ...insertion(prng.bool(random) ? from : to, fresh)];
    case 'move': {
      if (from <= elsewhere && elsewhere <= to) return [];
      const moved = list.splice(from + 1, to - from);
      list.splice(1 + (elsewhere < from ? elsewhere : elsewhere - moved.length), 0, ...moved);
      return [{ type: 'delete', from, to }, ...insertion(elsewhere, moved)];
    }
    case 'bold': {
      const bold = prng.bool(random);
      for (let at = from + 1; at <= to; at++) {
        if (list[at].text !== '\n') list[at] = { ...list[at], attributes: { ...list[at].attributes, bold } };
      }
      return [{ type: 'format', from, to, attributes: { bold } }];
    }
    default: {
      const attributes = prng.oneOf(random, BLOCKS);
      list[list.findLastIndex(({ text }, index) => index <= from && text === '\n')] = { text: '\n', attributes };
      return [{ type: 'paragraph', at: from, attributes: { ...NO_BLOCK, ...attributes } }];
    }
  }
}

function play(seed) {
  const random = prng.create(seed);
  const [doc] = replicas(parse(''), [1]);
  const [live, history] = [new LiveText(doc, () => {}), new History(doc, 'me')];
  const list = [{ text: '\n', attributes: {} }];
  const texts = [''];
  const expectText = (text, when) => {
    expect(print(readText(doc)), `seed ${seed}, ${when}`).toBe(text);
    expect(print(live), `seed ${seed}, ${when}, as followed`).toBe(text);
  };
  for (let step = 0; step < 12; step++) {
    const edits = randomEdits(random, list);
    editText(doc, edits, 'me');
    history.endStep();
    texts.push(printList(list));
    expectText(texts.at(-1), `${texts.at(-2)} after ${JSON.stringify(edits)}`);
  }

  const reader = createDoc();
  send(doc, reader);
  settleDocument(reader);
  expect(reader.store.clients.has(reader.clientID), `seed ${seed}: a reader wrote`).toBe(false);

  // A step that changed nothing may or may not be one to undo.
  const distinct = (all) => all.filter((text, index) => text !== all[index - 1]);
  const [undone, redone] = [[texts.at(-1)], ['']];
  while (history.undo()) undone.push(print(readText(doc)));
  expect(distinct(undone), `seed ${seed}, undone`).toEqual(distinct(texts).reverse());
  while (history.redo()) redone.push(print(readText(doc)));
  expect(distinct(redone), `seed ${seed}, redone`).toEqual(distinct(texts));
  expectText(texts.at(-1), 'redone');
}

test('edits give what they say, and undo and redo retrace them', () => {
  for (const seed of fuzzSeeds(200)) play(seed);
});
