import { $findTableNode, $isTableSelection, TableCellHeaderStates, type TableCellNode } from '@lexical/table';
import { $getSelection, $getState } from 'lexical';
import { spanState } from '../../editor/binding/node-state.ts';

/** What the toolbar shows of the first selected cell. */
export interface CellState {
  readonly inHeaderRow?: boolean;
  readonly inHeaderColumn?: boolean;
  readonly isMerged?: boolean;
  readonly areSeveral?: boolean;
  readonly color?: string;
  /** Of its column, if that has a width. */
  readonly pixels?: number;
}

export function $readCellState(cell: TableCellNode | undefined): CellState {
  if (!cell) return {};
  return {
    inHeaderRow: cell.hasHeaderState(TableCellHeaderStates.ROW),
    inHeaderColumn: cell.hasHeaderState(TableCellHeaderStates.COLUMN),
    isMerged: $getState(cell, spanState) !== undefined,
    areSeveral: $isTableSelection($getSelection()),
    color: cell.getBackgroundColor() ?? undefined,
    pixels: $findTableNode(cell)?.getColWidths()?.[cell.getIndexWithinParent()] || undefined,
  };
}
