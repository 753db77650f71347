// Expected values are read off each file's own source, or for archives off plistlib's dump of it.
import { readdirSync } from 'node:fs';
import { paragraphText } from '@glyphsync/protocol/text';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { corpusFile, corpusPath } from '../../support/corpus.js';
import { codes, lines, read, roundTrip, spans, whole } from '../../support/formats.js';

function load(name) {
  if (!name.startsWith('rtfd/')) return read(undefined, corpusFile(name));
  const files = readdirSync(corpusPath(name)).map((file) => [file, corpusFile(`${name}/${file}`)]);
  return read(undefined, zipSync({ [name]: Object.fromEntries(files) }));
}

const font = (fontFamily, fontSize) => ({ fontFamily, fontSize });
const [bold, italic, underline, strikethrough] = ['bold', 'italic', 'underline', 'strikethrough'].map((name) => ({
  [name]: true,
}));
const item = (block, indent) => ({ block, indent });
const cell = (row, column) => ({ block: 'cell', cell: { table: 't1', row, column } });
const wcagLink = (link) => ({
  ...font('Times New Roman', 16),
  ...underline,
  color: '#0000e9',
  underlineColor: '#0000e9',
  link,
});
const numbered = [
  ['1', { Font: 'Helvetica', Size: 123 }],
  ['2345', { Font: 'Times', Size: 456 }],
  ['67', { Font: 'Helvetica', Size: 123 }],
  ['9', {}],
];

