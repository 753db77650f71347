// Headers, colours and widths are Lexical's own fields, so that its functions and an app's controls work on them.
// One field stands for many paragraphs, which a merge may have left unlike. So only a field that changed is written.
import { type Attributes, CELL_COLOR, COLUMN_WIDTH, HEADER, widthOfPixels } from '@glyphsync/protocol/text';
import type { TableCellNode } from '@lexical/table';
import { $getState } from 'lexical';
import { cellMarksState, defineState } from './node-state.ts';

type Look = { readonly isHeader: boolean; readonly color: string | null; readonly pixels: number };

/** On a cell: its fields and its column's width as they were last drawn. A column without a width has 0. */
export const drawnLookState = defineState<Look>('glyphsyncLook', { isHeader: false, color: null, pixels: 0 }, true);

/** The marks for all of a cell's paragraphs. `false` takes one away. */
export function $cellMarks(cell: TableCellNode, pixels = 0): Attributes {
  const drawn = $getState(cell, drawnLookState);
  const [isHeader, color] = [cell.hasHeader(), cell.getBackgroundColor()];
  return {
    ...$getState(cell, cellMarksState),
    ...(isHeader !== drawn.isHeader && { [HEADER]: isHeader }),
    ...(color !== drawn.color && { [CELL_COLOR]: color || false }),
    ...(pixels !== drawn.pixels && { [COLUMN_WIDTH]: pixels > 0 && widthOfPixels(pixels) }),
  };
}
