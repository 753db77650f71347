// The cells that a merged one covers stay in the tree, hidden. Lexical's keys move cell by cell, so they need help past them.
import { $findCellNode, $findTableNode, $isTableCellNode, $isTableRowNode, type TableCellNode } from '@lexical/table';
import {
  $getSelection,
  $getState,
  $isRangeSelection,
  COMMAND_PRIORITY_CRITICAL,
  KEY_DOWN_COMMAND,
  type LexicalEditor,
} from 'lexical';
import { spanState } from '../binding/node-state.ts';

function $cellOfCaret(): TableCellNode | null {
  const selection = $getSelection();
  return $isRangeSelection(selection) && selection.isCollapsed() ? $findCellNode(selection.anchor.getNode()) : null;
}

const $isShown = (cell: TableCellNode): boolean => !$getState(cell, spanState)?.isCovered;

function $leaveCovered(from: TableCellNode, key: string): void {
  const cell = $cellOfCaret();
  const table = cell && !$isShown(cell) && $findTableNode(cell);
  if (!table) return;
  const rows = table
    .getChildren()
    .filter($isTableRowNode)
    .map((row) => row.getChildren().filter($isTableCellNode));
  const { row, column, rows: height } = $getState(cell, spanState)!;
  const $ownerOf = (slot: TableCellNode | undefined): TableCellNode | undefined => {
    const span = slot && $getState(slot, spanState);
    return span ? rows[span.row]![span.column] : slot;
  };
  const cells = rows.flat();
  const at = cells.findIndex((each) => each.is(cell));
  const goesBack = cell.isBefore(from);
  let next: TableCellNode | undefined;
  if (key === 'ArrowUp' || key === 'ArrowDown') {
    next = $ownerOf(cell)!.is(from) ? $ownerOf(rows[row + height]?.[column]) : $ownerOf(cell);
  } else {
    next = goesBack ? cells.slice(0, at).findLast($isShown) : cells.slice(at).find($isShown);
  }
  if (!next) table.selectNext(0, 0);
  else if (goesBack || key === 'Tab') next.selectEnd();
  else next.selectStart();
}

export function registerMergedCells(editor: LexicalEditor): () => void {
  let isPassedOn = false;
  const $onKey = (event: KeyboardEvent): boolean => {
    const from = !isPassedOn && /^(Tab|Arrow\w+)$/.test(event.key) && $cellOfCaret();
    if (!from) return false;
    // The caret must be moved on after Lexical has moved it and before it is drawn, so the others go first.
    isPassedOn = true;
    try {
      editor.dispatchCommand(KEY_DOWN_COMMAND, event);
    } finally {
      isPassedOn = false;
    }
    $leaveCovered(from, event.key);
    return true;
  };
  return editor.registerCommand(KEY_DOWN_COMMAND, $onKey, COMMAND_PRIORITY_CRITICAL);
}
