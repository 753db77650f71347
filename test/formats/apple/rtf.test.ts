import { TextWriter } from '@glyphsync/protocol/text';
import { describe, expect, test } from 'vitest';
import { codes, FALLBACK, GENMOJI, lines, PICTURE, read, spans, whole, write } from '../../support/formats.js';
import { IMAGES } from '../../support/images.js';
import { sample } from '../../support/sample.js';

const { raw } = String;
const latin1 = (source) => new Uint8Array(Buffer.from(source, 'latin1'));
const imported = (body) => read('rtf', latin1(`{\\rtf1\\ansi ${body}}`));
const textOf = async (body) => (await imported(body)).text;
const cell = (row, column) => ({ block: 'cell', cell: { table: 't1', row: `r${row}`, column: `c${column}` } });

test.each([
  ['Windows-1252', raw`\'93caf\'e9\'94 \'80`, '“café” €'],
  ['unescaped bytes', 'caf\xe9 \x96', 'café –'],
  ['unescaped UTF-8', "caf\xc3\xa9 \\'e9", 'café é'],
  ['a code page', raw`\ansicpg1251 \'c4\'e0`, 'Да'],
  ['a long stretch in a code page', `\\ansicpg1250 ${'\xb3a'.repeat(40)}`, 'ła'.repeat(40)],
  ['DOS', raw`\pc \'82\'9b`, 'é¢'],
  ['Mac Roman', raw`\mac \'8e`, 'é'],
  ['the charset of a font', raw`{\fonttbl{\f1\fcharset161 A;}{\f2\fcharset136 B;}}{\f1\'e1}{\f2\'a4\'a4}\'e1`, 'α中á'],
  ['Korean', raw`{\fonttbl{\f0\fcharset129 A;}}\'c7\'d1`, '한'],
  ['a pair whose second byte is not escaped', "\\ansicpg932 \\'83\r\nA\\'95\\\\", 'ア表'],
  ['the Symbol font', raw`{\fonttbl{\f0\fcharset2 Symbol;}}a\'b3p\'b7`, 'α≥π•'],
  ['fallbacks of each length', "\\u233?{\\uc2\\u20013\\'d6\\'d0}\\u233 ex{\\uc0\\u233 y}", 'é中éxéy'],
  ['surrogates, signed or not', '\\u-10179?\\u-8704?\\uc0\\u55357 \\u56832 ', '😀😀'],
  ['the Unicode half of a pair of groups', '{\\upr{?}{\\*\\ud{\\u937?}}}', 'Ω'],
  ['named characters', raw`a\tab b\line\~\emdash\lquote\{\}\\`, 'a\tb\u2028\u00a0—‘{}\\'],
  ['past unknown words and groups', raw`a\new5 b{\*\new c{d}\bin2 }}}e{\info{\title f}}`, 'abe'],
  ['page breaks', raw`a\page b\par\page c\par`, 'a\nb\nc'],
])('reads %s', async (_, body, string) => {
  expect((await textOf(body)).string).toBe(string);
});

