import { describe, expect, test } from 'vitest';
import { codes, lines, read, spans } from '../../support/formats.js';
import { drawnTable } from '../../support/tables.js';
import { IMAGES } from '../../support/images.js';
import { paragraph as p, run, set, style, wordFile } from './word-file.js';

const imported = (body, options) => read(undefined, wordFile(body, options));
const textOf = async (body, options) => (await imported(body, options)).text;

describe('character styles', () => {
  const theme = `<a:clrScheme><a:dk1><a:sysClr val="windowText" lastClr="000000"/></a:dk1><a:lt1><a:srgbClr val="FFFFFF"/></a:lt1>
    <a:accent1><a:srgbClr val="4472C4"/></a:accent1></a:clrScheme><a:majorFont><a:latin typeface="Aptos Display"/></a:majorFont>`;

  test('are inherited from the defaults, the paragraph and the character style, in that order', async () => {
    const styles = `<w:docDefaults><w:rPrDefault><w:rPr>${set('sz', 22)}</w:rPr></w:rPrDefault></w:docDefaults>
      ${style('paragraph', 'Base', `<w:rPr><w:i/>${set('color', 'FF0000')}</w:rPr>`)}
      ${style('paragraph', 'Note', `${set('basedOn', 'Base')}<w:rPr><w:b/></w:rPr>`)}
      ${style('character', 'Emphasis', '<w:rPr><w:i/></w:rPr>')}`;
    const content = run('a') + run('b', set('rStyle', 'Emphasis')) + run('c', set('b', 0) + set('color', 'auto'));
    expect(spans(await textOf(p(content, set('pStyle', 'Note')), { parts: { styles } }))).toEqual([
      ['a', { bold: true, italic: true, color: '#ff0000', fontSize: 11 }],
      ['b', { bold: true, color: '#ff0000', fontSize: 11 }],
      ['c', { italic: true, fontSize: 11 }],
    ]);
  });

  // The colours are those of Word's palette for its 2013 theme.
  test.each([
    ['<w:color w:val="123456" w:themeColor="accent1"/>', { color: '#4472c4' }],
    ['<w:color w:val="2F5496" w:themeColor="accent1" w:themeShade="BF"/>', { color: '#2f5496' }],
    ['<w:color w:val="000000" w:themeColor="text1" w:themeTint="80"/>', { color: '#7f7f7f' }],
    ['<w:shd w:val="clear" w:themeFill="background1" w:themeFillShade="D9"/>', { backgroundColor: '#d9d9d9' }],
    ['<w:rFonts w:ascii="Arial" w:asciiTheme="majorHAnsi"/>', { fontFamily: 'Aptos Display' }],
    [
      set('highlight', 'darkRed') + set('u', 'wave') + '<w:dstrike/>',
      { backgroundColor: '#800000', underline: true, strikethrough: true },
    ],
    [
      set('spacing', 30) + set('position', -6) + set('vertAlign', 'subscript'),
      { kern: 1.5, baselineOffset: -3, script: 'sub' },
    ],
    [`<w:rtl/><w:bCs/>${set('sz', 20)}${set('szCs', 28)}`, { bold: true, fontSize: 14 }],
  ])('%s', async (properties, attributes) => {
    expect(spans(await textOf(p(run('a', properties)), { parts: { theme } }))).toEqual([['a', attributes]]);
  });

  test('that are based on each other do not hang the reader', async () => {
    const styles =
      style('paragraph', 'A', `${set('basedOn', 'B')}<w:rPr><w:b/></w:rPr>`) +
      style('paragraph', 'B', set('basedOn', 'A'));
    expect(spans(await textOf(p('a', set('pStyle', 'A')), { parts: { styles } }))).toEqual([['a', { bold: true }]]);
  });
});

