// Every expected value was read from the file's own markup.
import { readdirSync } from 'node:fs';
import { importText } from '@glyphsync/protocol/formats';
import { paragraphText } from '@glyphsync/protocol/text';
import { expect, test } from 'vitest';
import { corpusFile, corpusPath } from '../support/corpus.js';
import { codes, lines, spans } from '../support/formats.js';

const ARIAL = { fontFamily: 'Arial', fontSize: 11 };

/** The attributes of the first span that holds `part`. */
const styleOf = (text, part) =>
  text.paragraphs.flatMap(({ spans }) => spans).find((span) => span.text.includes(part)).attributes;
const blockOf = (text, start) =>
  text.paragraphs.find((paragraph) => paragraphText(paragraph).startsWith(start)).attributes;
const having = (text, name) => spans(text).flatMap((span) => (span[1]?.[name] ? [span[0]] : []));

const MARKERS = { bullet: '-', number: '#', check: '[]' };
const items = (text) =>
  lines(text)
    .filter((line) => MARKERS[line[1]?.block])
    .map(
      ([words, { block, indent = 0, checked }]) => `${'  '.repeat(indent)}${checked ? '[x]' : MARKERS[block]} ${words}`,
    );

function rows(text) {
  const byRow = new Map();
  for (const [words, { cell }] of lines(text).filter((line) => line[1]?.cell)) {
    byRow.set(cell.row, [...(byRow.get(cell.row) ?? []), words]);
  }
  return [...byRow.values()];
}

const googleList = (marker, other, kind, last) => [
  `${marker} This is`,
  `${marker} A ${kind}`,
  `${marker} List of stuff.`,
  `  ${marker} With`,
  `  ${marker} Subitems`,
  `    ${marker} And`,
  `    ${marker} Sub-subitems`,
  `      ${other} ${last}`,
  `${marker} This item has line breaks.\u2028Here is a second line.`,
];

const GOOGLE_LISTS = [
  ...googleList('-', '#', 'bulleted', 'But numbered not bulleted!'),
  ...googleList('#', '-', 'numbered', 'But bulleted not numbered!'),
];

const WORD_LIST = [
  '- Nested List A',
  '  - Nested Lists A1',
  '    # Nested Lists A1a',
  '    # Nested Lists A1b',
  '  - Nested Lists A2',
  '    - Nested Lists A2a',
  '    - Nested Lists A2b',
  '  - Nested Lists A3',
  '- Nested Lists B',
  '  - Nested \tLists B1',
  '    - Nested Lists B1a',
  '    - Nested Lists B1b',
  '  - Nested Lists B2',
  '- Nested Lists C',
];

