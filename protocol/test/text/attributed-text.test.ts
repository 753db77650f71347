import { describe, expect, test } from 'vitest';
import { attributed, AttributedText, defineAttribute } from '../../src/text/index.ts';
import { CAT, cat, HASH, show } from './notation.ts';

const bold = attributed.style({ bold: true });
const italic = attributed.style({ italic: true });
const heading = attributed.style({ block: 'h1' });
const FAMILY = '👨‍👩‍👧';

const fox = attributed`The ${bold`fox`} jumped`;
const page = attributed.paragraphs(heading`Title`, attributed`Hi ${cat} ${bold`you`}`);
const textsOf = (segments) => [...segments].map(({ text }) => text);

describe('making', () => {
  test('every kind of line ending starts a paragraph', () => {
    expect(show(AttributedText.from('a\r\nb\rc\nd\u2028e', { align: 'right', bold: false }))).toBe(
      '{align=right}a¶{align=right}b¶{align=right}c¶{align=right}d\u2028e',
    );
  });

  test('the constructor says what to do with a string', () => {
    expect(() => new AttributedText('text')).toThrow(/AttributedText\.from/);
  });
});

describe('reading', () => {
  test('runs cover the text, and each glyph is its own', () => {
    expect(page.concat(cat, cat).runs()).toEqual([
      { range: [0, 9], attributes: {} },
      { range: [9, 1], attributes: { glyph: HASH } },
      { range: [10, 1], attributes: {} },
      { range: [11, 3], attributes: { bold: true } },
      { range: [14, 1], attributes: { glyph: HASH } },
      { range: [15, 1], attributes: { glyph: HASH } },
    ]);
    expect(new AttributedText().runs()).toEqual([]);
  });

  test('runs by one attribute ignore the others', () => {
    const text = attributed('a', bold('b', italic('c')), italic('d'));
    expect(text.runs('bold')).toEqual([
      { range: [0, 1], value: undefined },
      { range: [1, 2], value: true },
      { range: [3, 1], value: undefined },
    ]);
    expect(text.runs('constructor')).toEqual([{ range: [0, 4], value: undefined }]);
  });

  test('attributes and paragraphs are found by offset', () => {
    expect([10, 11, 13, 14].map((offset) => page.attributesAt(offset))).toEqual([
      {},
      { bold: true },
      { bold: true },
      {},
    ]);
    expect(page.paragraphAt(5)).toMatchObject({ range: [0, 5], attributes: { block: 'h1' } });
    expect(page.paragraphAt(6).range).toEqual([6, 8]);
    expect(() => page.attributesAt(15)).toThrow('The offset 15 is not in the text, whose length is 14');
  });

  test('graphemes have UTF-16 ranges', () => {
    const graphemes = [...attributed(FAMILY, '🇫🇷e\u0301', cat).graphemes()];
    expect(graphemes.map(({ range }) => range)).toEqual([
      [0, 8],
      [8, 4],
      [12, 2],
      [14, 1],
    ]);
  });

  test('words leave out spaces, punctuation and glyphs', () => {
    expect([...attributed`😀 Don't${cat}stop!\nnow`.words('en')]).toEqual([
      { range: [3, 5], text: "Don't" },
      { range: [9, 4], text: 'stop' },
      { range: [15, 3], text: 'now' },
    ]);
  });

  test('long text is segmented as if it were read whole', () => {
    const string = `${FAMILY}🇫🇷🇩🇪 can't 3.14 東京に行く `.repeat(150) + 'x'.repeat(3000) + `e${'\u0301'.repeat(2500)}!`;
    const whole = (granularity) => [...new Intl.Segmenter('en', { granularity }).segment(string)];
    const text = AttributedText.from(string);
    expect(textsOf(text.graphemes())).toEqual(whole('grapheme').map(({ segment }) => segment));
    expect(textsOf(text.words('en'))).toEqual(
      whole('word')
        .filter((word) => word.isWordLike)
        .map(({ segment }) => segment),
    );
  });

  test.each([
    [
      'every match, without overlap',
      'aaaaa',
      'aa',
      [
        [0, 2],
        [2, 2],
      ],
    ],
    ['a substring is not a pattern', 'a.b', '.', [[1, 1]]],
    ['nothing for an empty string', 'ab', '', []],
    [
      'a pattern needs no g flag',
      'Ab ab',
      /ab/i,
      [
        [0, 2],
        [3, 2],
      ],
    ],
    ['empty matches are skipped', 'abb', /b*/, [[1, 2]]],
    ['a match may cross paragraphs', 'a\nb', 'a\nb', [[0, 3]]],
    ['not one member of a family', `${FAMILY}👨`, '👨', [[8, 2]]],
    ['not a letter without its accent', 'e\u0301e', 'e', [[2, 1]]],
    [
      'a pattern takes whole graphemes',
      `${FAMILY}x`,
      /./,
      [
        [0, 8],
        [8, 1],
      ],
    ],
  ])('find: %s', (_, string, wanted, ranges) => {
    expect(AttributedText.from(string).find(wanted)).toEqual(ranges);
  });
});

