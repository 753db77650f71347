// Headers, colours, widths and merged cells: set in one editor, and merged with what another did meanwhile.
import { cellOf, cellsOfRow, columnWidths, drawnCells, tableGrid } from '@glyphsync/protocol/text';
import { $createTableSelectionFrom, TableCellHeaderStates, TableNode } from '@lexical/table';
import { $nodesOfType, $setSelection } from 'lexical';
import { describe, expect, onTestFinished, test } from 'vitest';
import { read } from '../../../test/support/formats.js';
import { drawnTable } from '../../../test/support/tables.js';
import { MERGE_CELLS_COMMAND, UNMERGE_CELLS_COMMAND } from '../../src/editor/index.ts';
import { openEditor, openEditors, treeOf } from './headless.js';

const { text: start } = await read('html', '<p>top<table><tr><td>a<td>b<td>c<tr><td>d<td><td>f</table><p>end');

const $table = () => $nodesOfType(TableNode)[0];
const $cell = ([row, column]) => $table().getChildAtIndex(row).getChildAtIndex(column);
const update = ($update) => ({ do: 'update', $update });
const select = (from, to) => update(() => $setSelection($createTableSelectionFrom($table(), $cell(from), $cell(to))));
const merge = (from, to) => [select(from, to), { do: 'command', command: MERGE_CELLS_COMMAND }];
const unmerge = (cell) => ({ do: 'command', command: UNMERGE_CELLS_COMMAND, cell });
const color = (cell, value) => update(() => $cell(cell).setBackgroundColor(value));
const widths = (...pixels) => update(() => $table().setColWidths(pixels));
const headers = (state, ...cells) => update(() => cells.forEach((cell) => $cell(cell).setHeaderStyles(state)));
const headerRow = headers(TableCellHeaderStates.ROW, [0, 0], [0, 1], [0, 2]);
const headerColumn = headers(TableCellHeaderStates.COLUMN, [0, 0], [1, 0]);
const type = (cell, text) => ({ do: 'type', cell, text });
const [addRow, addColumn, deleteRow] = ['addRow', 'addColumn', 'deleteRow'].map((name) => (cell) => ({
  do: name,
  cell,
}));

/** The table, then its colours in reading order and its widths in points, if it has any. */
function look(text) {
  const grid = tableGrid(text.paragraphs.filter(cellOf));
  const colors = drawnCells(grid).flatMap((slots, row) => cellsOfRow(slots, row).map((cell) => cell.color));
  const lists = [colors, columnWidths(grid)].filter((list) => list.some(Boolean));
  return [drawnTable(text), ...lists.map((list) => list.map((value) => value ?? '-').join())].join(' ');
}

async function edited(ours, theirs, clientIds?, text = start) {
  const editors = openEditors(text, clientIds);
  onTestFinished(() => editors.close());
  await editors[0].perform(...ours.flat());
  await editors[1].perform(...theirs.flat());
  await editors.sync();
  await editors.sync();
  const fresh = openEditor(editors[0].doc);
  onTestFinished(() => fresh.close());
  for (const editor of editors) {
    expect(editor.shown().paragraphs).toEqual(editors[0].stored().paragraphs);
    expect(treeOf(editor)).toEqual(treeOf(fresh));
  }
  return look(editors[0].stored());
}