test.each([
  ['a byte-order mark', (source) => Buffer.from(`\ufeff${source}`)],
  ['UTF-16', (source) => Buffer.from(`\ufeff${source}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', (source) => Buffer.from(source, 'utf16le').swap16()],
  ['CRLF and padding', (source) => Buffer.from(`\r\n${source.replaceAll('\n', '\r\n')}\r\n\0`)],
  ['CR', (source) => Buffer.from(source.replaceAll('\n', '\r'))],
])('a file saved with %s reads as a clean one', async (_, save) => {
  const { bytes, source } = await write('rtf', sample);
  const { text, warnings } = await read(undefined, save(source.replaceAll('\\par\n', '\\\n')));
  expect([whole(text), warnings]).toEqual([whole((await read('rtf', bytes)).text), []]);
});

describe('styles', () => {
  test('end with their group, or at \\plain', async () => {
    expect(spans(await textOf(raw`{\b a{\i b}c}d\strike\fs21 e\plain f`))).toEqual([
      ['a', { bold: true }],
      ['b', { bold: true, italic: true }],
      ['c', { bold: true }],
      'd',
      ['e', { strikethrough: true, fontSize: 10.5 }],
      'f',
    ]);
  });

  test("take Word's highlights and Cocoa's colours", async () => {
    const table = raw`{\colortbl;\red255\green255\blue255;\red9\green9\blue9;\red0\green0\blue0;}`;
    expect(spans(await textOf(raw`${table}{\highlight2 a}{\chcbpat1 b}{\AppleHighlight-1 c}`))).toEqual([
      ['a', { backgroundColor: '#090909' }],
      ['b', { backgroundColor: '#ffffff' }],
      ['c', { backgroundColor: '#ffff00' }],
    ]);
    const expanded = raw`{\*\expandedcolortbl;;\cssrgb\c100000\c0\c0\c50000;\csgray\c0\cname textColor;}`;
    expect(spans(await textOf(raw`\cocoartf2822${table}${expanded}\cb2 a\cb1\cf3 b`))).toEqual([
      ['a', { backgroundColor: '#ff000080' }],
      'b',
    ]);
  });

  test.each([
    [raw` HYPERLINK "https://a.example/" \\l "top" \\o "a tip" `, 'https://a.example/#top'],
    [raw`HYPERLINK \\l "top"{\*\datafield 00d0c9}`, '#top'],
    [raw`{hyperlink \\o "tip" }{https://a.example/}`, 'https://a.example/'],
    [raw`HYPERLINK "C:\\\\My Files"`, 'C:\\My Files'],
    ['HYPERLINK "javascript:alert(1)"', undefined],
    ['INCLUDETEXT "/etc/hosts"', undefined],
  ])('the field %s links to %s', async (instruction, link) => {
    const text = await textOf(raw`{\field{\*\fldinst ${instruction}}{\fldrslt a}}`);
    expect(spans(text)).toEqual([link ? ['a', { link }] : 'a']);
  });

  test('our own attributes are checked like any others', async () => {
    const result = await imported(raw`{{\*\glyphsyncrun \{"link":"javascript:x","a":1\}}a}{{\*\glyphsyncrun [}b}`);
    expect([spans(result.text), codes(result)]).toEqual([[['a', { a: 1 }], 'b'], ['damaged-attributes']]);
  });
});

describe('blocks', () => {
  test("WordPad's lists", async () => {
    const body = raw`\pard{\pntext 4.\tab}{\*\pn\pnlvlbody\pnstart4\pndec{\pntxta.}}\fi-360\li720 a\par{\pntext 5.\tab}b\par
\pard{\pntext\'b7\tab}{\*\pn\pnlvlblt{\pntxtb\'b7}}\fi-360\li720 c\par\pard d\par`;
    expect(lines(await textOf(body))).toEqual([
      ['a', { block: 'number', start: 4 }],
      ['b', { block: 'number' }],
      ['c', { block: 'bullet' }],
      'd',
    ]);
  });

  test('a lettered list counts on past other paragraphs, until an override restarts it', async () => {
    const body = raw`{\*\listtable{\list{\listlevel\levelnfc4\levelstartat1}\listid7}}
{\*\listoverridetable{\listoverride\listid7\ls1}{\listoverride\listid7{\lfolevel\levelstartat5}\ls2}}
\ls1 a\par\pard x\par\ls1 b\par\ls2 e\par`;
    expect(lines(await textOf(body))).toEqual([
      ['a', { block: 'number' }],
      'x',
      ['b', { block: 'number', start: 2 }],
      ['e', { block: 'number', start: 5 }],
    ]);
  });

  test('a heading is known by its style, and keeps its number as text', async () => {
    const text = await textOf(raw`{\stylesheet{\s5\b Heading 2;}}\s5{\listtext 1.2\tab}Title\par`);
    expect(lines(text)).toEqual([['1.2 Title', { block: 'h2' }]]);
  });

  test('a table inside a table keeps its text', async () => {
    const nested = raw`\itap2 b\nestcell{\*\nesttableprops\trowd\nestrow}{\nonesttables\par}`;
    const result = await imported(raw`\trowd\cellx9\pard\intbl a\cell${nested}\itap1 c\cell\row\pard d\par`);
    expect(lines(result.text)).toEqual([['a', cell(1, 1)], ['b', cell(1, 2)], ['c', cell(1, 2)], 'd']);
    expect(codes(result)).toEqual(['flattened']);
  });
});

test.each([
  [raw`{\header x}{\footer \par}a`, 'a', 'A page header was left out.'],
  [raw`a{\*\annotation x}`, 'a', 'A comment was left out.'],
  [raw`a{\v x}`, 'a', 'Hidden text was left out.'],
  [raw`a{\deleted x\par}b`, 'ab', 'Text that a tracked change deletes was left out.'],
  [raw`\qc a{\footnote\pard{\chftn} x\par y}b`, 'a[x y]b', 'Footnotes were moved'],
  [raw`{\shp{\*\shpinst{\sp{\sn x}{\sv 1}}{\shptxt a}}{\shprslt a}}`, 'a', 'Shapes were left out'],
  [raw`{\object{\*\objdata 00}{\result a}}`, 'a', 'An embedded object'],
  [raw`{\pict\wmetafile8 0100}`, '[drawing]', 'The attachment "drawing" was replaced by its name.'],
  ['{{\\NeXTGraphic /etc/hosts \\width1 \\height1\n}\xac}', '[/etc/hosts]', 'Its file is missing.'],
  ['a} more {', 'a', 'What follows the closing brace'],
])('%s is reported', async (body, string, message) => {
  const { text, warnings } = await imported(body);
  expect([text.string, warnings.map((warning) => warning.message)]).toEqual([
    string,
    [expect.stringContaining(message)],
  ]);
});

describe('pictures', () => {
  const png = Buffer.from(IMAGES.png);

  test.each([
    ['hex', png.toString('hex').replace(/.{63}/g, '$& \r\n')],
    ['binary', `\\bin${png.length} ${png.toString('latin1')}`],
  ])('are read from %s, once, at their scaled size', async (_, data) => {
    const picture = raw`{\pict{\*\picprop x}\picscalex50\picwgoal960\pichgoal640\pngblip ${data}}`;
    const text = await textOf(raw`{\*\shppict${picture}}{\nonshppict{\pict\wmetafile8 01}}`);
    expect(spans(text)).toEqual([['\ufffc', { glyph: expect.any(String), width: 24, height: 32 }]]);
    expect([...text.glyphs.values()][0].imageContent).toEqual(IMAGES.png);
  });

  test('are converted if need be, while a glyph becomes its description', async () => {
    const text = new TextWriter().glyph(GENMOJI.hash, GENMOJI.glyph).glyph(PICTURE.hash, PICTURE.glyph, PICTURE.size);
    const exported = await write('rtf', text.finish());
    expect(codes(exported)).toEqual(['glyph-as-text', 'picture-not-for-apple', 'picture-converted']);
    const { string, glyphs } = (await read('rtf', exported.bytes)).text;
    expect([string, [...glyphs.values()][0].imageContent]).toEqual(['[a "blue" <disc> [round]]\ufffc', FALLBACK]);
  });
});

test.each([
  ['', 'it is empty (byte 0)'],
  ['plain text', 'it does not begin with {\\rtf (byte 0)'],
  ['{\\rtf1 {\\b cut', 'it is cut short: a group is never closed (byte 14)'],
  ['{\\rtf1 \\bin99 x}', 'it is cut short: a group is never closed (byte 16)'],
  ["{\\rtf1 \\'zz}", "\\' is not followed by two hex digits (byte 7)"],
  ["{\\rtf1\\ansicpg708 \\'e9}", 'its text is in code page 708 (byte 22)'],
  [`{\\rtf1 ${'{'.repeat(10_000)}`, 'it nests deeper than 10000 levels (byte 10007)'],
])('bad file %# is refused', async (source, message) => {
  await expect(read('rtf', source)).rejects.toThrow(`Cannot read rtf: ${message}`);
});

test('a long link over many runs is refused before it fills memory', async () => {
  const body = raw`{\field{\*\fldinst HYPERLINK ${'x'.repeat(2 ** 20)}}{\fldrslt ${'a\\par '.repeat(300)}}}`;
  await expect(imported(body)).rejects.toMatchObject({ code: 'over-limit' });
});

test('a million escaped characters are not too many', async () => {
  expect((await textOf('\\u28450?'.repeat(1_100_000))).length).toBe(1_100_000);
});

describe('a look that a document cannot hold', () => {
  const colors = raw`{\colortbl;\red255\green255\blue255;\red255\green0\blue0;}`;

  test.each([
    [raw`\scaps`, 'Capitals'],
    [raw`\outl`, 'Outline, shadow and relief effects'],
    [raw`\box\brdrs`, 'Paragraph borders'],
    [raw`\cbpat2`, 'Paragraph backgrounds'],
  ])('%s is reported, and its text kept', async (words, look) => {
    const { text, warnings } = await imported(`${colors}${words} a`);
    expect(text.string).toBe('a');
    expect(warnings).toEqual([{ code: 'unsupported-attribute', message: `${look} were left out; the text was kept.` }]);
  });

  test('is not reported where it is turned off, white, or only in the stylesheet', async () => {
    const body = raw`${colors}{\stylesheet{\s1\caps A;}}\caps0\outl0\cbpat0\cbpat1 a`;
    expect((await imported(body)).warnings).toEqual([]);
  });
});
