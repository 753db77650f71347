import { createDoc } from '@glyphsync/protocol/document';
import { INSERT_CHECK_LIST_COMMAND, INSERT_ORDERED_LIST_COMMAND, REMOVE_LIST_COMMAND } from '@lexical/list';
import { $findTableNode } from '@lexical/table';
import { create, int32, oneOf } from 'lib0/prng';
import { $getSelection, FORMAT_ELEMENT_COMMAND, FORMAT_TEXT_COMMAND, INSERT_TAB_COMMAND } from 'lexical';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { print } from '../../../test/support/notation.js';
import { fuzzRuns, send } from '../../../test/support/replicas.js';
import { openEditor, openEditors, settled, treeOf } from './headless.js';

const STARTS = [
  '',
  '# Title¶Some <b>bold</> and <l>linked ◆</> text¶- one¶→1. two¶[x] three¶> quoted <c>note</>¶` let a¶` let b¶---¶End',
  'Top¶|a1| A1¶|b1| B1¶|a2| A2¶|b2| <i>B2</>¶End',
  '|a1| first¶|b1| ◆¶|a2| ¶|b2| last',
];

const PASTES = ['<b>x</>◆', 'p¶# q¶- r', '|a1| s¶|b1| t', '` u¶` v', '> w¶---'];
const FORMATS = ['bold', 'italic', 'underline', 'strikethrough', 'code', 'subscript', 'superscript', 'uppercase'];
const ATTRIBUTES = [
  { color: '#c00' },
  { backgroundColor: 'yellow' },
  { fontSize: 20 },
  { comment: 1 },
  { color: false, comment: false },
];
const BLOCKS = ['paragraph', 'quote', 'h2', 'bullet', 'number', 'check', 'code'];
const PARAGRAPH_ATTRIBUTES = [
  { direction: 'rtl' },
  { language: 'js' },
  { checked: true },
  { start: 5 },
  { lineSpacing: 4, id: 'p' },
  { quote: 2 },
];

const STEPS = [
  ...[
    'delete',
    'delete',
    'enter',
    'enter',
    'lineBreak',
    'glyph',
    'link',
    'heading',
    'indent',
    'outdent',
    'rule',
    'table',
    'undo',
    'undo',
    'redo',
  ].map((name) => () => ({ do: name })),
  ...['addRow', 'addColumn', 'deleteRow', 'deleteColumn'].map((name) => (pick) => ({
    do: name,
    after: pick([true, false]),
    needsCell: true,
  })),
  () => ({ do: 'glyph', size: { width: 30, height: 20 } }),
  () => ({ do: 'link', url: null }),
  (pick) => ({ do: 'paste', text: pick(PASTES) }),
  (pick) => ({ do: 'block', block: pick(BLOCKS) }),
  (pick) => ({ do: 'attributes', attributes: pick(ATTRIBUTES) }),
  (pick) => ({ do: 'paragraph', attributes: pick(PARAGRAPH_ATTRIBUTES) }),
  (pick) => ({ do: 'command', command: FORMAT_TEXT_COMMAND, payload: pick(FORMATS) }),
  (pick) => ({ do: 'command', command: FORMAT_ELEMENT_COMMAND, payload: pick(['center', 'right', '']) }),
  (pick) => ({
    do: 'command',
    command: pick([INSERT_ORDERED_LIST_COMMAND, INSERT_CHECK_LIST_COMMAND, REMOVE_LIST_COMMAND, INSERT_TAB_COMMAND]),
  }),
];

function $isInOneTable() {
  const [first, last] = $getSelection()
    .getStartEndPoints()
    .map((point) => $findTableNode(point.getNode()));
  return first?.is(last);
}

function expectShowsDocument(editor, context) {
  expect(editor.shown().paragraphs, context).toEqual(editor.stored().paragraphs);
  const doc = createDoc();
  send(editor.doc, doc);
  const opened = openEditor(doc);
  expect(treeOf(editor), context).toEqual(treeOf(opened));
  opened.close();
  expect(Y.equalSnapshots(Y.snapshot(doc), Y.snapshot(editor.doc)), 'opening wrote').toBe(true);
}

async function play(seed) {
  const random = create(seed);
  const pick = (choices) => oneOf(random, choices);
  const editors = openEditors(pick(STARTS), [1, 2, 3]);
  const log = [`seed ${seed}`];
  const typed = [];
  // Deletions are left out of some runs, so that those can check that every typed letter is there once.
  const removes = seed % 3 > 0;
  try {
    for (let count = 0; count < 30; count++) {
      const editor = pick(editors);
      const { string } = editor.stored();
      const from = int32(random, 0, string.length);
      const to = removes && int32(random, 0, 2) === 0 ? Math.min(from + int32(random, 1, 15), string.length) : from;
      const choice = int32(random, 0, 9);
      if (choice < 2) {
        const source = pick(editors);
        log.push(`${source.doc.clientID} → ${editor.doc.clientID}`);
        send(source.doc, editor.doc);
        const received = Y.encodeStateVector(editor.doc);
        await settled();
        expect(Y.encodeStateVector(editor.doc), 'drawing wrote').toEqual(received);
        expectShowsDocument(editor, log.join('\n'));
        continue;
      }
      const step = choice < 4 ? { do: 'type', text: String.fromCharCode(0x4e00 + typed.length) } : pick(STEPS)(pick);
      if (!removes && /delete|undo/.test(step.do)) continue;
      await editor.perform({ do: 'select', from, to });
      if (step.needsCell && !editor.read($isInOneTable)) continue;
      if (step.do === 'type') typed.push(step.text);
      log.push(`${editor.doc.clientID} ${print(editor.stored())} ${from}..${to} ${JSON.stringify(step)}`);
      await editor.perform(step);
      expect(editor.shown().paragraphs, log.join('\n')).toEqual(editor.stored().paragraphs);
    }
    await editors.sync();
    for (const editor of editors) {
      expect(editor.stored().paragraphs).toEqual(editors[0].stored().paragraphs);
      expectShowsDocument(editor, log.join('\n'));
    }
    const letters = editors[0].stored().string.match(/\p{sc=Han}/gu) ?? [];
    if (!removes) expect(letters.sort(), log.join('\n')).toEqual(typed);
    return log.length;
  } catch (error) {
    if (!error.message.startsWith('seed')) error.message = `${log.join('\n')}\n${error.message}`;
    throw error;
  } finally {
    editors.close();
  }
}

const first = Number(process.env.FUZZ_SEED ?? 0);
const BATCH = 20;
const batches = Array.from({ length: Math.ceil(fuzzRuns(100) / BATCH) }, (_, index) => first + index * BATCH);

test.each(batches)(
  'three editors show what the shared text says, and what a new one shows (seeds from %i)',
  async (start) => {
    let steps = 0;
    for (let seed = start; seed < start + BATCH; seed++) steps += await play(seed);
    expect(steps).toBeGreaterThan(BATCH * 15);
  },
);

test.each([
  [135, 'Enter in an aligned code block'],
  [341, 'a link made beside a rule'],
  [710, 'a deletion over a cell that nobody has written'],
  [817, 'a format that no attribute holds, on a glyph'],
  [2270, 'an aligned code block made a heading'],
  [2490, 'Enter inside a link in a code block'],
  [8534, 'a format that no attribute holds, on a tab'],
])('seed %i: %s', async (seed) => {
  expect(await play(seed)).toBeGreaterThan(15);
});