test("a paragraph's kind comes from its style's name, in any language, or from its outline level", async () => {
  const styles = [
    style('paragraph', 'berschrift2', '', 'heading 2'),
    style('paragraph', 'Mine', set('basedOn', 'berschrift2')),
    style('paragraph', 'Contents', `${set('basedOn', 'berschrift2')}<w:pPr>${set('outlineLvl', 9)}</w:pPr>`),
    style('paragraph', 'Titel', '', 'Title'),
    style('paragraph', 'Zitat', '<w:pPr><w:ind w:left="864"/></w:pPr>', 'Intense Quote'),
  ].join('');
  const body = ['berschrift2', 'Mine', 'Contents', 'Titel', 'Zitat'].map((id) => p(id, set('pStyle', id))).join('');
  const rest = p('outline', set('outlineLvl', 2)) + p('rtl', `<w:bidi/>${set('jc', 'end')}<w:ind w:start="72pt"/>`);
  expect(lines(await textOf(body + rest, { parts: { styles } }))).toEqual([
    ['berschrift2', { block: 'h2' }],
    ['Mine', { block: 'h2' }],
    'Contents',
    ['Titel', { block: 'h1' }],
    ['Zitat', { quote: 1 }],
    ['outline', { block: 'h3' }],
    ['rtl', { direction: 'rtl', align: 'left', indent: 2 }],
  ]);
});

describe('lists', () => {
  const level = (index, format, text, more = '') =>
    `<w:lvl w:ilvl="${index}">${set('start', 1)}${set('numFmt', format)}${set('lvlText', text)}${more}</w:lvl>`;
  const margin = (twips) => `<w:pPr><w:ind w:left="${twips}"/></w:pPr>`;
  const definitions = [
    level(0, 'decimal', '%1.') + level(1, 'decimal', '%2)'),
    level(0, 'upperRoman', 'Part %1') + level(1, 'lowerLetter', '%1.%2'),
    level(0, 'bullet', '-', margin(360)),
    level(0, 'bullet', '-', margin(720)),
  ];
  const list = (id, definition, more = '') =>
    `<w:num w:numId="${id}">${set('abstractNumId', definition)}${more}</w:num>`;
  const numbering =
    definitions.map((levels, id) => `<w:abstractNum w:abstractNumId="${id + 1}">${levels}</w:abstractNum>`).join('') +
    [1, 2, 3, 4].map((id) => list(id, id)).join('') +
    list(5, 1, `<w:lvlOverride w:ilvl="0">${set('startOverride', 1)}</w:lvlOverride>`) +
    list(6, 1);
  const numbered = (id, index = 0) => `<w:numPr>${set('ilvl', index)}${set('numId', id)}</w:numPr>`;
  const styles = style('paragraph', 'Step', `<w:pPr>${numbered(1)}</w:pPr>`);
  const listed = (...body) => imported(body.join(''), { parts: { numbering, styles } });
  const item = (attributes) => ({ block: 'number', ...attributes });

  test('nest, count on past other paragraphs, and restart', async () => {
    const result = await listed(
      p('1', numbered(1)),
      p('1.1', numbered(1, 1)),
      p('2', set('pStyle', 'Step')),
      p('2.1', numbered(1, 1)),
      p('none', set('pStyle', 'Step') + numbered(0)),
      p('3', numbered(6)),
      p('1 again', numbered(5)),
      p('2 again', numbered(5)),
    );
    expect(lines(result.text)).toEqual([
      ['1', item()],
      ['1.1', item({ indent: 1 })],
      ['2', item()],
      ['2.1', item({ indent: 1 })],
      'none',
      ['3', item({ start: 3 })],
      ['1 again', item({ start: 1 })],
      ['2 again', item()],
    ]);
    expect(result.warnings).toEqual([]);
  });

  test('nest by their margins too', async () => {
    const { text } = await listed(p('a', numbered(3)), p('b', numbered(4)), p('c', numbered(3)));
    expect(lines(text).map(([, { indent }]) => indent)).toEqual([undefined, 1, undefined]);
  });

  test('give a heading its number as text, and report markers that change', async () => {
    const heading = (text, index) => p(text, numbered(2, index) + set('outlineLvl', index));
    const result = await listed(heading('A', 0), heading('B', 0), heading('C', 1), p('item', numbered(2, 1)));
    expect([result.text.string, codes(result)]).toEqual(['Part I A\nPart II B\nII.a C\nitem', ['list-markers']]);
  });
});

