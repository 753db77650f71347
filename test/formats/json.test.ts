import { readFileSync } from 'node:fs';
import { AttributedText, TextWriter, toGlyphRecord } from '@glyphsync/protocol/text';
import { Ajv2020 } from 'ajv/dist/2020.js';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { arbitraryText, seeded } from '../support/arbitrary-text.js';
import { codes, EMOJI, GENMOJI, lines, PICTURE, read, roundTrip, spans, whole, write } from '../support/formats.js';
import { SVG } from '../support/images.js';

const schema = JSON.parse(readFileSync(new URL('../../docs/json-format.schema.json', import.meta.url), 'utf8'));
const conforms = new Ajv2020({ strictTypes: false }).compile(schema);
const readValue = (value) => read('json', JSON.stringify(value));
const withImage = (bytes) => ({
  string: '',
  glyphs: { [EMOJI.hash]: { imageContent: Buffer.from(bytes).toString('base64') } },
});

test('a document splits into its string, ranges and images', async () => {
  const text = new TextWriter()
    .setParagraph({ block: 'h1' })
    .text('Hi', { bold: true })
    .text(' ')
    .glyph(GENMOJI.hash, GENMOJI.glyph)
    .text('\nnext')
    .finish();
  expect(JSON.parse((await write('json', text)).source)).toEqual({
    version: 1,
    string: 'Hi \ufffc\nnext',
    runs: [
      { range: [0, 2], attributes: { bold: true } },
      { range: [3, 1], attributes: { glyph: GENMOJI.hash } },
    ],
    paragraphs: [
      { range: [0, 4], attributes: { block: 'h1' } },
      { range: [5, 4], attributes: {} },
    ],
    glyphs: {
      [GENMOJI.hash]: { ...GENMOJI.glyph, imageContent: Buffer.from(GENMOJI.glyph.imageContent).toString('base64') },
    },
  });
});

test('any document comes back whole, and follows the schema', async () => {
  const property = fc.asyncProperty(arbitraryText({ glyphs: [GENMOJI, EMOJI, PICTURE] }), async (text) => {
    const { source, warnings } = await write('json', text);
    expect(conforms(JSON.parse(source)) || conforms.errors).toBe(true);
    expect(warnings).toEqual([]);
    expect(whole((await read('json', source)).text)).toEqual(whole(text));
  });
  await fc.assert(property, seeded(100));
});

test.each([
  {},
  { string: 'a', runs: [{ range: [0] }] },
  { string: 'a', runs: [{ range: [0, 1], attributes: { script: 1 } }] },
])('the schema refuses %j', (value) => expect(conforms(value)).toBe(false));

test('values that other formats refuse are data here', async () => {
  const attributes = JSON.parse('{"link": "javascript:1", "__proto__": {"bold": true}, "constructor": 1}');
  const text = AttributedText.from('a\r\0\ud83d', attributes);
  expect(JSON.stringify(whole(await roundTrip('json', text)))).toBe(JSON.stringify(whole(text)));
});

test('a glyph whose bytes have not arrived has no imageContent', async () => {
  const text = new TextWriter().glyph(EMOJI.hash, toGlyphRecord(EMOJI.glyph)).finish();
  const written = await write('json', text);
  expect(JSON.parse(written.source).glyphs).toEqual({ [EMOJI.hash]: toGlyphRecord(EMOJI.glyph) });
  expect(codes(written)).toEqual(['missing-image']);
  expect(whole(await roundTrip('json', text))).toEqual(whole(text));
});

test('only the string is required', async () => {
  expect(lines((await readValue({ string: 'a\n\nb' })).text)).toEqual(['a', '', 'b']);
});

test("ranges may be in any order and take in newlines, as Cocoa's do", async () => {
  const { text } = await readValue({
    string: 'ab\n\ncd\ne',
    runs: [
      { range: [5, 1], attributes: { italic: true } },
      { range: [1, 4], attributes: { bold: true, italic: false } },
    ],
    paragraphs: [
      { range: [0, 3], attributes: { block: 'h1' } },
      { range: [4, 4], attributes: { quote: 1 } },
    ],
  });
  expect(spans(text)).toEqual(['a', ['b', { bold: true }], ['c', { bold: true }], ['d', { italic: true }], 'e']);
  expect(lines(text)).toEqual([['ab', { block: 'h1' }], '', ['cd', { quote: 1 }], ['e', { quote: 1 }]]);
});

test('a bare U+FFFC and an attribute in the wrong list are reported', async () => {
  const result = await readValue({ string: 'a\ufffcb', runs: [{ range: [0, 1], attributes: { block: 'h1' } }] });
  expect(spans(result.text)).toEqual(['ab']);
  expect(codes(result)).toEqual(['misplaced-attribute', 'unknown-object']);
});

test.each([
  [[], 'it must be an object with a "string" (top level)'],
  [{ text: 'a' }, '"string" is missing or is not a string (top level)'],
  [{ version: 2, string: '' }, 'this release reads version 1, not 2 (version)'],
  [{ string: 'a', runs: {} }, '"runs" must be an array (runs)'],
  [{ string: 'a', runs: [{ range: [-1, 1] }] }, 'two whole numbers from 0 (runs[0])'],
  [
    { string: 'a', paragraphs: [{ range: [0, 2] }] },
    "the range ends at 2, past the string's 1 UTF-16 units (paragraphs[0])",
  ],
  [{ string: '😀', runs: [{ range: [0, 1] }] }, 'the range cuts a character in two'],
  [{ string: 'abc', runs: [{ range: [0, 2] }, { range: [1, 2] }] }, 'it overlaps runs[0] (runs[1])'],
  [{ string: '', glyphs: { '../a': {} } }, 'SHA-256 of its image (glyphs["../a"])'],
  [{ string: '', glyphs: { [EMOJI.hash]: { imageContent: '*' } } }, '"imageContent" is not base64'],
  [withImage(PICTURE.glyph.imageContent), `its SHA-256 is ${PICTURE.hash}`],
  [withImage(SVG), 'SVG is not accepted'],
])('wrong file %# names its fault', async (value, message) => {
  await expect(readValue(value)).rejects.toThrow(message);
});

test.each([
  ['{\n "string": "abc', 'Cannot read json: the JSON ends too soon (line 2, column 16)'],
  ['{"string": "a",\n}', 'Cannot read json: it is not valid JSON (line 2, column 1)'],
  [`{"string": "[", "a": ${'['.repeat(100)}`, 'Cannot read json: it nests deeper than 100 levels (line 1, column 121)'],
])('damaged JSON %# names its place', async (source, message) => {
  await expect(read('json', source)).rejects.toThrow(message);
});
