import type { AttributedText } from '@glyphsync/protocol/text';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from '../../../test/support/notation.js';
import { fuzzRuns } from '../../../test/support/replicas.js';
import { CHANGE, markChanges } from '../../src/app/history/mark-changes.ts';

const SIGNS = { added: '+', removed: '-', restyled: '~' };

const shown = (text) =>
  text.paragraphs
    .map(({ spans }) =>
      spans
        .map(({ text, attributes }) => (attributes[CHANGE] ? `[${SIGNS[attributes[CHANGE]]}${text}]` : text))
        .join(''),
    )
    .join('¶')
    .replaceAll('\ufffc', '◆');

test.each([
  ['same', 'same', 'same'],
  ['', 'new', '[+new]'],
  ['one two three', 'one three four', 'one [-two three][+three four]'],
  ['on Monday at ten', 'on Tuesday at ten', 'on [-Monday][+Tuesday] at ten'],
  ['a cat', 'a cats', 'a [-cat][+cats]'],
  ['今日は晴れ', '明日は晴れ', '[-今][+明]日は晴れ'],
  ['a ◆ b', 'a  b ◆', 'a [-◆] b[+ ][+◆]'],
  ['plain word here', 'plain <b>word</> here', 'plain [~word] here'],
  ['a¶title', 'a¶# title', 'a¶[~title]'],
  ['first¶second¶third', 'first¶third¶fourth', 'first¶[-second]¶third¶[+fourth]'],
])('%j to %j is shown as %j', (before, after, marked) => {
  expect(shown(markChanges(parse(before), parse(after)))).toBe(marked);
});

test('without its additions the result reads as the old text, and without its removals as the new', () => {
  const piece = fc.constantFrom('cat ', 'cot', 'dog ', '😀', '◆', '¶', '¶# ', '¶|a1| ', '<b>bold</> ');
  const text = fc.array(piece, { maxLength: 12 }).map((pieces) => parse(pieces.join('')));
  const without = (marked, change) =>
    marked.paragraphs
      .flatMap(({ spans }) => spans.filter((span) => span.attributes[CHANGE] !== change).map((span) => span.text))
      .join('');
  const flat = ({ string }: AttributedText) => string.replaceAll('\n', '');
  fc.assert(
    fc.property(text, text, (before, after) => {
      const marked = markChanges(before, after);
      expect([without(marked, 'added'), without(marked, 'removed')]).toEqual([flat(before), flat(after)]);
    }),
    { seed: 1, numRuns: fuzzRuns(300) },
  );
});