describe('tables', () => {
  const cell = (text, properties = '') => `<w:tc><w:tcPr>${properties}</w:tcPr>${p(text)}</w:tc>`;
  const row = (properties, ...cells) => `<w:tr><w:trPr>${properties}</w:trPr>${cells.join('')}</w:tr>`;
  const grid = (text) => lines(text).map(([content, { cell }]) => `${cell.row}${cell.column} ${content}`.trim());

  test('keep each cell in its row and column', async () => {
    const result = await imported(`<w:tbl>
      ${row('<w:tblHeader/>', cell('a', set('gridSpan', 2)), cell('b', set('vMerge', 'restart')))}
      ${row('<w:del/>', cell('gone'))}
      <w:sdt><w:sdtContent>${row('', cell('c'), cell('d'), cell('', '<w:vMerge/>'))}</w:sdtContent></w:sdt>
      ${row(set('gridBefore', 2), cell('e'))}</w:tbl>`);
    expect(grid(result.text)).toEqual([
      'r1c1 a',
      'r1c2',
      'r1c3 b',
      'r2c1 c',
      'r2c2 d',
      'r2c3',
      'r3c1',
      'r3c2',
      'r3c3 e',
    ]);
    expect(drawnTable(result.text)).toBe('*a>2|*bv2;c|d;||e');
    expect(codes(result)).toEqual(['tracked-changes']);
  });

  test('inside a cell become its paragraphs', async () => {
    const inner = `<w:tbl>${row('', cell('a'), cell('b'))}</w:tbl><w:p/>`;
    const result = await imported(`<w:tbl>${row('', `<w:tc>${inner}</w:tc>`, cell('c'))}</w:tbl>`);
    expect([grid(result.text), codes(result)]).toEqual([['r1c1 a', 'r1c1 b', 'r1c2 c'], ['flattened']]);
  });

  test("take the header's look from their style, and white text keeps the colour behind it", async () => {
    const first = `<w:rPr><w:b/>${set('color', 'FFFFFF')}</w:rPr><w:tcPr><w:shd w:val="clear" w:fill="4472C4"/></w:tcPr>`;
    const styles = style('table', 'Blue', `<w:tblStylePr w:type="firstRow">${first}</w:tblStylePr>`);
    const table = `<w:tbl><w:tblPr>${set('tblStyle', 'Blue')}${set('tblLook', '04A0')}</w:tblPr>${row('', cell('a'))}${row('', cell('b'))}</w:tbl>`;
    expect(spans(await textOf(table, { parts: { styles } }))).toEqual([
      ['a', { bold: true, color: '#ffffff', backgroundColor: '#4472c4' }],
      'b',
    ]);
  });
});

const mark = (type, content = '') => `<w:r><w:fldChar w:fldCharType="${type}">${content}</w:fldChar></w:r>`;
const field = (instruction, result = '', data = '') =>
  `${mark('begin', data)}<w:r><w:instrText>${instruction}</w:instrText></w:r>${mark('separate')}${result}${mark('end')}`;

test('links come from relationships, anchors and fields', async () => {
  const styles = style('character', 'Hyperlink', `<w:rPr>${set('u', 'single')}</w:rPr>`);
  const content = `<w:hyperlink r:id="web" w:anchor="top">${run('a', set('rStyle', 'Hyperlink'))}</w:hyperlink>
    <w:hyperlink w:anchor="_Toc1">${run('b')}</w:hyperlink>${field('HYPERLINK "mailto:a@example.com"', run('c'))}${run('d')}
    <w:hyperlink r:id="script">${run('e')}</w:hyperlink>`;
  const links = [
    ['web', 'hyperlink', 'https://example.com/?a&amp;b'],
    ['script', 'hyperlink', 'javascript:alert(1)'],
  ];
  expect(spans(await textOf(p(content), { parts: { styles }, links }))).toEqual([
    ['a', { link: 'https://example.com/?a&b#top' }],
    ['b', { link: '#_Toc1' }],
    ['c', { link: 'mailto:a@example.com' }],
    'de',
  ]);
});