describe('editing', () => {
  test.each([
    ['a slice keeps styles', () => fox.slice(5, 9), '<bold>ox</> j'],
    ['a slice takes a range', () => fox.slice([5, 4]), '<bold>ox</> j'],
    ['a slice counts from the end', () => fox.slice(-6, 99), 'jumped'],
    ['a slice keeps paragraph attributes', () => page.slice(3, 10), '{block=h1}le¶Hi ◆'],
    ['a slice never halves a pair', () => attributed`a😀b`.slice(2), '😀b'],
    ['joining merges equal styles', () => bold`a`.concat(bold`b`, 'c'), '<bold>ab</>c'],
    ["joining keeps the first paragraph's attributes", () => attributed`a`.concat(heading`b`), 'ab'],
    ['a blank paragraph takes those of what follows', () => attributed`a\n`.concat(heading`b`), 'a¶{block=h1}b'],
    ['a string takes the style that it replaces', () => fox.replace('fox j', 'cat b'), 'The <bold>cat b</>umped'],
    ['an inserted string continues the style before it', () => fox.replace([7, 0], 'y'), 'The <bold>foxy</> jumped'],
    ['or the style after it, at the start', () => bold`b`.replace([0, 0], 'a'), '<bold>ab</>'],
    [
      'attributed text keeps its own style',
      () => fox.replace('o', italic`i`),
      'The <bold>f</><italic>i</><bold>x</> jumped',
    ],
    ['a string in place of a glyph is no glyph', () => bold(cat).replace([0, 1], 'x'), '<bold>x</>'],
    [
      'a function sees each match',
      () => fox.replace(/[ou]/, (old) => italic(old)),
      'The <bold>f</><bold italic>o</><bold>x</> j<italic>u</>mped',
    ],
    ['a newline splits a paragraph into two alike', () => heading`ab`.replace([1, 0], '\n'), '{block=h1}a¶{block=h1}b'],
    ['deleting a newline joins', () => page.replace('\n', ''), '{block=h1}TitleHi ◆ <bold>you</>'],
    ['a deleted heading leaves no heading behind', () => page.replace('Title\n', ''), 'Hi ◆ <bold>you</>'],
    ['set replaces', () => fox.setAttributes({ italic: true }, [5, 3]), 'The <bold>f</><italic>ox </>jumped'],
    ['set leaves a glyph a glyph', () => bold(cat).setAttributes({}), '◆'],
    [
      'merge adds',
      () => fox.mergeAttributes({ italic: true }, [6, 2]),
      'The <bold>fo</><bold italic>x</><italic> </>jumped',
    ],
    ['merge removes with false', () => fox.mergeAttributes({ bold: false }), 'The fox jumped'],
    [
      'merge can keep what is there',
      () =>
        attributed.style({ color: 'red' })`a`
          .concat('b')
          .mergeAttributes({ color: 'blue' }, undefined, { keep: 'current' }),
      '<color=red>a</><color=blue>b</>',
    ],
    [
      'a paragraph attribute goes to the whole paragraph',
      () => page.mergeAttributes({ align: 'right' }, 'it'),
      '{align=right block=h1}Title¶Hi ◆ <bold>you</>',
    ],
    [
      'a range that ends with a newline ends there',
      () => attributed`a\nb`.mergeAttributes({ quote: 1 }, [0, 2]),
      '{quote=1}a¶b',
    ],
    [
      'the whole text includes an empty last paragraph',
      () => attributed`a\n`.mergeAttributes({ quote: 1 }),
      '{quote=1}a¶{quote=1}',
    ],
    ['remove takes both kinds', () => page.removeAttributes(['block', 'bold']), 'Title¶Hi ◆ you'],
    [
      'a paragraph can have custom attributes',
      () => page.setParagraphAttributes({ id: 7 }, [0, 0]),
      '{id=7}Title¶Hi ◆ <bold>you</>',
    ],
  ])('%s', (_, edit, wanted) => {
    expect(show(edit())).toBe(wanted);
  });

  test.each([
    [[3, 2], 'ends after the text, whose length is 4'],
    [[-1, 1], 'is not a location and a length'],
    [[0.5, 1], 'is not a location and a length'],
    [[0, 2], 'cuts a surrogate pair'],
  ])('the range %j is refused', (range, message) => {
    const text = attributed`a😀b`;
    expect(() => text.replace(range, '')).toThrow(message);
    expect(() => text.mergeAttributes({ bold: true }, range)).toThrow(message);
    expect(() => text.slice(range)).toThrow(message);
  });

  test('a paragraph of very many spans is cut in the right places', () => {
    const line = (word) =>
      AttributedText.join(Array.from({ length: 200 }, (_, at) => attributed`${bold`${at}`} ${word} `));
    const [before, after] = [line('cat'), line('horse')];
    expect(before.replace('cat', 'horse').equals(after)).toBe(true);
    const at = before.string.indexOf('150');
    expect(before.slice(at + 1, at + 6).equals(attributed`${bold`50`} ca`)).toBe(true);
    expect([at - 1, at, before.length].map((offset) => before.attributesAt(offset))).toEqual([{}, { bold: true }, {}]);
  });

  test('glyphs follow their characters, with their bytes', () => {
    const imageContent = new Uint8Array([1, 2, 3]);
    const loaded = attributed.glyph({ hash: HASH, glyph: { ...CAT, imageContent } });
    expect(page.slice(0, 5).glyphs.size).toBe(0);
    expect(fox.replace('fox', cat).glyphs).toEqual(new Map([[HASH, CAT]]));
    expect(cat.concat(loaded, cat).glyphs.get(HASH).imageContent).toBe(imageContent);
    expect(cat.equals(loaded)).toBe(true);
  });
});

