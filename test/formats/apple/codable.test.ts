import { createGlyph } from '@glyphsync/protocol/glyph';
import { TextWriter } from '@glyphsync/protocol/text';
import { expect, test } from 'vitest';
import { codes, GENMOJI, lines, read, spans, write } from '../../support/formats.js';
import { IMAGES } from '../../support/images.js';
import { parse } from '../../support/notation.js';

const imported = (json) => read('codable', JSON.stringify(json));
const exported = async (text) => JSON.parse((await write('codable', text)).source);
const bold = { NSInlinePresentationIntent: 2 };

/** Each component is `[identity, ...kind]`. */
const inside = (...components) => ({
  NSPresentationIntent: { components: components.map(([identity, ...kind]) => ({ kind, identity })) },
});

test.each([
  ['a', ['a']],
  [
    ['a', bold, 'b', {}],
    [['a', { bold: true }], 'b'],
  ],
  [{ runs: ['a', 0, 'b', {}], attributeTable: [bold] }, [['a', { bold: true }], 'b']],
  [['a', { NSInlinePresentationIntent: 1 | 4 | 32 }], [['a', { italic: true, code: true, strikethrough: true }]]],
  [['a', {}, '\n', { NSInlinePresentationIntent: 128 }], ['a\u2028']],
  [
    ['a', { NSLink: { relative: 'b', base: { relative: 'https://a.example/x/' } } }],
    [['a', { link: 'https://a.example/x/b' }]],
  ],
  [
    ['a', { NSLink: 'javascript:x', NSLanguage: 'fr', mine: { n: [1] } }],
    [['a', { NSLanguage: 'fr', mine: { n: [1] } }]],
  ],
])('reads %j', async (json, expected) => {
  expect(spans((await imported(json)).text)).toEqual(expected);
});

test('blocks that were parsed from Markdown are told apart by their identities', async () => {
  const [item, table] = [
    [
      [3, 'listItem', 4],
      [2, 'orderedList'],
      [1, 'blockQuote'],
    ],
    [20, 'table', []],
  ];
  const { text } = await imported(
    [
      ['first', inside([4, 'paragraph'], ...item)],
      ['more', inside([5, 'paragraph'], ...item)],
      ['inner', inside([8, 'paragraph'], [7, 'listItem', 1], [6, 'unorderedList'], ...item)],
      ['\u2e3b', inside([9, 'thematicBreak'])],
      ['head', inside([22, 'tableCell', 0], [21, 'tableHeaderRow'], table)],
      ['cell', inside([24, 'tableCell', 1], [23, 'tableRow', 1], table)],
      ['a\nb\n', inside([30, 'codeBlock', 'swift'])],
    ].flat(),
  );
  expect(lines(text)).toEqual([
    ['first', { block: 'number', start: 4, quote: 1 }],
    ['more', { indent: 1, quote: 1 }],
    ['inner', { block: 'bullet', indent: 1, quote: 1 }],
    ['', { block: 'rule' }],
    ['head', { block: 'cell', cell: { table: 't1', row: 'r1', column: 'c1' }, 'glyphsync:header': true }],
    ['', { block: 'cell', cell: { table: 't1', row: 'r1', column: 'c2' }, 'glyphsync:header': true }],
    ['', { block: 'cell', cell: { table: 't1', row: 'r2', column: 'c1' } }],
    ['cell', { block: 'cell', cell: { table: 't1', row: 'r2', column: 'c2' } }],
    ['a', { block: 'code', language: 'swift' }],
    ['b', { block: 'code', language: 'swift' }],
  ]);
});

const heic = Buffer.from(GENMOJI.glyph.imageContent).toString('base64');

test.each([
  ['CTAdaptiveImageProvider', heic],
  ['SwiftUI.AdaptiveImageGlyph', { imageContent: heic }],
])('reads a glyph under %s, for each character of its run', async (key, value) => {
  const { text } = await imported(['\ufffc\ufffc', { [key]: value }]);
  expect(spans(text)).toEqual(Array.from({ length: 2 }, () => ['\ufffc', { glyph: GENMOJI.hash }]));
  expect(text.glyphs.get(GENMOJI.hash)).toEqual(GENMOJI.glyph);
});

test('a known key with a value of the wrong type is reported', async () => {
  const result = await imported(['a', { NSInlinePresentationIntent: '2', NSLink: 5 }]);
  expect([spans(result.text), codes(result)]).toEqual([['a'], ['unsafe-value', 'unsafe-value']]);
});

test('a list of runs is recognised however long its first text is', async () => {
  expect((await read(undefined, JSON.stringify(['a'.repeat(20_000), bold]))).format.name).toBe('codable');
});

test('a remote image is reported, and its text stays', async () => {
  const result = await imported(['a cat', { NSImageURL: { relative: 'https://example.com/cat.png' } }]);
  expect([result.text.string, codes(result)]).toEqual(['a cat', ['remote-image']]);
});

test('writes the shapes that Swift accepts', async () => {
  expect(await exported(parse(''))).toBe('');
  expect(await exported(parse('# a¶<b>b</><l>c</>'))).toEqual([
    'a\n',
    inside([1, 'header', 1]),
    'b',
    bold,
    'c',
    { NSLink: { relative: 'https://example.com/' } },
  ]);
  expect(await exported(parse('<b>a</>b'.repeat(6)))).toEqual({
    runs: Array.from({ length: 6 }, () => ['a', 0, 'b', {}]).flat(),
    attributeTable: [bold],
  });
});

test('a large picture in very many blocks is not repeated without end', async () => {
  const { hash, glyph } = createGlyph(Buffer.concat([IMAGES.png], 2 ** 22));
  const writer = new TextWriter();
  for (let item = 0; item < 200; item++) writer.newParagraph({ block: 'bullet' }).glyph(hash, glyph);
  const result = await write('codable', writer.finish());
  expect(codes(result)).toContain('image-repeated');
  expect(result.bytes.length).toBeLessThan(50 * 2 ** 20);
});

test.each([
  [{ a: 1 }, 'it is not a string, a list of runs, or an object with "runs" and "attributeTable" (the top level)'],
  [['a', {}, 1, {}], 'a run does not begin with its text (run 2)'],
  [{ runs: ['a', 1], attributeTable: [{}] }, 'a run has no attributes, or an index outside the table (run 1)'],
  [['a', { NSFont: '!' }], 'a value is not base64 (NSFont of run 1)'],
  [['a', { NSFont: btoa('bplist00') }], 'an archive is damaged'],
])('%j is refused', async (json, message) => {
  await expect(imported(json)).rejects.toThrow(`Cannot read codable: ${message}`);
});