const drawing = (content, properties = '') =>
  `<w:r><w:drawing><wp:anchor><wp:extent cx="914400" cy="457200"/><wp:docPr id="1" ${properties}/><a:graphic>${content}</a:graphic></wp:anchor></w:drawing></w:r>`;
const picture = (reference) =>
  drawing(`<pic:pic><pic:blipFill><a:blip ${reference}/></pic:blipFill></pic:pic>`, 'descr="a disc"');
const PICTURES = {
  links: [
    ['inside', 'image', '/word/Media/a%20b.PNG'],
    ['outside', 'image', 'file:///picture.png'],
  ],
  files: { 'word/media/a b.png': IMAGES.png },
};

test('pictures keep their size and description, in both kinds of drawing', async () => {
  const old =
    '<w:r><w:pict><v:shape style="height:.5in;width:24pt"><v:imagedata r:id="inside"/></v:shape></w:pict></w:r>';
  const text = await textOf(p(picture('r:embed="inside"') + old), PICTURES);
  expect(spans(text).map(([, { width, height }]) => [width, height])).toEqual([
    [72, 36],
    [24, 36],
  ]);
  expect([...text.glyphs.values()]).toMatchObject([{ contentDescription: 'a disc', imageContent: IMAGES.png }]);
});

const box = `<w:txbxContent>${p('boxed')}</w:txbxContent>`;
const math = (text) => `<m:r><m:t>${text}</m:t></m:r>`;
const note = (kind, id) => `<w:r><w:${kind}Reference w:id="${id}"/></w:r>`;
const NOTES = {
  footnotes: `<w:footnote w:id="1">${p(`<w:r><w:footnoteRef/></w:r>${run(' One.')}`)}${p('Two.')}</w:footnote>`,
  endnotes: `<w:endnote w:id="1">${p(run('Loop') + note('endnote', 1))}</w:endnote>`,
};

test.each([
  [
    p(`${run('a')}<w:ins>${run('b')}</w:ins><w:del><w:r><w:delText>c</w:delText></w:r></w:del>`),
    'ab',
    ['tracked-changes'],
  ],
  [
    p(`<w:moveFrom>${run('x')}</w:moveFrom>${run('a')}`, '<w:rPr><w:del/></w:rPr>') +
      p(`<w:moveTo>${run('x')}</w:moveTo>`),
    'ax',
    ['tracked-changes'],
  ],
  [p(run('a') + note('footnote', 1) + run(' b')), 'a[One. Two.] b', ['flattened']],
  [p(note('endnote', 1)), '[Loop[]]', ['flattened', 'content-left-out']],
  [
    p(
      `${run('a')}<mc:AlternateContent><mc:Choice Requires="wps">${drawing(box)}</mc:Choice><mc:Fallback><w:pict>${box}</w:pict></mc:Fallback></mc:AlternateContent>${run('b')}`,
    ),
    'ab\nboxed',
    ['flattened'],
  ],
  [
    `<w:sdt><w:sdtPr>${set('alias', 'x')}</w:sdtPr><w:sdtContent>${p(`<w:sdt><w:sdtContent>${run('a')}</w:sdtContent></w:sdt>`)}</w:sdtContent></w:sdt>`,
    'a',
    [],
  ],
  [
    p(`<m:oMath>${math(3)}<m:f><m:num>${math(1)}</m:num><m:den>${math('x+1')}</m:den></m:f></m:oMath>`),
    '3 1/(x+1)',
    ['flattened'],
  ],
  [
    p(
      `${run('5 ')}<w:r><w:sym w:font="Symbol" w:char="F06D"/></w:r>${run('g ')}${run('W', '<w:rFonts w:ascii="Symbol"/>')}`,
    ),
    '5 μg Ω',
    [],
  ],
  [
    p(
      field('FORMCHECKBOX', '', '<w:ffData><w:checkBox><w:checked/></w:checkBox></w:ffData>') +
        field('SYMBOL 109 \\f Symbol'),
    ),
    '☑μ',
    [],
  ],
  [p(field('PAGE', run('7')) + field('AUTONUM')), '7', ['content-left-out']],
  [
    p('<w:r><w:t>a</w:t><w:tab/><w:br/><w:noBreakHyphen/><w:br w:type="page"/><w:t>b</w:t><w:br w:type="page"/></w:r>'),
    'a\t\u2028\u2011\u2028b',
    [],
  ],
  [p(`<w:r><w:ruby><w:rt>${run('kan')}</w:rt><w:rubyBase>${run('漢')}</w:rubyBase></w:ruby></w:r>`), '漢(kan)', []],
  [
    `<x:new xmlns:x="urn:x">${p(`<x:mark>${run('a')}</x:mark>`)}</x:new><x:other xmlns:x="urn:x">b</x:other>`,
    'a\nb',
    [],
  ],
  [p(run('a') + run('b', '<w:vanish/>')), 'a', ['content-left-out']],
  [p(drawing('<chart/>')) + '<w:altChunk r:id="page"/>', '', ['content-left-out', 'content-left-out']],
  [p(drawing('<shape/>')), '', ['content-left-out']],
  [p(picture('r:link="outside"')), '[a disc]', ['remote-image']],
  [p(picture('r:embed="lost"')), '[a disc]', ['missing-attachment']],
])('what a file shows is kept or reported (%#)', async (body, string, warnings) => {
  const result = await imported(body, { ...PICTURES, parts: NOTES });
  expect([result.text.string, codes(result)]).toEqual([string, warnings]);
});

