import { pixelsOfWidth, widthOfPixels } from '@glyphsync/protocol/text';
import { TableCellHeaderStates } from '@lexical/table';
import { MoveHorizontal, PaintBucket, PanelLeft, PanelTop, TableCellsMerge, TableCellsSplit } from 'lucide';
import { $nodesIn } from '../../editor/clipboard/cells.ts';
import { $selectedCells, $selectedRectangle } from '../../editor/editing/cell-commands.ts';
import { MERGE_CELLS_COMMAND, UNMERGE_CELLS_COMMAND } from '../../editor/index.ts';
import { button, field, form, submitButton } from '../ui/controls.ts';
import { h } from '../ui/element.ts';
import { openPopover } from '../ui/popover.ts';
import type { Action, ActionContext, ToolbarState } from './action.ts';
import { openPalette } from './color-palette.ts';

const { ROW, COLUMN } = TableCellHeaderStates;
const isPossible = ({ inTable }: ToolbarState): boolean => inTable;

function $setHeader(axis: number, isOn: boolean): void {
  const area = $selectedRectangle();
  if (!area) return;
  const lines = axis === ROW ? { ...area, left: 0, width: Infinity } : { ...area, top: 0, height: Infinity };
  for (const cell of $nodesIn(lines).flat()) cell.setHeaderStyles(isOn ? axis : 0, axis);
}

function $setWidth(pixels: number): void {
  const area = $selectedRectangle();
  if (!area) return;
  const { table, left, width } = area;
  const widths = Array.from({ length: table.getColumnCount() }, (_, column) => table.getColWidths()?.[column] ?? 0);
  table.setColWidths(widths.fill(pixels, left, left + width));
}

function askForWidth({ editor, anchor, state: { cells } }: ActionContext): void {
  const value = cells.pixels ? String(widthOfPixels(cells.pixels)) : '';
  const points = h('input', { type: 'number', min: '18', max: '2000', step: 'any', required: true, value });
  function apply(pixels: number): void {
    close();
    editor.focus();
    editor.update(() => $setWidth(pixels));
  }
  const widthForm = form(
    () => apply(pixelsOfWidth(points.valueAsNumber)),
    field('Width in points', points),
    submitButton('Apply'),
    button('Automatic', () => apply(0)),
  );
  widthForm.className = 'inline-form';
  const { close } = openPopover({ anchor, label: 'Column width', className: 'panel link-form' }, widthForm);
}

function askForColor({ editor, anchor, state }: ActionContext): void {
  const apply = (color: string | null): void =>
    editor.update(() => {
      for (const cell of $selectedCells()) cell.setBackgroundColor(color);
    });
  openPalette(editor, anchor, 'backgroundColor', state.cells.color, { label: 'Cell colour', apply });
}

export const cellChanges: Action[][] = [
  [
    {
      label: 'Header row',
      icon: PanelTop,
      isPossible,
      isOn: ({ cells }) => cells.inHeaderRow === true,
      run: ({ editor, state }) => editor.update(() => $setHeader(ROW, !state.cells.inHeaderRow)),
    },
    {
      label: 'Header column',
      icon: PanelLeft,
      isPossible,
      isOn: ({ cells }) => cells.inHeaderColumn === true,
      run: ({ editor, state }) => editor.update(() => $setHeader(COLUMN, !state.cells.inHeaderColumn)),
    },
    {
      label: 'Merge cells',
      icon: TableCellsMerge,
      isPossible: ({ cells }) => cells.areSeveral === true,
      run: ({ editor }) => editor.dispatchCommand(MERGE_CELLS_COMMAND, undefined),
    },
    {
      label: 'Unmerge cells',
      icon: TableCellsSplit,
      isPossible: ({ cells }) => cells.isMerged === true || cells.areSeveral === true,
      run: ({ editor }) => editor.dispatchCommand(UNMERGE_CELLS_COMMAND, undefined),
    },
    { label: 'Cell colour…', icon: PaintBucket, opensPanel: true, isPossible, run: askForColor },
    { label: 'Column width…', icon: MoveHorizontal, opensPanel: true, isPossible, run: askForWidth },
  ],
];