const CHECKS = {
  'apple-cocoa-writer-spaces'({ text }) {
    expect(spans(text)).toEqual([['many     spaces', { fontFamily: 'Helvetica', fontSize: 12 }]]);
  },
  'chrome-copy-inline-image'(result) {
    expect(spans(result.text)).toEqual([['lorem  ipsum', { fontFamily: 'Times New Roman' }]]);
    expect(codes(result)).toEqual(['remote-image']);
  },
  'chrome-copy-whitespace'({ text }) {
    expect(text.string).toBe('Jeg har strong og bold og italic og emphasis og greier og greier. ');
    expect([having(text, 'bold'), having(text, 'italic')]).toEqual([
      ['strong', 'bold'],
      ['italic', 'emphasis'],
    ]);
  },
  'gdocs-copy-code-blocks'({ text }) {
    expect(lines(text)).toContain(
      'That are monospaced,\u2028Whether multi-paragraph or not,\u2028Are turned into code blocks.',
    );
    expect(lines(text)).toContain('  doSomething(someList[i]);');
    expect(styleOf(text, 'const')).toEqual({ code: true, fontFamily: 'Roboto Mono', fontSize: 11, color: '#1967d2' });
  },
  'gdocs-copy-firefox'({ text, warnings }) {
    expect(spans(text)[0]).toEqual(['Lorem:', { ...ARIAL, bold: true }]);
    expect(items(text)).toHaveLength(18);
    expect(items(text).filter((item) => item.includes('[] '))).toHaveLength(10);
    expect([text.glyphs.size, warnings]).toEqual([0, []]);
  },
  'gdocs-copy-inline-formatting'({ text }) {
    expect(lines(text)[2]).toBe(
      'This is bold and italic or just italic. Or underlined, struck through, or linked (to GitHub).',
    );
    expect(having(text, 'bold')).toEqual(['is bold ', 'and italic']);
    expect(having(text, 'italic')).toEqual(['and italic', ' or just italic']);
    expect(styleOf(text, 'struck')).toEqual({ ...ARIAL, strikethrough: true });
    expect(styleOf(text, 'underlined')).toEqual({ ...ARIAL, underline: true });
    expect(styleOf(text, 'linked').link).toBe('https://github.com/');
    expect([styleOf(text, 'superscript').script, styleOf(text, 'subscript').script]).toEqual(['super', 'sub']);
  },
  'gdocs-copy-lists'({ text }) {
    expect(items(text)).toEqual([...GOOGLE_LISTS, '[x] This is', '[] A checklist.']);
    expect(having(text, 'bold')).toEqual([]);
  },
  'gdocs-copy-suggestions'({ text }) {
    expect(lines(text)[2]).toBe('This tests some suggested changes that overlap formatting boundaries.');
    expect(having(text, 'bold')).toEqual(['suggested changes']);
  },
  'gdocs-copy-tables'({ text }) {
    expect(rows(text)).toEqual([
      ['Column', 'Headings', 'Go', 'Here', 'And Here'],
      ['Textual', '53', 'Right', 'This', 'How about'],
      ['Column', '23', 'Aligned', 'Aligns', 'some'],
      ['Values', '1120', '5000', 'To center', '🤷 emoji ❓'],
    ]);
    expect([blockOf(text, 'Go').align, blockOf(text, 'Here').align]).toEqual(['right', 'center']);
  },
  'gdocs-export-lists'({ text }) {
    expect(items(text)).toEqual([...GOOGLE_LISTS, '- This is', '- A checklist.']);
    expect(lines(text).slice(0, 3)).toEqual(['This is a test of lists.', '', 'A bulleted list:']);
    expect(having(text, 'strikethrough')).toEqual(['This is']);
  },
  'github-issue-list'({ text }) {
    expect(lines(text).slice(0, 3)).toEqual([
      '☐',
      'The preview API seems broken bug/major',
      '#783 opened 3 hours ago by user-one',
    ]);
    expect(styleOf(text, 'preview')).toEqual({ link: '/sanity-io/sanity-priv/issues/783' });
    expect(styleOf(text, 'bug/major').backgroundColor).toBe('#fbca04');
  },
  'libreoffice-annotated-text'({ text }) {
    const link = 'https://en.wikipedia.org/wiki/United_States_Senate_election_in_Illinois,_2004';
    expect(spans(text)).toEqual(['X', ['X', { link }], 'X']);
  },
  'libreoffice-two-paragraphs'({ text }) {
    expect(lines(text)).toEqual(['AAA', 'BBB']);
  },
  'notion-export-formatting'({ text }) {
    expect(lines(text)[0]).toEqual(['Formatting Tests', { block: 'h1' }]);
    expect(lines(text)).toContain(
      'A text block, equal to a single paragraph but with a\u2028forced linebreak and \u2028text-formatting here.',
    );
    expect(items(text)).toEqual(expect.arrayContaining(['  - Level 2 list-item', '    - Level 3 list-item, again']));
    expect(blockOf(text, 'A further-indented')).toEqual({ indent: 2 });
    expect(blockOf(text, 'And more math')).toEqual({ quote: 5 });
    expect(styleOf(text, 'and again right here')).toEqual({ bold: true, strikethrough: true });
    expect(styleOf(text, 'A Highlighted Heading')).toEqual({ color: '#c14c8a', backgroundColor: '#fbf3db' });
    expect(spans(text)).toContainEqual(['f(x)=e^z', { code: true }]);
    expect(text.string).not.toMatch(/@import|\ufeff/);
  },
  'slack-line-breaks'({ text }) {
    const link = 'https://www.youtube.com/watch?v=Y2Hez3QWc_I&feature=youtu.be';
    expect(lines(text)).toHaveLength(4);
    expect(lines(text)[2]).toBe('¡Comienza en breve!');
    // Slack's dark theme stays behind.
    expect(styleOf(text, '¿Sabían')).toEqual({ fontFamily: 'Slack-Lato', fontSize: 11.25 });
    expect(styleOf(text, 'youtube').link).toBe(link);
  },
  'word-desktop-long-guide'({ text }) {
    const headings = lines(text).filter((line) => line[1]?.block === 'h2');
    expect(headings[0][0]).toBe('1. Create a new App SDK app');
    expect(headings.length + items(text).length).toBe(19);
    expect(items(text)[0]).toBe('- John Doe added initial draft');
    expect(styleOf(text, 'John Doe').link).toBe('mailto:john.doe@example.com');
    expect(styleOf(text, '[DRAFT]')).toMatchObject({ bold: true, color: 'red' });
    expect(new Set(lines(text).flatMap((line) => line[1]?.cell?.table ?? [])).size).toBe(4);
    expect(text.string).not.toMatch(/●|\u00a0\u00a0/);
  },
  'word-desktop-nested-lists'({ text }) {
    expect(items(text)).toEqual(WORD_LIST);
    expect(lines(text)).toHaveLength(WORD_LIST.length);
  },
  'word-desktop-reference'({ text }) {
    expect(lines(text).slice(2, 8)).toEqual(
      [1, 2, 3, 4, 5, 6].map((level) => [`Heading ${level}`, { block: `h${level}` }]),
    );
    expect(styleOf(text, 'Bold italics underline')).toEqual({ bold: true, italic: true, underline: true });
    expect(having(text, 'script')).toEqual(['2 ', '2 ']);
    expect(items(text)).toEqual(WORD_LIST);
    expect(blockOf(text, 'This is a quote')).toEqual({ quote: 1 });
    expect(rows(text)).toEqual([]);
  },
  'word-desktop-table'({ text }) {
    expect(rows(text)).toEqual([['foo', 'bar']]);
    expect([blockOf(text, 'foo').align, styleOf(text, 'foo').fontFamily]).toEqual(['right', 'Aptos']);
  },
  'word-desktop-vml-shapes'(result) {
    expect(lines(result.text)).toEqual([
      '[landscape-870x260.jpg]',
      expect.stringMatching(/^Lorem ipsum.* ut tellus\.$/),
      '[dog-300x300.jpeg]',
    ]);
    expect(codes(result)).toEqual(['remote-image', 'remote-image']);
  },
  'word-online-table-first-row-pinned'({ text }) {
    expect(rows(text)).toEqual([
      ['Field A', 'Field B'],
      ['Value 1 A', 'Value 1 B'],
      ['Value 2 A', 'Value 2 B'],
    ]);
  },
  'word-online-table-transposed'({ text }) {
    expect(rows(text)).toEqual(['a', 'b', 'c'].map((letter) => [`Field ${letter}`, `Value ${letter}`]));
  },
};

test.each(readdirSync(corpusPath('html')))('%s', async (fileName) => {
  const result = await importText(corpusFile(`html/${fileName}`));
  expect(result.format.name).toBe('html');
  CHECKS[fileName.replace('.html', '')](result);
});
