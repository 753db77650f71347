// Headers and merged cells, in every format that has tables.
import {
  AttributedText,
  CELL_COLOR,
  COLUMN_WIDTH,
  columnWidths,
  drawnCells,
  HEADER,
  MERGE,
  tableGrid,
} from '@glyphsync/protocol/text';
import { describe, expect, test } from 'vitest';
import { codes, read, roundTrip, write } from '../support/formats.js';
import { importReleased } from '../support/released.js';
import { drawnTable, SALES, SALES_HTML } from '../support/tables.js';

const { raw } = String;
const { text: sales, warnings } = await read('html', SALES_HTML);

/** A cell is its text, after the name of its merge and a colon if it has one. */
function table(notation) {
  const paragraphs = notation.split(';').flatMap((cells, row) =>
    cells.split('|').map((cell, column) => {
      const [text, merge] = cell.split(':').reverse();
      const attributes = { block: 'cell', cell: { table: 't', row, column }, ...(merge && { [MERGE]: merge }) };
      return { attributes, spans: text ? [{ text, attributes: {} }] : [] };
    }),
  );
  return new AttributedText(paragraphs);
}

describe('a merged cell', () => {
  test.each([
    ['covers a rectangle', 'm:a|m:;m:|m:', 'a>2v2;'],
    ['ends at a row that was put into it', 'm:a|1;|2;m:|3', 'a|1;|2;|3'],
    ['outlives its first row', 'm:|1;m:|2', 'v2|1;2'],
    ['never hides text', 'm:a|m:b|m:', 'a|b>2'],
    ['stays a rectangle', 'm:a|m:;m:|b', 'a>2;|b'],
    ['does not take in another', 'm:a|m:|n:|n:', 'a>2|>2'],
  ])('%s', (_, cells, drawn) => expect(drawnTable(table(cells))).toBe(drawn));
});

describe('reading', () => {
  const row = (format, ...cells) => raw`\trowd${format}${cells.map((cell) => raw`\intbl ${cell}\cell`).join('')}\row`;

  test('HTML', () => expect([drawnTable(sales), warnings]).toEqual([SALES, []]));

  test.each([
    ['html', '<table><thead><tr><td rowspan=9>a<td>b</thead><tr><td>c<td>d</table>', '*a|*b;c|d'],
    ['html', '<table><tr><td>a<td>b<td rowspan=0>c<tr><td>d</table>', 'a|b|cv2;d|'],
    ['html', '<table><tr><td>a<td style="display:none">x<td>b<tr><td>c<td>d</table>', 'a|b;c|d'],
    ['markdown', '> a | b\n> -|-\n> c\\|d | e | |', '*a|*b;c|d|e'],
    ['markdown', '| Name | Qty |\n|---|--:|\n| Anna | 3 |', '*Name|*Qty;Anna|3'],
    ['rtf', raw`{\rtf1${row(raw`\trhdr\cellx20`, 'a')}${row(raw`\cellx10\cellx20`, 'b', 'c')}}`, '*a>2;b|c'],
    [
      'rtf',
      raw`{\rtf1${row(raw`\clvmgf\cellx1\clmgf\cellx2\clmrg\cellx3`, 'a', 'b', '')}${row(raw`\clvmrg\cellx1\cellx2\cellx3`, raw`\par`, 'c', 'd')}}`,
      'av2|b>2;c|d',
    ],
  ])('%s: %s', async (format, source, drawn) => {
    const result = await read(format, source);
    expect([drawnTable(result.text), result.warnings]).toEqual([drawn, []]);
  });

  test('cells that Markdown drops from a long row are reported', async () => {
    const {
      warnings: [warning],
    } = await read('markdown', '| a | b |\n|-|-|\n| 1 | 2 | 3 |');
    expect(warning).toEqual({ code: 'content-left-out', message: expect.stringContaining('"| 1 | 2 | 3 |"') });
  });

  test('spans that stand for a vast table are refused', async () => {
    const source = `<table><tr>${'<td colspan=100 rowspan=0>'.repeat(100)}${'<tr>'.repeat(10_000)}</table>`;
    await expect(read('html', source)).rejects.toThrow('span too many rows and columns');
  });
});