/** By file: the start of a span, its attributes, and those of its paragraph if it has any. */
const EXPECTED = {
  'rtf/cocoa-102-mac-roman-faces.rtf': [
    ['Normal text', {}],
    ['color', { color: '#ffffff' }],
    ['bold&italics', { ...bold, ...italic }],
    ['bold-off', { ...italic, ...underline }],
    ['font-geneva', { ...underline, ...font('Geneva') }],
  ],
  'rtf/cocoa-2761-hex-escapes.rtf': [
    ['เ', font('Thonburi', 96)],
    [' ü ', { fontSize: 96 }],
  ],
  'rtf/cocoa-2867-links.rtf': [
    ['netnewswire.com', { ...bold, ...font('Lucida Grande', 14), color: '#007aff', link: 'https://netnewswire.com/' }],
  ],
  'rtf/cocoa-background-colour.rtf': [
    ['Growl és el sistema de notificació', { ...font('Monaco'), backgroundColor: '#ffffff' }],
  ],
  'rtf/cocoa-chinese-link.rtf': [
    ['允许', { ...bold, ...font('Heiti SC') }],
    ['常规设置', { ...font('Heiti SC'), link: 'growl://preferences/general' }],
  ],
  'rtf/cocoa-cp10001-mac-japanese.rtf': [
    ['お読みください', { ...bold, ...font('Hiragino Kaku Gothic Pro', 25) }, item('bullet')],
  ],
  'rtf/cocoa-cp10007-mac-cyrillic.rtf': [['Комманда разработчиков', font('Lucida Grande', 18)]],
  'rtf/cocoa-cp950.rtf': [
    ['Test Text', font('Lucida Grande', 18), { paragraphSpacing: 6 }],
    ['Copyright © 2004', font('Lucida Grande')],
  ],
  'rtf/cocoa-hyperlink.rtf': [
    ['github', { link: 'http://github.com/joshy/striprtf' }],
    [' (real)', {}],
  ],
  'rtf/cocoa-line-breaks.rtf': [
    ['A', {}],
    ['B', {}],
    ['C', {}],
  ],
  'rtf/cocoa-list-japanese.rtf': [
    ['Growl ', {}, item('bullet')],
    ['その他にも', font('Hiragino Kaku Gothic ProN'), item('bullet')],
  ],
  'rtf/cocoa-list-spanish.rtf': [
    ['Ahora Growl', {}, item('bullet')],
    ['Y mucho más…', {}, item('bullet')],
  ],
  'rtf/cocoa-mixed-styles-link-cjk.rtf': [
    ['nter', { ...bold, fontSize: 16 }, { align: 'center' }],
    ['Link to Apple', { fontSize: 16, link: "http://google.com/?a=%22b'" }],
    ['Lower', { ...font('Arial', 11), baselineOffset: -1 }, { align: 'justify', paragraphSpacing: 14 }],
  ],
  'rtf/cocoa-nested-lists-links.rtf': [
    ['Bindings', bold, item('bullet')],
    ['BeepHammer', {}, item('bullet', 1)],
    ['Growl.app is not installed', {}, item('number', 1)],
    ["Growl's Mist", {}, item('bullet', 2)],
  ],
  'rtf/cocoa-super-subscript.rtf': [
    ['super', { script: 'super' }],
    ['sub', { script: 'sub' }],
    [' and normal', {}],
  ],
  'rtf/cocoa-table-pages.rtf': [
    ['Header B', { ...font('Helvetica Neue', 10), color: '#000000' }, cell('r1', 'c2')],
    [
      'C3',
      { ...font('Helvetica Neue', 10), color: '#000000' },
      { ...cell('r4', 'c3'), 'glyphsync:cellColor': '#efefef' },
    ],
    ['Hier steht wieder', { ...font('Helvetica Neue', 11), color: '#000000' }],
  ],
  'rtf/cocoa-underline-strike-colours.rtf': [
    [
      'Red Double',
      { ...underline, ...strikethrough, fontSize: 16, underlineColor: '#800080', strikethroughColor: '#ff0000' },
    ],
    ['Purple', { fontSize: 16, color: '#fb00ff' }],
  ],
  'rtf/cocoa-unicode-escapes.rtf': [['≤', font('Arial', 9)]],
  'rtf/word-headings.rtf': [
    ['Heading 1', { ...font('Calibri Light', 16), color: '#2f5496' }, { block: 'h1' }],
    ['Heading 3', { ...font('Calibri Light', 12), color: '#1f3763' }, { block: 'h3' }],
    ['Paragraph', font('Calibri', 11), { paragraphSpacing: 8 }],
  ],
  'rtf/word-lists.rtf': [
    ['three', font('Times New Roman'), item('number')],
    ['first', font('Times New Roman'), item('bullet')],
    ['aa', font('Times New Roman'), item('bullet', 2)],
    ['b', font('Times New Roman'), item('number', 1)],
  ],
  'rtf/wordpad-hyperlink.rtf': [
    [
      'pro',
      {
        ...bold,
        ...italic,
        ...underline,
        ...font('Calibri', 11),
        color: '#0000ff',
        link: 'https://github.com/tbluemel/rtf.js',
      },
      { align: 'center', paragraphSpacing: 10 },
    ],
  ],
  'rtf/wordpad-surrogates-gothic.rtf': [['𐌲𐌿𐍄𐌹𐍃𐌺', font('Arial', 10)]],
  'rtfd/hush-link-png.rtfd': [
    [
      'the hush spot',
      { ...font('Arial'), color: '#666666', link: 'http://danielchoi.com/software/hush.html' },
      { align: 'center' },
    ],
  ],
  'flat-rtfd/styled-text-1.rtfd': [
    [
      'SC 2.4.11 Focus Not Obscured (Minimum) (Level AA)',
      wcagLink('https://www.w3.org/TR/WCAG22/#focus-not-obscured-minimum'),
    ],
  ],
  'flat-rtfd/styled-text-2.rtfd': [
    [
      'Understanding SC 2.4.12 Focus Not Obscured (Enhanced) (Level AA)',
      wcagLink('https://www.w3.org/WAI/WCAG22/Understanding/focus-not-obscured-enhanced.html'),
    ],
  ],
  'flat-rtfd/wrapper-tree-subdir-symlink.bin': [['hi', {}]],
  'keyed-archive/four-runs-paragraph-colour.bplist': [
    ['★', { ...font('Heiti SC'), color: '#ffffffcc' }, { align: 'right' }],
    ['24.32m', { ...font('Avenir Next'), color: '#ffffffcc' }, { align: 'right' }],
  ],
  'keyed-archive/macos1014-attributed.bplist': numbered,
  'keyed-archive/macos1014-mutable.bplist': numbered,
  'keyed-archive/single-run-centred.bplist': [
    ['Today', { ...font('Avenir Next', 17), color: '#ffffff' }, { align: 'center' }],
  ],
  'codable-json/markdown-runs-table.json': [
    ['Some', bold],
    ['formatted', italic],
    ['link to Automerge', { link: 'https:\\/\\/automerge.org\\/' }],
  ],
};