test.each([
  ['a header row', [headerRow], '*a|*b|*c;d||f'],
  ['a header row, taken off', [headerRow, headers(0, [0, 0], [0, 1], [0, 2])], 'a|b|c;d||f'],
  [
    'a header row reaches a new column, not a new row',
    [headerRow, addColumn([0, 2]), addRow([0, 0])],
    '*a|*b|*c|*;|||;d||f|',
  ],
  ['a header column reaches a new row', [headerColumn, addRow([1, 0])], '*a|b|c;*d||f;*||'],
  ['a colour stays through Enter', [color([0, 1], 'red'), { do: 'enter', cell: [0, 1] }], 'a|b¶|c;d||f -,red,-,-,-,-'],
  ['a colour, taken off', [color([0, 1], 'red'), color([0, 1], null)], 'a|b|c;d||f'],
  [
    'widths outlive the rows that had them',
    [widths(100, 0, 200), addRow([1, 0]), deleteRow([0, 0]), deleteRow([0, 0])],
    '|| 75,-,150',
  ],
  ['a width follows its column', [widths(100, 0, 200), { do: 'deleteColumn', cell: [0, 0] }], 'b|c;|f -,150'],
  ['widths, taken off', [widths(100, 0, 200), update(() => $table().setColWidths(undefined))], 'a|b|c;d||f'],
  ['a merge gathers the text', [merge([0, 0], [1, 1])], 'a¶b¶d>2v2|c;f'],
  ['a merge into an empty cell', [merge([1, 1], [1, 2])], 'a|b|c;d|f>2'],
  ['a merge leaves the widths', [widths(100, 200, 300), merge([0, 0], [0, 1])], 'a¶b>2|c;d||f 75,150,225'],
  ['a merge takes in all of another', [merge([0, 1], [1, 1]), merge([0, 0], [0, 1])], 'a¶b¶d>2v2|c;f'],
  ['a merge, taken apart', [merge([0, 0], [0, 1]), unmerge([0, 0])], 'a¶b||c;d||f'],
  ['a merge, undone', [merge([0, 0], [1, 1]), { do: 'undo' }], 'a|b|c;d||f'],
  ['a colour, undone', [color([0, 1], 'red'), { do: 'undo' }], 'a|b|c;d||f'],
])('%s', async (_, steps, wanted) => expect(await edited(steps, [])).toBe(wanted));

describe.each([[[1, 2]], [[2, 1]]])('at once, with client ids %j', (clientIds) => {
  test.each([
    ['a colour and typing', [color([0, 0], 'red')], [type([0, 0], '!')], 'a!|b|c;d||f red,-,-,-,-,-'],
    ['a colour and a header', [color([0, 0], 'red')], [headerRow], '*a|*b|*c;d||f red,-,-,-,-,-'],
    ['a colour and a removed row', [color([0, 0], 'red')], [deleteRow([0, 0])], 'd||f'],
    ['widths of two columns', [widths(100, 0, 0)], [widths(0, 0, 200)], 'a|b|c;d||f 75,-,150'],
    ['a width and a new first row', [widths(100, 0, 0)], [{ ...addRow([0, 0]), after: false }], '||;a|b|c;d||f 75,-,-'],
    ['a merge and typing in its first cell', [merge([0, 0], [0, 1])], [type([0, 0], '!')], 'a!¶b>2|c;d||f'],
    ['a merge and typing in an empty cell that it covers', [merge([1, 0], [1, 1])], [type([1, 1], 'x')], 'a|b|c;d|x|f'],
    ['a merge and a row below', [merge([0, 0], [0, 1])], [addRow([0, 0])], 'a¶b>2|c;||;d||f'],
    ['a merge and a row through it', [merge([0, 1], [1, 1])], [addRow([0, 0]), type([1, 1], 'x')], 'a|b|c;|x|;d||f'],
    [
      'a merge and typing after the text of a cell that it covers',
      [merge([0, 0], [0, 1])],
      [type([0, 1], '!')],
      'a¶b|!|c;d||f',
    ],
  ])('%s', async (_, ours, theirs, wanted) => expect(await edited(ours, theirs, clientIds)).toBe(wanted));

  test('a merge and typing inside text that it moves', async () => {
    const { text } = await read('html', '<table><tr><td>one<td>two<tr><td>three<td>four</table>');
    const typing = ['one\ntwo\nthree\nfo', 'one\nt'].map(({ length }) => ({ do: 'type', at: length, text: '!' }));
    expect(await edited([merge([0, 0], [1, 1])], typing, clientIds, text)).toBe('one¶t!wo¶three¶fo!ur>2v2;');
  });

  test('the same merge twice keeps each word once', async () => {
    const steps = [merge([0, 0], [0, 1])];
    expect((await edited(steps, steps, clientIds)).replaceAll('¶', '')).toBe('ab>2|c;d||f');
  });
});
