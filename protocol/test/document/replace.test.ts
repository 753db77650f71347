import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { parse, print } from '../../../test/support/notation.js';
import { fuzzRuns, replicas, syncAll } from '../../../test/support/replicas.js';
import {
  appendText,
  applyEdits,
  diffEditorChange,
  diffParagraphs,
  editText,
  LiveText,
  readText,
  replaceText,
} from '../../src/document/index.ts';

const brief = (edit) => {
  if (edit.type === 'insert') return `+${edit.at} ${edit.text}`;
  if (edit.type === 'delete') return `-${edit.from}..${edit.to}`;
  return `${edit.at ?? `${edit.from}..${edit.to}`} ${JSON.stringify(edit.attributes)}`;
};

test.each([
  ['two distant words', 'The fox jumped high', 'A fox jumped higher', ['-0..3', '+0 A', '+19 er']],
  ['a style alone', 'one¶two', 'o<b>ne</>¶<b>t</>wo', ['1..5 {"bold":true}']],
  ['a block alone', 'one¶two', 'one¶# two', ['4 {"block":"h1"}']],
  ['a new first paragraph', '# one', 'new¶# one', ['0 {"block":false}', '+0 new', '+0 \n']],
  ['a lost first paragraph', 'old¶# one', '# one', ['0 {"block":"h1"}', '-0..4']],
  ['a split', 'one two', 'one ¶two', ['+4 \n']],
  ['a flag before a like one', '🇫🇷', '🇫🇮🇫🇷', ['+0 🇫🇮']],
  ['a family', '👨‍👩‍👧', '👨‍👩‍👦', ['-0..8', '+0 👨‍👩‍👦']],
  ['an accent', 'cafe\u0301', 'cafe\u0300', ['-3..5', '+3 e\u0300']],
  ['a column', '¶|a1| ¶|a2| ', '¶|b1| ¶|a1| ¶|b2| ¶|a2| ', ['+0 \n', '+1 \n']],
])('the smallest edit for %s', (_name, before, after, edits) => {
  expect(diffParagraphs(parse(before).paragraphs, parse(after).paragraphs).map(brief)).toEqual(edits);
});

test.each([
  ['aaa', 'aaaa', { from: 1, to: 1, caret: 2 }, ['+1 a']],
  ['aaa', 'aa', { from: 1, to: 1, caret: 0 }, ['-0..1']],
  ['aaa', 'aa', { from: 1, to: 1, caret: 1 }, ['-1..2']],
  ['abc', 'a', { from: 0, to: 3, caret: 1 }, ['-0..3', '+0 a']],
  ['one¶two', 'one¶¶two', { from: 4, to: 4, caret: 5 }, ['+4 \n']],
])('the selection places the edit from %s to %s', (before, after, hint, edits) => {
  expect(diffEditorChange(parse(before).paragraphs, parse(after).paragraphs, hint).map(brief)).toEqual(edits);
});

const span = fc.tuple(
  fc.constantFrom('', '<b>', '<bi>', '<c>', '<l>'),
  fc.constantFrom('a', 'a b', ' ', '◆', '😀', '😎', 'cat'),
);
const notation = fc
  .array(fc.tuple(fc.constantFrom('', '', '# ', '- ', '> ', '|a1| ', '|b1| '), fc.array(span, { maxLength: 4 })), {
    minLength: 1,
    maxLength: 6,
  })
  .map((lines) => lines.map(([head, spans]) => head + spans.map((parts) => `${parts.join('')}</>`).join('')).join('¶'));

test('any text becomes any other, and the same text again writes nothing', () => {
  fc.assert(
    fc.property(fc.array(notation, { minLength: 2, maxLength: 5 }), fc.nat(12), fc.nat(12), (texts, from, caret) => {
      const [doc, hinted] = replicas(parse(''), [1, 2]);
      const live = new LiveText(hinted, () => {});
      for (const text of texts.map(parse)) {
        replaceText(doc, text);
        expect(readText(doc).paragraphs).toEqual(text.paragraphs);
        const state = Y.encodeStateAsUpdate(doc);
        replaceText(doc, text);
        expect(Y.encodeStateAsUpdate(doc)).toEqual(state);

        applyEdits(hinted, diffEditorChange(live.paragraphs, text.paragraphs, { from, to: from + 2, caret }));
        expect(live.paragraphs).toEqual(text.paragraphs);
      }
    }),
    { seed: 3, numRuns: fuzzRuns(150) },
  );
});

test('typing survives a replacement that touches thousands of paragraphs', () => {
  const lines = (word) => Array.from({ length: 3000 }, (_, index) => `${word} number ${index}`);
  const [a, b] = replicas(parse(lines('cat').join('¶')), [1, 2]);
  replaceText(a, parse(lines('dog').join('¶')));
  editText(b, [{ type: 'insert', at: readText(b).string.indexOf('number 1500'), text: 'lucky ' }]);
  syncAll([a, b]);
  expect(readText(a).string.split('\n')).toEqual(lines('dog').with(1500, 'dog lucky number 1500'));
});

test.each([
  ['', '# new', '# new'],
  ['old', '# new', 'old¶# new'],
  ['old¶', 'new¶', 'old¶new¶'],
  ['old', '¶new', 'old¶new'],
  ['old', '', 'old'],
  ['old', 'old', 'old¶old'],
])('appending to "%s" the text "%s"', (start, added, want) => {
  const [doc] = replicas(parse(start), [1]);
  appendText(doc, parse(added));
  expect(print(readText(doc))).toBe(want);
});

test('an appended table does not join the one before it', () => {
  const [doc] = replicas(parse('|a1| one'), [1]);
  appendText(doc, parse('|a1| two'));
  const [first, second] = readText(doc).paragraphs.map(({ attributes }) => attributes.cell.table);
  expect(second).not.toBe(first);
});
