import { attributed, AttributedText } from '@glyphsync/protocol';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arbitraryText, seeded } from '../support/arbitrary-text.js';
import { codes, EMOJI, GENMOJI, lines, PICTURE, read, roundTrip, spans, whole, write } from '../support/formats.js';
import { drawnTable } from '../support/tables.js';
import { parse, print } from '../support/notation.js';

const node = (type, fields, ...children) => ({ type, ...fields, children });
const text = (string, fields) => ({ type: 'text', text: string, ...fields });
const p = (...children) => node('paragraph', {}, ...children);
const item = (...children) => node('listitem', {}, ...children);
const cell = (string, fields) => node('tablecell', fields, p(text(string)));
const row = (...cells) => node('tablerow', {}, ...cells);
const readNodes = (...children) => read('lexical', JSON.stringify({ root: node('root', {}, ...children) }));

describe('reading', () => {
  test.each([
    [
      'the compact form, which leaves defaults out',
      [node('heading', {}, text('a'), { type: 'tab' }), node('list', {}, item(text('b')))],
      '# a\t¶1. b',
    ],
    ['a list of an early release, with only a tag', [node('list', { tag: 'ul' }, item(text('a')))], '- a'],
    [
      'a list in an item that has text',
      [node('list', { listType: 'bullet' }, item(text('a'), node('list', {}, item(text('b')))))],
      '- a¶→1. b',
    ],
    ['paragraphs in a quote', [node('quote', {}, p(text('a')), node('quote', {}, text('b')), p())], '> a¶> > b¶> '],
    [
      'highlighted code',
      [
        node(
          'code',
          {},
          { type: 'code-highlight', text: 'a' },
          { type: 'linebreak' },
          { type: 'linebreak' },
          text('b'),
        ),
      ],
      '` a¶` ¶` b',
    ],
    ['a newline in a text node', [p(text('a\r\nb'))], 'a\u2028b'],
    [
      'a link that was undone',
      [p(node('autolink', { url: 'https://example.com/', isUnlinked: true }, text('a')))],
      'a',
    ],
    ['text where a block should be', [text('a'), p(text('b')), text('c')], 'a¶b¶c'],
    ['an empty root', [], ''],
  ])('%s', async (_, nodes, wanted) => {
    const imported = await readNodes(...nodes);
    expect(print(imported.text)).toBe(wanted);
    expect(imported.warnings).toEqual([]);
  });

  test('styles, alignment and node state', async () => {
    const styled = text('a', { format: 1 | 64 | 128, style: 'color: #f00; font-size: 20px;', $: { mention: 7 } });
    const imported = await readNodes(
      node('paragraph', { format: 'end', direction: 'rtl', indent: 1 }, styled),
      node('paragraph', { format: 2 }),
    );
    expect(spans(imported.text)).toEqual([
      ['a', { bold: true, script: 'super', backgroundColor: '#ffff00', color: '#f00', fontSize: 15, mention: 7 }],
    ]);
    expect(lines(imported.text)).toEqual([
      ['a', { align: 'left', direction: 'rtl', indent: 1 }],
      ['', { align: 'center' }],
    ]);
  });

  test('a numbered list right after another starts again', async () => {
    const list = (start) => node('list', { start }, item(text('a')), item(text('b')));
    const { text: imported } = await readNodes(list(1), list(1), list(7));
    expect(imported.paragraphs.map(({ attributes }) => attributes.start)).toEqual([
      undefined,
      undefined,
      1,
      undefined,
      7,
      undefined,
    ]);
  });

  test('merged cells and headers are kept, on a whole grid', async () => {
    const table = node(
      'table',
      {},
      row(cell('a', { rowSpan: 2, headerState: 1 }), cell('b', { colSpan: 2 })),
      row(cell('c'), cell('d')),
    );
    const imported = await readNodes(table);
    expect(imported.text.paragraphs.map(({ attributes }) => attributes.cell.row + attributes.cell.column)).toEqual([
      'r1c1',
      'r1c2',
      'r1c3',
      'r2c1',
      'r2c2',
      'r2c3',
    ]);
    expect(imported.text.string).toBe('a\nb\n\n\nc\nd');
    expect([drawnTable(imported.text), codes(imported)]).toEqual(['*av2|b>2;c|d', []]);
  });

  test('blocks in a cell stay in that cell', async () => {
    const inner = node('table', {}, row(cell('c')));
    const imported = await readNodes(
      node(
        'table',
        {},
        row(node('tablecell', {}, node('heading', {}, text('a')), node('list', {}, item(text('b'))), inner)),
      ),
    );
    const attributes = { block: 'cell', cell: { table: 't1', row: 'r1', column: 'c1' } };
    expect(lines(imported.text)).toEqual([
      ['a', attributes],
      ['b', attributes],
      ['c', attributes],
    ]);
    expect(new Set(codes(imported))).toEqual(new Set(['flattened-cell']));
  });

  test("an app's nodes are kept, and give their text to a format without them", async () => {
    const caption = { editorState: { root: node('root', {}, p(text('caption'))) } };
    const imported = await readNodes(
      p(text('Hi '), { type: 'mention', text: '@Ana', format: 1 }, node('mark', {}, text(' there'))),
      node('details', {}, node('summary', {}, text('Title')), node('content', {}, p(text('Body')))),
      { type: 'image', altText: 'a cat', src: 'cat.png', caption },
      { type: 'card', $slots: { title: p(text('slot')) } },
      { type: 'page-break' },
    );
    expect(imported.warnings).toEqual([]);
    expect((await write('text', imported.text)).source).toBe(
      'Hi @Ana there\nTitle\nBody\na cat caption\nslot\n[page-break]',
    );
  });

  test('what cannot be kept is reported', async () => {
    const imported = await readNodes(
      p(
        node('link', { url: 'javascript:alert(1)' }, text('a', { style: 'position: fixed' })),
        { type: 'glyph', hash: '../x' },
        { type: 'glyph', hash: GENMOJI.hash },
      ),
    );
    expect(spans(imported.text)).toEqual(['a', ['\ufffc', { glyph: GENMOJI.hash }]]);
    expect(codes(imported)).toEqual(['unsafe-value', 'unsupported-style', 'unknown-object', 'missing-image']);
  });

  test("a file from Lexical's exportFile is recognised, also as UTF-16", async () => {
    const file = JSON.stringify({ editorState: { root: node('root', {}, p(text('é'))) }, source: 'Lexical' }, null, 2);
    const imported = await read('lexical', new Uint8Array(Buffer.from(`\ufeff${file}`, 'utf16le')), {
      format: undefined,
    });
    expect([imported.format.name, imported.text.string]).toEqual(['lexical', 'é']);
  });

  test.each([
    [[p(text('a'), 7)], 'a node must be an object with a "type" (root.children[0].children[1])'],
    [[{ type: 'paragraph', children: 'a' }], '"children" must be an array (root.children[0])'],
    [[p(text(7))], '"text" must be a string (root.children[0].children[0])'],
    [[node('table', {}, row(cell('a', { colSpan: 1e9 })))], 'span too many rows and columns'],
    [
      [
        Array(400)
          .fill()
          .reduce((inner) => node('quote', {}, inner), p()),
      ],
      'nests deeper than',
    ],
  ])('a bad tree is refused (%#)', async (nodes, message) => {
    await expect(readNodes(...nodes)).rejects.toThrow(message);
  });
});

