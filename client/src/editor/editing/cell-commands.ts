// Merging and unmerging. Lexical's own way removes the covered cells, and here they stay, so that the grid is whole.
import type { Edit } from '@glyphsync/protocol/document';
import {
  type AttributesInit,
  CELL_COLOR,
  filterAttributes,
  HEADER,
  isCellMark,
  layered,
  MERGE,
  paragraphLength,
} from '@glyphsync/protocol/text';
import type { TableCellNode } from '@lexical/table';
import { $getState, COMMAND_PRIORITY_EDITOR, HISTORY_MERGE_TAG, type LexicalEditor, mergeRegister } from 'lexical';
import type { Binding } from '../binding/binding.ts';
import { $updateState, cellName, idState, spanState, unwrittenState } from '../binding/node-state.ts';
import { $rewrite } from '../binding/rewrite.ts';
import type { TextMap } from '../binding/text-map.ts';
import { $nodesIn, $selectedArea, type Area } from '../clipboard/cells.ts';
import { MERGE_CELLS_COMMAND, UNMERGE_CELLS_COMMAND } from '../commands.ts';
import type { Moving } from '../moving/moves.ts';

function $widened(area: Area): Area {
  let { top, left } = area;
  let [bottom, right] = [top + area.height, left + area.width];
  for (const cell of $nodesIn(area).flat()) {
    const span = $getState(cell, spanState);
    if (!span) continue;
    [top, left] = [Math.min(top, span.row), Math.min(left, span.column)];
    [bottom, right] = [Math.max(bottom, span.row + span.rows), Math.max(right, span.column + span.columns)];
  }
  const [height, width] = [bottom - top, right - left];
  return height === area.height && width === area.width ? area : $widened({ ...area, top, left, height, width });
}

/** The smallest rectangle that holds the selection and cuts no merged cell. */
export function $selectedRectangle(): Area | undefined {
  const area = $selectedArea();
  return area && $widened(area);
}

/** In reading order, with those that a merged cell covers. */
export function $selectedCells(): TableCellNode[] {
  const area = $selectedRectangle();
  return area ? $nodesIn(area).flat() : [];
}

/** Sets attributes on every paragraph of the cells. */
function $mark(binding: Binding, cells: readonly TableCellNode[], marks: AttributesInit): boolean {
  const keys = new Set(cells.flatMap((cell) => cell.getChildrenKeys()));
  return $rewrite(binding, (map) => ({
    paragraphs: map.paragraphs.map((old, index) =>
      keys.has(map.keys[index]!) ? { attributes: layered(old.attributes, marks), spans: old.spans } : old,
    ),
  }));
}

/** Moves all that one cell holds to the end of another. */
function $gather(map: TextMap, head: TableCellNode, cell: TableCellNode): Moving | undefined {
  const [target, source] = [map.$rangeOf(head), map.$rangeOf(cell)];
  if (!target || !source || source[0] === source[1]) return undefined;
  const [[start, at], [from, to]] = [target, source];
  const paragraphs = map.paragraphs.slice(map.indexAt(from), map.indexAt(to) + 1);
  const ofHead = filterAttributes(
    map.paragraphs[map.indexAt(at)]!.attributes,
    (name) => name === 'cell' || isCellMark(name),
  );
  const edits: Edit[] = [{ type: 'delete', from, to }];
  for (const [index, { attributes, spans }] of paragraphs.some(paragraphLength) ? paragraphs.entries() : []) {
    const paragraph = { ...filterAttributes(attributes, (name) => !isCellMark(name)), ...ofHead };
    if (index > 0 || start < at) edits.push({ type: 'insert', at, text: '\n', paragraph });
    for (const span of spans) edits.push({ type: 'insert', at, ...span });
  }
  const caret = from < start ? start - (to - from) : start;
  return { edits, selection: { anchor: caret, focus: caret } };
}

function $merge(editor: LexicalEditor, binding: Binding): boolean {
  const cells = $selectedCells();
  if (cells.filter((cell) => !$getState(cell, spanState)?.isCovered).length < 2) return false;
  const head = cells[0]!;
  head.selectStart();
  // One edit for each cell, because only then is it known for a move, which what others type there follows.
  queueMicrotask(() => {
    binding.flush();
    for (const cell of cells.slice(1)) {
      const moving = editor.read(() =>
        head.isAttached() && cell.isAttached() ? $gather(binding.map, head, cell) : undefined,
      );
      if (moving) binding.edit(moving.edits, moving.selection, HISTORY_MERGE_TAG);
    }
  });
  for (const cell of cells) $updateState(cell, unwrittenState, false);
  // Named after its first cell, so that two people who merge the same cells agree.
  const name = cellName($getState(head.getParentOrThrow(), idState) ?? '', $getState(head, idState) ?? '');
  const color = head.getBackgroundColor() ?? false;
  return $mark(binding, cells, { [MERGE]: name, [HEADER]: head.hasHeader(), [CELL_COLOR]: color });
}

function $unmerge(binding: Binding): boolean {
  const cells = $selectedCells().filter((cell) => $getState(cell, spanState));
  return cells.length > 0 && $mark(binding, cells, { [MERGE]: false });
}

export const registerCellCommands = (editor: LexicalEditor, binding: Binding): (() => void) =>
  mergeRegister(
    editor.registerCommand(MERGE_CELLS_COMMAND, () => $merge(editor, binding), COMMAND_PRIORITY_EDITOR),
    editor.registerCommand(UNMERGE_CELLS_COMMAND, () => $unmerge(binding), COMMAND_PRIORITY_EDITOR),
  );
