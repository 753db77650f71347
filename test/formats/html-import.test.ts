import { describe, expect, test } from 'vitest';
import { codes, EMOJI, FALLBACK, GENMOJI, lines, read, spans, utf8 } from '../support/formats.js';
import { IMAGES, SVG } from '../support/images.js';

const linesOf = async (html) => lines((await read('html', html)).text);
const spansOf = async (html) => spans((await read('html', html)).text);
const dataUrl = (type, bytes) => `data:${type};base64,${Buffer.from(bytes).toString('base64')}`;
const cell = (row, column) => ({ block: 'cell', cell: { table: 't1', row: `r${row}`, column: `c${column}` } });

describe('paragraphs', () => {
  test.each([
    ['white space collapses', '<p>\n a \t<b> b </b> c\n</p>', ['a b c']],
    ['an empty paragraph needs a break', '<p>a</p><p></p><p><br></p><p>&nbsp;</p>', ['a', '', '']],
    ['a last break draws no line', '<div>a <br> b<br><br></div>c', ['a\u2028b\u2028', 'c']],
    ['pre-wrap keeps spaces and lines', '<p style="white-space:pre-wrap"> a  b\nc</p>', [' a  b\u2028c']],
    ['text between blocks is a paragraph', 'a<div>b<p>c</p>d</div>', ['a', 'b', 'c', 'd']],
    [
      'hidden things are not text',
      '<style>.h{display:none}</style>a<i class=h>b</i><script>c</script><i hidden>d',
      ['a'],
    ],
    ['a bare U+FFFC goes', 'a&#xfffc;b', ['ab']],
    [
      'code keeps its lines and language',
      '<pre><code class="language-js">a\n\n  b<br>c\n</code></pre>',
      ['a', '', '  b', 'c'].map((line) => [line, { block: 'code', language: 'js' }]),
    ],
    [
      'alignment and direction are inherited',
      '<div dir=rtl align=center><p>a</p><p dir=ltr style="text-align:left">b</p></div>',
      [['a', { direction: 'rtl', align: 'center' }], 'b'],
    ],
    [
      "an item's later paragraphs are indented, and numbering resumes after them",
      '<ol start=3><li><p>a</p><p>more</p><li>b<ul><li><input type=checkbox checked> c</ul><li>d</ol>',
      [
        ['a', { block: 'number', start: 3 }],
        ['more', { indent: 1 }],
        ['b', { block: 'number', start: 4 }],
        ['c', { block: 'check', checked: true, indent: 1 }],
        ['d', { block: 'number' }],
      ],
    ],
    [
      'a second list counts from 1, and one that goes on does not restart',
      '<ol><li>a</ol><ol start=2><li>b</ol><ol><li>c</ol>',
      [
        ['a', { block: 'number' }],
        ['b', { block: 'number' }],
        ['c', { block: 'number', start: 1 }],
      ],
    ],
    [
      "Notion's to-do list",
      '<ul class="to-do-list"><li><div class="checkbox checkbox-off"></div> <span>a</span></li></ul>',
      [['a', { block: 'check' }]],
    ],
    [
      "Word's numbers go on after an interruption",
      `<p style='mso-list:l0 level1 lfo1'><![if !supportLists]>a)<span>&nbsp; </span><![endif]>one</p><p>x</p>
       <p style='mso-list:l0 level1 lfo1'><span style='mso-list:Ignore'>b)<span>&nbsp; </span></span>two</p>
       <p style='mso-list:l0 level2 lfo1'><span style='mso-list:Ignore'>o<span>&nbsp; </span></span>sub</p>`,
      [
        ['one', { block: 'number' }],
        'x',
        ['two', { block: 'number', start: 2 }],
        ['sub', { block: 'bullet', indent: 1 }],
      ],
    ],
  ])('%s', async (_, html, expected) => expect(await linesOf(html)).toEqual(expected));

  test('lists and tables inside a cell keep their words', async () => {
    const result = await read('html', '<table><tr><td><ol><li>a<li>b</ol><table><tr><td>c<td>d</table></table>');
    expect(lines(result.text)).toEqual(['1. a', '2. b', 'c', 'd'].map((line) => [line, cell(1, 1)]));
    expect(codes(result)).toEqual(['flattened', 'flattened']);
  });
});