describe('writing', () => {
  test.each(['json', 'bundle', 'html', 'lexical', 'docx', 'rtf', 'rtfd', 'rtfd-zip', 'archive', 'codable'])(
    '%s gives both back',
    async (format) => expect((await roundTrip(format, sales)).paragraphs).toEqual(sales.paragraphs),
  );

  test('HTML says them in its own words, and keeps the ids of covered cells', async () => {
    const { source } = await write('html', sales);
    expect(drawnTable((await read('html', source.replace(/ data-[\w-]+="[^"]*"/g, ''))).text)).toBe(SALES);
    const own = table('m:a|m:;m:|m:');
    expect((await roundTrip('html', own)).paragraphs).toEqual(own.paragraphs);
  });

  test('Markdown keeps a header row, and warns of the rest', async () => {
    const exported = await write('markdown', sales);
    expect(drawnTable((await read('markdown', exported.bytes)).text)).toBe(
      '*Region|*Half|*;North|1|2;|3|4;a\u2028b||5;||6',
    );
    expect(codes(exported)).toEqual(['merged-cells', 'header-cells']);
  });

  test('the first release keeps both through its own import and export', async () => {
    const released = await importReleased('protocol');
    const { text } = await released.importText((await write('bundle', sales)).bytes);
    const { text: back } = await read('json', (await released.exportText(text, 'json')).bytes);
    expect([drawnTable(back), back.paragraphs[0].attributes[HEADER]]).toEqual([SALES, true]);
  });
});

describe('colours and widths', () => {
  const look = ({ paragraphs }) => {
    const grid = tableGrid(paragraphs);
    return { colors: drawnCells(grid).flatMap((row) => row.map(({ color }) => color)), widths: columnWidths(grid) };
  };
  const source = `<table><col width=100><col style="width:20%"><col style="width:2in">
    <tr><td bgcolor=#ffeeaa>a<td>b<td style="background:white">c<tr style="background:#ddeeff"><td>d<td colspan=2>e</table>`;
  const wanted = {
    colors: ['#ffeeaa', undefined, undefined, '#ddeeff', '#ddeeff', '#ddeeff'],
    widths: [75, undefined, 144],
  };

  test('are read from HTML, and the text gets no highlight', async () => {
    const { text } = await read('html', source);
    expect(look(text)).toEqual(wanted);
    expect(text.paragraphs.flatMap(({ spans }) => spans.flatMap(({ attributes }) => Object.keys(attributes)))).toEqual(
      [],
    );
  });

  test('are read from RTF', async () => {
    const rtf = raw`{\rtf1{\colortbl;\red255\green0\blue0;}\trowd\trleft-100\clcbpat1\cellx1900\cellx5900\intbl a\cell b\cell\row}`;
    const result = await read('rtf', rtf);
    expect([look(result.text), result.warnings]).toEqual([{ colors: ['#ff0000', undefined], widths: [100, 200] }, []]);
  });

  test.each(['json', 'bundle', 'html', 'lexical', 'docx', 'rtf', 'rtfd', 'rtfd-zip', 'archive', 'codable'])(
    'come back from %s',
    async (format) => {
      const { text } = await read('html', source);
      expect((await roundTrip(format, text)).paragraphs).toEqual(text.paragraphs);
    },
  );

  test('HTML and RTF say them in their own words', async () => {
    const { text } = await read('html', source);
    const html = (await write('html', text)).source.replace(/ data-[\w-]+="[^"]*"/g, '');
    expect(look((await read('html', html)).text)).toEqual(wanted);
    expect((await write('rtf', text)).source).toMatch(/\\clcbpat\d+\\cellx1500.*\\cellx5760.*\\cellx8640/);
  });

  test('Markdown warns of them', async () => {
    const [{ attributes, spans }] = table('a').paragraphs;
    for (const mark of [{ [CELL_COLOR]: 'red' }, { [COLUMN_WIDTH]: 50 }]) {
      const text = new AttributedText([{ attributes: { ...attributes, ...mark }, spans }]);
      expect(codes(await write('markdown', text))).toEqual(['lost-attribute']);
    }
  });
});
