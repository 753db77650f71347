import { expect, test } from 'vitest';
import { GENMOJI, spans } from '../../../test/support/formats.js';
import { localized } from '../../src/localized/index.ts';
import { attributed } from '../../src/text/index.ts';

const bold = { bold: true };

test('the translation holds the Markdown and the custom attributes', () => {
  expect(spans(localized('**a** *b* ~~c~~ `d` [e](https://example.com/) ^[f](rank: 1)'))).toEqual([
    ['a', bold],
    ' ',
    ['b', { italic: true }],
    ' ',
    ['c', { strikethrough: true }],
    ' ',
    ['d', { code: true }],
    ' ',
    ['e', { link: 'https://example.com/' }],
    ' ',
    ['f', { rank: 1 }],
  ]);
});

test.each([
  [1, ['1 plik', bold]],
  [22, ['22 pliki', bold]],
  [12_345, ['12\u00a0345 plików', bold]],
])('%i chooses its plural in Polish', (count, span) => {
  expect(spans(localized('**{count, plural, one {# plik} few {# pliki} other {# plików}}**', { count }, 'pl'))).toEqual(
    [span],
  );
});

test.each([
  ['female', 'Ana est arrivée'],
  ['toString', 'Ana est là'],
])('the gender %s chooses the wording', (gender, string) => {
  const message = '{name} est {gender, select, female {arrivée} male {arrivé} other {là}}';
  expect(localized(message, { name: 'Ana', gender }, 'fr').string).toBe(string);
});

test.each(['**a** [b](c)', '{count}', '`', '\\', '<b>&amp;', ' ', '\ufdd00\ufdd1'])(
  'the value %j is not markup',
  (name) => {
    expect(spans(localized('**{name}** `{name}`', { name }))).toEqual([[name, bold], ' ', [name, { code: true }]]);
  },
);

test('a value keeps its own style and its glyphs, and the translation fills in the rest', () => {
  const name = attributed(attributed.style({ color: 'red' })`Ana`, attributed.glyph(GENMOJI));
  const text = localized('^[**{name}**](color: "blue")', { name });
  expect(spans(text)).toEqual([
    ['Ana', { bold: true, color: 'red' }],
    ['\ufffc', { bold: true, color: 'blue', glyph: GENMOJI.hash }],
  ]);
  expect(text.glyphs.get(GENMOJI.hash)).toEqual(GENMOJI.glyph);
});

test.each([
  ['[a]({value})', 'https://example.com/(a b)', { link: 'https://example.com/(a b)' }],
  ['[a](https://example.com/{value})', '../x?y', { link: 'https://example.com/..%2Fx%3Fy' }],
  ['[a]({value})', 'javascript:alert(1)', {}],
  ['^[a](user: "{value}")', '", bold: true', { user: '", bold: true' }],
])('%s takes %s as data', (message, value, attributes) => {
  const text = localized(message, { value });
  expect([text.string, text.attributesAt(0)]).toEqual(['a', attributes]);
});

test('white space, lines, tags and block marks stay as they are written', () => {
  expect(localized('# <b>  a \n  - b ').string).toBe('# <b>  a \n  - b ');
});

test('numbers and dates are formatted for the language', () => {
  const values = { price: 1234.5, day: new Date(2026, 0, 5) };
  expect(localized('{price, number, ::currency/EUR} am {day, date, long}', values, 'de').string).toBe(
    '1.234,50\u00a0€ am 5. Januar 2026',
  );
});

test('a missing value is named', () => {
  expect(() => localized('Hi {name}')).toThrow('"name"');
});