test('a page header is reported only if it shows something', async () => {
  expect((await imported(p('a'), { parts: { header: p('Draft'), footer: p('') } })).warnings).toEqual([
    { code: 'content-left-out', message: 'A page header was left out.' },
  ]);
});

test.each([
  [
    'strict',
    (xml) =>
      xml.replace(/schemas\.openxmlformats\.org\/(wordprocessingml|officeDocument)\/2006/g, 'purl.oclc.org/ooxml/$1'),
  ],
  ['with other prefixes', (xml) => xml.replace(/\bw:|(?<=xmlns:)w=/g, (name) => `ns0${name[1]}`)],
  ['as UTF-16', (xml) => Buffer.from(`\ufeff${xml}`, 'utf16le')],
  ['with indented XML', (xml) => `\ufeff<?xml version="1.0"?>${xml}`.replaceAll('><', '>\r\n  <')],
])('a file saved %s reads the same', async (_, edit) => {
  expect(spans(await textOf(p(run('café ', '<w:b/>') + run('b')), { edit }))).toEqual([['café ', { bold: true }], 'b']);
});

describe('is refused', () => {
  const declaring = (entity) => ({
    edit: (xml) => (xml.includes('<w:body>') ? `<!DOCTYPE d [<!ENTITY e ${entity}>]>${xml}` : xml),
  });

  test.each([
    ['declares entities', () => wordFile(p('&e;'), declaring('SYSTEM "file:///secret.txt"'))],
    ['declares entities', () => wordFile(p('&e;'), declaring('"many"'))],
    ['its XML is damaged: unexpected close tag (line 1 of word/document.xml)', () => wordFile('<w:p>')],
    ['cut short', () => wordFile(p('a')).subarray(0, 200)],
    ['nests deeper than 256 levels', () => wordFile('<w:sdt>'.repeat(300))],
    ['limit of 2,000,000 elements', () => wordFile('<w:p/>'.repeat(2_000_000))],
  ])('if %s', async (cause, file) => {
    await expect(read(undefined, file())).rejects.toThrow(
      new RegExp(`^Cannot read docx: .*${cause.replace(/[()]/g, '\\$&')}`),
    );
  });
});