test.each(Object.entries(EXPECTED))(
  '%s has its styles, and keeps them in every Apple format',
  async (name, expected) => {
    const { text, warnings } = await load(name);
    const found = text.paragraphs.flatMap((paragraph) => paragraph.spans.map((span) => ({ span, paragraph })));
    for (const [start, attributes, paragraphAttributes = {}] of expected) {
      const { span, paragraph } = found.find((one) => one.span.text.startsWith(start)) ?? {};
      expect([start, span?.attributes, paragraph?.attributes]).toEqual([start, attributes, paragraphAttributes]);
    }
    expect(warnings).toEqual([]);
    for (const format of ['rtfd', 'archive', 'codable'])
      expect(whole(await roundTrip(format, text))).toEqual(whole(text));
  },
);

test.each([
  [
    'growl-four-pngs',
    {
      'growlFlowDiag.png': [6200, 5960],
      'prefpaneGeneralTab.png': [8000, 6660],
      'prefpaneAppsTab.png': [8000, 6680],
      'prefpaneDisplayTab.png': [8000, 6620],
    },
  ],
  ['hush-link-png', { 'credits_rect.png': [5480, 1320] }],
  ['ryder-jpeg-only', { 'mutiny.jpg': [5120, 6600] }],
])('%s has its pictures at their sizes in twips', async (name, pictures) => {
  const { text } = await load(`rtfd/${name}.rtfd`);
  const shown = spans(text)
    .filter(([content]) => content === '\ufffc')
    .map(([, attributes]) => attributes);
  expect(shown.map(({ width, height }) => [width * 20, height * 20])).toEqual(Object.values(pictures));
  Object.keys(pictures).forEach((file, index) => {
    expect(
      Buffer.compare(text.glyphs.get(shown[index].glyph).imageContent, corpusFile(`rtfd/${name}.rtfd/${file}`)),
    ).toBe(0);
  });
  expect(text.string).not.toContain('¬');
});

test('an attachment that holds no image is reported', async () => {
  const result = await load('flat-rtfd/macos26-text-with-attachment.rtfd');
  expect([result.text.string, codes(result)]).toEqual(['A[pic.png]B', ['unreadable-image']]);
});

test.each(['named-directory', 'single-file'])('the file wrapper %s is no document', async (name) => {
  await expect(load(`flat-rtfd/wrapper-${name}.bin`)).rejects.toThrow('Cannot read rtfd: it holds no TXT.rtf');
});

test("Swift's runs become the blocks of the Markdown that they were parsed from", async () => {
  const { text } = await load('codable-json/markdown-runs-table.json');
  expect(lines(text)).toEqual([
    ['An example markdown file', { block: 'h1' }],
    'With some basic text in it. Some of which is formatted. And includes a link to Automerge.',
    'Bullet items:',
    ...['one', 'two', 'three'].map((line) => [line, { block: 'bullet' }]),
    'Numbered List:',
    ...['Alpha', 'Beta', 'Delta'].map((line) => [line, { block: 'number' }]),
  ]);
});

test.each([
  ['rtf/cocoa-line-breaks.rtf', ['A', 'B', 'C', '']],
  ['rtf/word-headings.rtf', ['Heading 1', 'Heading 2', 'Heading 3', 'Paragraph']],
  ['keyed-archive/four-runs-paragraph-colour.bplist', [' ★ 24.32m']],
  ['keyed-archive/macos1014-attributed.bplist', ['0123456789']],
  ['keyed-archive/macos1014-mutable.bplist', ['0123456789']],
])('%s has exactly its paragraphs', async (name, paragraphs) => {
  expect((await load(name)).text.paragraphs.map(paragraphText)).toEqual(paragraphs);
});
