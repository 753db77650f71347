// What a file shows is in the document, or in a warning.
import { describe, expect, test } from 'vitest';
import { codes, lines, read } from '../support/formats.js';
import { drawnTable } from '../support/tables.js';

const { raw } = String;

/** Raised and lowered text is written ^{…} and _{…}. */
const shown = ({ paragraphs }) =>
  paragraphs
    .map(({ spans }) =>
      spans
        .map(({ text, attributes: { script } }) => (script ? `${script === 'sub' ? '_' : '^'}{${text}}` : text))
        .join(''),
    )
    .join('\n');

const grid = ({ paragraphs }) =>
  paragraphs.map(({ attributes: { cell }, spans }) => `${cell.row}${cell.column} ${spans[0]?.text ?? ''}`.trim());

describe('RTF', () => {
  const FONTS = raw`{\fonttbl{\f0 Helvetica;}{\f1\fcharset2 Symbol;}{\f2\fcharset2 Wingdings;}}`;
  const imported = (body) => read('rtf', raw`{\rtf1\ansi${FONTS}${body}}`);
  const field = (instruction, result = '') => raw`{\field{\*\fldinst ${instruction}}{\fldrslt${result}}}`;
  const form = (name, state) => field(raw`${name} {\*\formfield{${state}}}`);

  test.each([
    [`5 ${field(raw`SYMBOL 109 \\f "Symbol" \\s 12`, raw`\f1\fs24`)}g`, '5 μg', []],
    [field(raw`SYMBOL 252 \\f "Wingdings"`) + field('SYMBOL 0x80') + field(raw`SYMBOL 8594 \\u`), '✓€→', []],
    [field(raw`SYMBOL 109 \\f "Symbol"`, raw`\f1 m`), 'μ', []],
    [raw`{\f1\'e5\'f2 ${'\\'}u-3987?}{\f2 J}`, '∑∫ μ☺', []],
    [form('FORMCHECKBOX', raw`\fftype1\ffres1\ffdefres0`) + form('FORMCHECKBOX', raw`\ffres0\ffdefres1`), '☑☐', []],
    [form('FORMCHECKBOX', raw`\ffres25\ffdefres1`), '☑', []],
    [form('FORMDROPDOWN', raw`\ffres1{\*\ffname x}{\*\ffl Tea}{\*\ffl Coffee}`), 'Coffee', []],
    [field('MACROBUTTON NoMacro [Your name]'), '[Your name]', []],
    [field(raw`EQ \\f(1,2)`) + field(raw`EQ \\r(x+1)`), '1/2√(x+1)', ['flattened']],
    [field(raw`EQ \\* jc2 \\o\\ad(\\s\\up 9(kan),X)`), 'X(kan)', ['flattened']],
    [field('DATE', ' today') + field('XE "index"'), 'today', []],
    [field('AUTONUM'), '', ['content-left-out']],
    [raw`a\chdate`, 'a', ['content-left-out']],
    [raw`a{\*\novelty b}{\*\empty\x1}{\*\bkmkstart c}`, 'a', ['content-left-out']],
    [raw`{\*\do\dobxpage\dptxbx{\dptxbxtext boxed}}`, 'boxed', ['flattened']],
    [
      raw`{\mmath{\*\moMath{\mr 3}{\mf{\mfPr{\mctrlPr\f0}}{\mnum{\f0{\mr\msty2 1}}}{\mden{\mr 2}}}
{\md{\mdPr{\mbegChr [}{\mendChr ]}}{\me{\msSup{\me{\mr x}}{\msup{\mr 2}}}}}}{\mmathPict{\pict\wmetafile8 01}}}`,
      '3 1/2[x^{2}]',
      ['flattened'],
    ],
    [
      raw`\trowd\cellx9\intbl\itap2{\*\nesttableprops\trowd\cellx3 Ana\nestcell\nestrow}b\cell\row`,
      'Ana\nb',
      ['flattened'],
    ],
    [raw`${'{\\lang1033 '.repeat(2714)}Dear Ana${'}'.repeat(2714)}`, 'Dear Ana', []],
  ])('case %#', async (body, expected, warnings) => {
    const result = await imported(body);
    expect([shown(result.text), codes(result)]).toEqual([expected, warnings]);
  });

  test.each(['ulthldash', 'ulthdashd', 'ulthdashdd', 'ulhair'])('\\%s underlines', async (word) => {
    expect((await imported(`\\${word} a`)).text.attributesAt(0)).toEqual({ underline: true });
  });

  const list = (format, number) => raw`{\*\listtable{\list{\listlevel\levelnfc${format}\levelstartat1}\listid1}}
{\listoverridetable{\listoverride\listid1\ls${number}}}`;

  test('list 0 holds only the paragraphs that name it', async () => {
    const { text } = await imported(raw`${list(0, 0)}\pard a\par\pard\ls0 b\par\pard c\par`);
    expect(lines(text)).toEqual(['a', ['b', { block: 'number' }], 'c']);
  });

  test('a paragraph without a marker goes on with its item', async () => {
    const { text } = await imported(raw`${list(0, 1)}\ls1{\listtext 1.}a\par b\par{\listtext 2.}c\par`);
    expect(lines(text)).toEqual([
      ['a', { block: 'number' }],
      ['b', { indent: 1 }],
      ['c', { block: 'number', start: 2 }],
    ]);
  });

  test.each([raw`${list(4, 1)}\ls1 a\par`, raw`${list(0, 1)}\ls1{\listtext 2.1}a\par`])(
    'markers that change are reported (%#)',
    async (body) => expect(codes(await imported(body))).toEqual(['list-markers']),
  );

  test('cells after a wide one stay in their columns', async () => {
    const row = (edges, cells) =>
      raw`\trowd${edges.map((edge) => `\\cellx${edge}`).join('')}\intbl ${cells.map((cell) => `${cell}\\cell `).join('')}\row`;
    const result = await imported(row([200, 300], ['a', 'b']) + row([100, 210, 300], ['c', 'd', 'e']));
    expect(grid(result.text)).toEqual(['r1c1 a', 'r1c2', 'r1c3 b', 'r2c1 c', 'r2c2 d', 'r2c3 e']);
    expect([drawnTable(result.text), codes(result)]).toEqual([expect.stringMatching(/^a>2\|b;/), []]);
  });
});

