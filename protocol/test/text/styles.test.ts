import { describe, expect, test } from 'vitest';
import {
  attributesOfCss,
  characterCss,
  characterStyle,
  cssText,
  customAttributes,
  paragraphCss,
  paragraphStyle,
  pictureSize,
  tableGrid,
  TextWriter,
  toGlyphRecord,
} from '../../src/text/index.ts';
import { CAT, HASH, show } from './notation.ts';

describe('well-formed values', () => {
  test.each([
    { link: 'https://example.com/a?b=c' },
    { link: '../notes#top' },
    { color: '#f00a', backgroundColor: 'rgb(0 0 0 / 50%)', underlineColor: 'teal' },
    { fontFamily: 'ヒラギノ角ゴ ProN', fontSize: 10.5, kern: -1, script: 'sub' },
  ])('%j is kept', (attributes) => {
    expect(characterStyle(attributes)).toEqual(attributes);
  });

  test.each([
    { link: ' Java\tScript:alert(1)' },
    { link: 'data:text/html,x' },
    { color: 'red; position: fixed' },
    { color: 'url(picture.png)' },
    { fontFamily: '"></style>' },
    { fontSize: '12', bold: 'yes', script: 'up' },
    { block: 'h7', indent: 1.5, quote: 1e9, language: 'a b', cell: { table: 't' } },
    { toString: 1, constructor: 2 },
  ])('%j is not drawn', (attributes) => {
    expect({ ...characterStyle(attributes), ...paragraphStyle(attributes), ...characterCss(attributes) }).toEqual({});
  });

  test('every other name is custom', () => {
    expect(customAttributes({ bold: true, block: 'h1', mention: 7 })).toEqual({ mention: 7 });
  });

  test('a picture needs both sides, and a record is made whole', () => {
    expect([{ width: 3, height: 2 }, { width: 3 }, { width: -1, height: 2 }].map(pictureSize)).toEqual([
      { width: 3, height: 2 },
      undefined,
      undefined,
    ]);
    expect(toGlyphRecord({ ...CAT, contentIdentifier: 7, other: 1 })).toEqual({ ...CAT, contentIdentifier: '' });
  });
});

describe('CSS', () => {
  test('every valued attribute reads back', () => {
    const attributes = {
      color: 'red',
      backgroundColor: '#ff0',
      fontFamily: 'Gill Sans',
      fontSize: 10.5,
      kern: 1,
      baselineOffset: -2,
      underlineColor: 'blue',
      strikethroughColor: 'green',
    };
    const css = characterCss({ ...attributes, strikethrough: true });
    expect(css).toMatchObject({
      'font-family': '"Gill Sans"',
      'font-size': '10.5pt',
      'text-decoration-color': 'green',
    });
    expect(attributesOfCss(cssText(css))).toEqual(attributes);
  });

  test("other editors' spellings are read, and the rest is named", () => {
    const unknown = [];
    const css = "FONT-SIZE:16px; font-family: 'Times New Roman', serif; text-shadow: 0 0; letter-spacing: 1em;;";
    expect(attributesOfCss(css, (property) => unknown.push(property))).toEqual({
      fontSize: 12,
      fontFamily: 'Times New Roman',
    });
    expect(unknown).toEqual(['text-shadow', 'letter-spacing']);
  });

  test('paragraphs', () => {
    expect(paragraphCss({ align: 'center', paragraphSpacing: 6, firstLineIndent: -9, indent: 2 })).toEqual({
      'text-align': 'center',
      'margin-bottom': '6pt',
      'text-indent': '-9pt',
    });
  });
});

test('a writer keeps the normal form and puts each attribute in its scope', () => {
  const writer = new TextWriter().setParagraph({ block: 'h1', bold: true });
  writer
    .text('a', { bold: true, align: 'right' })
    .text('')
    .text('b\nc', { bold: true })
    .glyph(HASH, CAT)
    .glyph(HASH, CAT);
  const text = writer.finish();
  expect(show(text)).toBe('{block=h1}<bold>ab</>¶<bold>c</>◆◆');
  expect(text.paragraphs[1].spans).toHaveLength(3);
});

test('a table with a row and a column added apart has one empty cell', () => {
  const cell = (id) => ({
    attributes: { block: 'cell', cell: { table: 't', row: id[0], column: id[1] } },
    spans: [{ text: id, attributes: {} }],
  });
  const { cells } = tableGrid(['1a', '1c', '2a', '2b', '2b', '2c'].map(cell));
  expect(cells.map((row) => row.map((paragraphs) => paragraphs.map(({ spans }) => spans[0].text).join()))).toEqual([
    ['1a', '', '1c'],
    ['2a', '2b,2b', '2c'],
  ]);
});

test('a table that is nearly all holes becomes one column, with every paragraph in it', () => {
  const diagonal = Array.from({ length: 3000 }, (_, index) => ({
    attributes: { block: 'cell', cell: { table: 't', row: index, column: index } },
    spans: [],
  }));
  expect(tableGrid(diagonal).cells).toEqual(diagonal.map((paragraph) => [[paragraph]]));
  expect(tableGrid(diagonal.slice(0, 50)).columns).toHaveLength(50);
});