describe('styles', () => {
  test("Cocoa's classes resolve, and its pixels are points", async () => {
    const { text } = await read(
      'html',
      `<meta name="Generator" content="Cocoa HTML Writer"><style>
        p.p1 {margin: 0.0px 0.0px 6.0px 0.0px; text-align: center; font: 14.0px 'Helvetica Neue'; color: #fb0207}
        span.s1 {font-weight: bold; text-decoration: underline; background-color: #ffff0b}
        li.li2 {font: italic 12.0px '.AppleSystemUIFont'}
      </style><p class="p1">a<span class="s1">b</span><span class="Apple-tab-span">\t</span></p>
      <ul><li class="li2"><span class="s2"></span>c</li></ul>`,
    );
    const base = { fontFamily: 'Helvetica Neue', fontSize: 14, color: '#fb0207' };
    expect(spans(text)).toEqual([
      ['a', base],
      ['b', { ...base, bold: true, underline: true, backgroundColor: '#ffff0b' }],
      ['\t', base],
      ['c', { italic: true, fontSize: 12 }],
    ]);
    expect(text.paragraphs[0].attributes).toEqual({ align: 'center', paragraphSpacing: 6 });
  });

  test.each([
    [
      'the more specific rule wins',
      '<style>div .a{color:red}.a{color:blue}i>.a{color:green}</style><div><p class=a>x',
      { color: 'red' },
    ],
    [
      'inline style wins',
      '<style>#a{color:red}</style><p id=a style="COLOR: rgb(0, 128, 255)">x',
      { color: '#0080ff' },
    ],
    ['a normal weight undoes a b', '<b style="font-weight:normal"><i>x', { italic: true }],
    ['sizes are relative to the parent', '<p style="font-size:20px"><span style="font-size:200%">x', { fontSize: 30 }],
    [
      'font tags',
      '<font face="Arial, serif" size=5 color="#f00">x',
      { fontFamily: 'Arial', fontSize: 18, color: '#ff0000' },
    ],
    [
      'light text keeps its dark ground',
      '<p style="background:#036;color:white">x',
      { color: '#ffffff', backgroundColor: '#003366' },
    ],
    [
      "a page's own theme is not copied",
      '<body style="background:#000;color:#eee;font-size:30px"><u>x',
      { underline: true },
    ],
    [
      'a ticked item is not struck through',
      '<li role=checkbox aria-checked=true style="text-decoration:line-through"><i>x',
      { italic: true },
    ],
  ])('%s', async (_, html, attributes) => expect(await spansOf(html)).toEqual([['x', attributes]]));

  test('a script link is dropped and its text kept', async () => {
    const result = await read(
      'html',
      '<a href=" java&#9;script:alert(1)">a</a><span data-attributes=\'{"link":"data:,"}\'>b',
    );
    expect(spans(result.text)).toEqual(['ab']);
    expect(codes(result)).toEqual(['unsafe-value']);
  });
});