test('equality sees text, both kinds of attribute and glyph records, but not the order of keys', () => {
  const of = (attributes) => AttributedText.from('a', attributes);
  expect(of({ bold: true, tag: { a: 1, b: [2] } }).equals(of({ tag: { b: [2], a: 1 }, bold: true }))).toBe(true);
  expect(of({ tag: [] }).equals(of({ tag: {} }))).toBe(false);
  expect(of({}).equals(of({ align: 'right' }))).toBe(false);
  expect(of({}).equals(attributed`b`)).toBe(false);
  expect(cat.equals(cat.withGlyphs(new Map([[HASH, { ...CAT, contentDescription: 'a dog' }]])))).toBe(false);
});

describe('a typed attribute', () => {
  const mention = defineAttribute('mention', (value) => typeof value?.id === 'number');

  test('is written, read and removed through its key', () => {
    const text = fox.mergeAttributes(mention.of({ id: 7 }), 'fox j');
    expect(text.runs(mention)[1]).toEqual({ range: [4, 5], value: { id: 7 } });
    expect(text.removeAttributes([mention]).equals(fox)).toBe(true);
  });

  test('reads a value of another shape as absent', () => {
    expect(mention.get({ mention: 'seven' })).toBeUndefined();
  });

  test.each(['bold', 'block', 'glyph'])('cannot be named %s', (name) => {
    expect(() => defineAttribute(name)).toThrow('is a built-in attribute');
  });
});