describe('writing', () => {
  test('a glyph used 200 times is stored once', async () => {
    const { source } = await write('lexical', attributed(Array(200).fill(attributed.glyph(GENMOJI))));
    expect(source.match(/imageContent/g)).toHaveLength(1);
    expect(source.match(/"type":"glyph"/g)).toHaveLength(200);
  });

  test('script links, hostile styles and unknown objects are left out, and reported', async () => {
    const hostile = AttributedText.from('a', { link: 'javascript:alert(1)', color: 'red; top: 0' });
    const exported = await write('lexical', hostile.concat(AttributedText.from('\ufffc', { embed: { video: 1 } })));
    expect(exported.source).not.toMatch(/javascript|top|\ufffc/);
    expect(codes(exported)).toEqual(['unsafe-value', 'unsafe-value', 'unknown-object']);
  });

  test('the deepest list in the deepest quote reads back', async () => {
    const deep = parse(`${'> '.repeat(100)}${'→'.repeat(100)}- <l>a</>`);
    expect(whole(await roundTrip('lexical', deep))).toEqual(whole(deep));
  });
});

test('any document reads back whole, but for the style of its line breaks', async () => {
  const comparable = (document) => whole(document.setAttributes({}, /\u2028/));
  const law = async (document) => {
    expect(comparable(await roundTrip('lexical', document))).toEqual(comparable(document));
  };
  await fc.assert(fc.asyncProperty(arbitraryText({ glyphs: [GENMOJI, EMOJI, PICTURE] }), law), seeded(200));
});