describe('HTML', () => {
  const tag = (name, ...parts) => `<${name}>${parts.join('')}</${name}>`;
  const [one, two, x, plus] = [tag('mn', 1), tag('mn', 2), tag('mi', 'x'), tag('mo', '+')];
  const half = tag('mfrac', one, two);

  test.each([
    [half, '1/2'],
    [one + half, '1 1/2'],
    [half + x, '1/2 x'],
    [tag('mfrac', tag('mrow', x, plus, one), tag('mrow', two, x)), '(x+1)/(2x)'],
    [tag('mfrac', half, two), '(1/2)/2'],
    [tag('msup', x, two) + plus + tag('msubsup', x, one, two), 'x^{2}+x_{1}^{2}'],
    [tag('msup', two, tag('msup', x, two)), '2^{x^2}'],
    [tag('msup', tag('mrow', x, plus, one), two), '(x+1)^{2}'],
    [tag('msqrt', x, plus, one) + tag('mroot', x, two), '√(x+1) ^{2}√x'],
    [tag('mi', 'sin') + tag('mo', '&af;') + x, 'sin x'],
    [tag('mover', x, tag('mo', '¯')), 'x\u0305'],
    [
      tag('mfenced', tag('mtable', tag('mtr', tag('mtd', one), tag('mtd', two)), tag('mtr', tag('mtd', x)))),
      '(1, 2; x)',
    ],
    [tag('semantics', x, tag('annotation', 'other')) + tag('mphantom', two), 'x'],
  ])('the formula %s is %s', async (markup, expected) => {
    const result = await read('html', tag('math', markup));
    expect([shown(result.text), codes(result)]).toEqual([expected, ['flattened']]);
  });

  test.each([
    ['<object><table><tr><td>a<td>b</table></object>', 'a\nb', []],
    ['<object data=a.pdf><param name=x>See the file</object>', 'See the file', ['unsupported-media']],
    ['5 <span style="font-family:Symbol">m</span>g <font face=Wingdings>J</font>', '5 μg ☺', []],
    ['<input type=checkbox checked> Yes <input type=radio> No <input type=hidden value=x>', '☑ Yes ○ No', []],
    ['Name: <input value=Ana>, <select><option>tea<option selected>coffee</select>', 'Name: Ana, coffee', []],
    ['<input placeholder=Name><progress value=1></progress>', '', ['unsupported-media', 'unsupported-media']],
    ['<svg aria-hidden=true><text>42</text></svg>', '', ['unsupported-media']],
    ['<q>Hi</q> <ruby>漢<rp>(</rp><rt>kan</rt><rp>)</rp></ruby>', '“Hi” 漢(kan)', []],
    ['<style>b::before{content:"Not "} i:before{content:"\\f101"}</style><b>safe</b>', 'safe', ['content-left-out']],
    ['<style>i:before{content:"\\f101";display:none}</style><i>a</i>', 'a', []],
    ['<img data-src=a.png>', '', ['remote-image']],
    ['<ol type=a><li>a</ol>', 'a', ['list-markers']],
    ['<ol><li style="list-style:upper-roman inside">a</ol>', 'a', ['list-markers']],
    ['<ol type=A start=2><li><h2>Set up</h2></ol>', 'B. Set up', []],
    ['<table><tr><td><ol type=i start=4><li>a</ol></table>', 'iv. a', ['flattened']],
    ['<table><tfoot><tr><td>sum<tbody><tr><td>1<thead><tr><th>n</table>', 'n\n1\nsum', []],
  ])('%s', async (html, expected, warnings) => {
    const result = await read('html', html);
    expect([result.text.string, codes(result)]).toEqual([expected, warnings]);
  });

  test('a reversed list counts down', async () => {
    expect(lines((await read('html', '<ol reversed><li>b<li>a</ol>')).text)).toEqual([
      ['b', { block: 'number', start: 2 }],
      ['a', { block: 'number', start: 1 }],
    ]);
  });

  test('a numbered heading is a heading, and the list counts on after it', async () => {
    expect(lines((await read('html', '<ol><li><h2><span>Set up</span></h2><li>Run</ol>')).text)).toEqual([
      ['1. Set up', { block: 'h2' }],
      ['Run', { block: 'number', start: 2 }],
    ]);
  });

  test('a cell that spans all rows keeps the others in their column', async () => {
    const { text } = await read('html', '<table><tr><td rowspan=0>a<td>b<tr><td>c</table>');
    expect(grid(text)).toEqual(['r1c1 a', 'r1c2 b', 'r2c1', 'r2c2 c']);
  });
});
