// Copying and pasting in a table, cell for cell.
import {
  cellOf,
  EMPTY_PARAGRAPH,
  filterAttributes,
  isCellMark,
  type Paragraph,
  paragraphLength,
  tableGrid,
} from '@glyphsync/protocol/text';
import {
  $createTableCellNode,
  $createTableRowNode,
  $findCellNode,
  $findTableNode,
  $isTableCellNode,
  $isTableRowNode,
  $isTableSelection,
  type TableCellNode,
  type TableNode,
} from '@lexical/table';
import {
  $addUpdateTag,
  $createParagraphNode,
  $createTextNode,
  $getSelection,
  $isElementNode,
  type NodeKey,
  PASTE_TAG,
} from 'lexical';
import type { Binding } from '../binding/binding.ts';
import { $rewrite } from '../binding/rewrite.ts';
import type { TextMap } from '../binding/text-map.ts';

/** By row, then column: a cell's paragraphs. */
export type Cells = readonly (readonly (readonly Paragraph[])[])[];

export const outsideCell = ({ attributes, spans }: Paragraph): Paragraph => ({
  attributes: filterAttributes(attributes, (name) => name !== 'block' && name !== 'cell' && !isCellMark(name)),
  spans,
});

export const tableOf = (cells: Cells): Paragraph[] =>
  cells.flatMap((columns, row) =>
    columns.flatMap((paragraphs, column) =>
      (paragraphs.length > 0 ? paragraphs : [EMPTY_PARAGRAPH]).map(({ attributes, spans }) => ({
        attributes: { ...attributes, block: 'cell', cell: { table: 't', row: `r${row}`, column: `c${column}` } },
        spans,
      })),
    ),
  );

/** The cells of paragraphs that are one table, with nothing but empty lines around it. */
export function cellsOf(paragraphs: readonly Paragraph[]): Cells | undefined {
  const written = paragraphs.filter((paragraph) => cellOf(paragraph) || paragraph.spans.length > 0);
  const [table, ...others] = new Set(written.map((paragraph) => cellOf(paragraph)?.table));
  return table === undefined || others.length > 0 ? undefined : tableGrid(written).cells;
}

export interface Area {
  readonly table: TableNode;
  readonly top: number;
  readonly left: number;
  readonly height: number;
  readonly width: number;
}

/** The selected cells, or the one that the selection is in. */
export function $selectedArea(): Area | undefined {
  const selection = $getSelection();
  const [first, last] = selection?.getStartEndPoints()?.map((point) => $findCellNode(point.getNode())) ?? [];
  const table = first && $findTableNode(first);
  if (!table || !last || !($isTableSelection(selection) || first.is(last))) return undefined;
  const rows = [first, last].map((cell) => cell.getParentOrThrow().getIndexWithinParent());
  const columns = [first, last].map((cell) => cell.getIndexWithinParent());
  const [top, left] = [Math.min(...rows), Math.min(...columns)];
  return { table, top, left, height: Math.max(...rows) - top + 1, width: Math.max(...columns) - left + 1 };
}

export const $nodesIn = ({ table, top, left, height, width }: Area): TableCellNode[][] =>
  table
    .getChildren()
    .filter($isTableRowNode)
    .slice(top, top + height)
    .map((row) =>
      row
        .getChildren()
        .filter($isTableCellNode)
        .slice(left, left + width),
    );

export function $readCells(map: TextMap, area: Area): Cells {
  const indices = new Map(map.keys.map((key, index) => [key, index]));
  const read = (key: NodeKey): Paragraph | [] => map.paragraphs[indices.get(key) ?? -1] ?? [];
  return $nodesIn(area).map((row) => row.map((cell) => cell.getChildrenKeys().flatMap(read)));
}

function $growToHold({ table, top, left, height, width }: Area): void {
  const rows = table.getChildren().filter($isTableRowNode);
  const columns = Math.max(rows[0]!.getChildrenSize(), left + width);
  while (rows.length < top + height) table.append(rows[rows.push($createTableRowNode()) - 1]!);
  for (const row of rows)
    while (row.getChildrenSize() < columns) row.append($createTableCellNode().append($createParagraphNode()));
}

/** Leaves one paragraph, with text, since a cell that was never written is otherwise not among the paragraphs. */
function $clear(cell: TableCellNode): NodeKey {
  const [first, ...others] = cell.getChildren();
  const kept = $isElementNode(first) ? first : $createParagraphNode();
  if (kept !== first) cell.append(kept);
  for (const other of kept === first ? others : cell.getChildren().slice(0, -1)) other.remove();
  return kept.clear().append($createTextNode(' ')).getKey();
}

/** Writes from the area's first cell on, and adds the rows and columns that it needs. Cells repeat to fill an area. */
export function $pasteCells(binding: Binding, selected: Area, cells: Cells): void {
  const [rows, columns] = [cells.length, cells.reduce((widest, { length }) => Math.max(widest, length), 1)];
  const repeats = selected.height % rows === 0 && selected.width % columns === 0;
  const area = repeats ? selected : { ...selected, height: rows, width: columns };
  $growToHold(area);
  const nodes = $nodesIn(area);
  nodes[0]![0]!.selectStart();
  const contents = new Map(
    nodes.flatMap((row, y) => row.map((cell, x) => [$clear(cell), cells[y % rows]![x % columns] ?? []] as const)),
  );
  const lastKey = [...contents.keys()].at(-1)!;
  $addUpdateTag(PASTE_TAG);
  $rewrite(binding, (map) => {
    const parts = map.paragraphs.map((old, index): readonly Paragraph[] => {
      const content = contents.get(map.keys[index]!);
      if (!content) return [old];
      return (content.length > 0 ? content : [EMPTY_PARAGRAPH]).map(({ attributes, spans }) => ({
        attributes: {
          ...old.attributes,
          ...(attributes.block === 'cell' && outsideCell({ attributes, spans }).attributes),
        },
        spans,
      }));
    });
    const before = parts.slice(0, map.keys.indexOf(lastKey) + 1).flat();
    return { paragraphs: parts.flat(), caret: before.reduce((end, each) => end + paragraphLength(each) + 1, -1) };
  });
}