describe('images', () => {
  const picture = (original, fallback) =>
    `<picture><source srcset="${original}" type="image/x-apple-adaptive-glyph"><img src="${fallback}" alt="disc"></picture>`;

  test("Apple's picture gives the Genmoji, not its fallback", async () => {
    const { text } = await read(
      'html',
      picture(dataUrl('image/x-apple-adaptive-glyph', GENMOJI.glyph.imageContent), dataUrl('image/png', FALLBACK)),
    );
    expect(spans(text)).toEqual([['\ufffc', { glyph: GENMOJI.hash }]]);
    expect(text.glyphs.get(GENMOJI.hash)).toEqual(GENMOJI.glyph);
  });

  test('blob addresses are read from the bytes that the caller holds', async () => {
    const resources = new Map([
      ['blob:a', GENMOJI.glyph.imageContent],
      ['blob:b', EMOJI.glyph.imageContent],
    ]);
    const result = await read('html', picture('blob:a', 'blob:c') + picture('blob:gone', 'blob:b'), { resources });
    expect(spans(result.text)).toEqual([GENMOJI, EMOJI].map(({ hash }) => ['\ufffc', { glyph: hash }]));
    expect(codes(result)).toEqual(['remote-image']);
  });

  test.each([
    ['', { width: 36, height: 24 }],
    ['width=96', { width: 72, height: 48 }],
    ['width=96 style="width:10pt;height:1in"', { width: 10, height: 72 }],
    ['alt=":party:"', {}],
    ['class="emoji"', {}],
  ])('an image with "%s" has the size %j', async (attributes, size) => {
    const html = `<img src="${dataUrl('image/gif', IMAGES.gif)}" ${attributes}>`;
    expect(await spansOf(html)).toEqual([['\ufffc', { glyph: EMOJI.hash, ...size }]]);
  });

  test('an image elsewhere becomes its description, with a warning', async () => {
    const result = await read(
      'html',
      '<img src="https://example.com/a.png" alt="a cat"><img src="../b.png"><img src=x alt="😀">',
    );
    expect(spans(result.text)).toEqual([['[a cat]', { link: 'https://example.com/a.png' }], '😀']);
    expect(codes(result)).toEqual(['remote-image', 'remote-image']);
  });

  test('SVG, a damaged image and a video are reported', async () => {
    const images = [dataUrl('image/png', SVG), dataUrl('image/png', IMAGES.png.subarray(0, 40))];
    const result = await read('html', `a${images.map((address) => `<img src="${address}">`).join('')}<video></video>`);
    expect(result.text.string).toBe('a');
    expect(codes(result)).toEqual(['unreadable-image', 'unreadable-image', 'unsupported-media']);
  });

  test('a thousand remote images make a short list of warnings', async () => {
    const { warnings } = await read(
      'html',
      Array.from({ length: 1000 }, (_, index) => `<img src="${index}.png">`).join(''),
    );
    expect(warnings).toHaveLength(11);
    expect(warnings.at(-1).message).toBe('And 990 more of the same kind.');
  });
});

describe('files', () => {
  test.each([
    ['a declared charset', Buffer.from('<meta charset="windows-1251">\xcf\xf0\xe8\xe2\xe5\xf2', 'latin1'), 'Привет'],
    [
      'Latin-1, which means Windows-1252',
      Buffer.from('<meta content="text/html; charset=iso-8859-1">\x93a\x94', 'latin1'),
      '“a”',
    ],
    ['UTF-8 under a stale declaration', utf8('<meta charset="windows-1252">café'), 'café'],
    ['Windows-1252 under a stale declaration', Buffer.from('<meta charset="utf-8">caf\xe9', 'latin1'), 'café'],
    ['UTF-16 under a stale declaration', Buffer.from('\ufeff<meta charset="utf-8">café', 'utf16le'), 'café'],
  ])('%s', async (_, bytes, string) => expect((await read('html', bytes)).text.string).toBe(string));

  test('a file cut off inside a tag is refused', async () => {
    await expect(read('html', '<p>a</p>\n<img src="data:ima')).rejects.toThrow('html: the file is cut off (line 2');
  });

  test.each(['<div>', '<b>', '<blockquote>', '<ul><li>', '<table><tr><td>'])(
    '%s nested too deep is refused',
    async (tag) => {
      await expect(read('html', tag.repeat(100_000))).rejects.toMatchObject({ code: 'over-limit', format: 'html' });
    },
  );

  test.each(['<div>', '<span lang=en>', '<font face=Arial>', '<table><tr><td>'])(
    'mail of 2,000 × %s is read',
    async (tag) => {
      expect((await read('html', `${tag.repeat(2000)}a`)).text.string).toBe('a');
    },
  );

  test('quotes past the deepest that is drawn keep their text', async () => {
    const { text, warnings } = await read('html', `${'<blockquote>'.repeat(150)}a`);
    expect([lines(text), warnings[0].code]).toEqual([[['a', { quote: 100 }]], 'flattened']);
  });

  test('unclosed tags that would multiply are refused', async () => {
    const open = Array.from({ length: 1000 }, (_, id) => `<b id=${id}>`).join('');
    await expect(read('html', `<p>${open}${'<p>a'.repeat(2000)}`)).rejects.toThrow('too many tags are never closed');
  });

  test('selectors that nearly match do not hang the reader', async () => {
    const html = `<style>p ${'div '.repeat(40)}{color:red} ${'@media a{'.repeat(20_000)}</style>${'<div>'.repeat(90)}a`;
    expect(await spansOf(html)).toEqual(['a']);
  });
});
