// After a merge a table's paragraphs may be incomplete and out of reading order. Putting that right would mean
// deleting and retyping other people's cells, so they are read in the order that the document already has.
import { type Attributes, sameValue, tableGrid, withoutNodeAttributes } from '@glyphsync/protocol/text';
import {
  $isTableCellNode,
  $isTableRowNode,
  type TableCellNode,
  type TableNode,
  type TableRowNode,
} from '@lexical/table';
import { $getState, type LexicalNode, type NodeKey } from 'lexical';
import { $cellMarks } from './cell-look.ts';
import { cellName, idState, orderState, type TableId, unwrittenState } from './node-state.ts';

interface Cell<Line> {
  readonly name: string;
  readonly lines: Line[];
  readonly isUnwritten: boolean;
}

interface Row<Line> {
  readonly nodes: readonly TableCellNode[];
  /** The table's id and the ids and widths of its columns, which the cells' attributes hold. */
  readonly place: string;
  readonly cells: readonly Cell<Line>[];
}

/** Rows as they were last read, so that a key in a long table costs one row. */
export interface KnownRows<Line> {
  readonly rows: WeakMap<TableRowNode, Row<Line>>;
  readonly isDirty: (key: NodeKey) => boolean;
}

/** Lays the cells out in `order`, and each cell that is not in it beside its neighbour. */
function inOrder<Line>(rows: readonly (readonly Cell<Line>[])[], order: readonly string[]): Line[] {
  const cells = new Map(rows.flat().map((cell) => [cell.name, cell]));
  const sequence = order.filter((name) => cells.has(name));
  let nextRow = sequence.length;
  for (const row of rows.toReversed()) {
    const names = row.filter(({ isUnwritten }) => !isUnwritten).map(({ name }) => name);
    const placed = names.find((name) => sequence.includes(name));
    let at = placed === undefined ? nextRow : sequence.indexOf(placed);
    for (const name of names) {
      if (sequence.includes(name)) at = sequence.lastIndexOf(name) + 1;
      else sequence.splice(at++, 0, name);
    }
    if (names.length > 0) nextRow = sequence.findIndex((name) => names.includes(name));
  }
  const left = new Map([...cells].map(([name, { lines }]) => [name, [...lines]]));
  return sequence.flatMap((name, index) =>
    left.get(name)!.splice(0, sequence.includes(name, index + 1) ? 1 : Infinity),
  );
}

export function $readTable<Line extends { paragraph: Parameters<typeof tableGrid>[0][number] }>(
  node: TableNode,
  newId: (key: NodeKey) => string,
  $readCell: (cell: TableCellNode, attributes: Attributes) => Line[],
  known: KnownRows<Line>,
): Line[] {
  const $idOf = (owner: LexicalNode): TableId => $getState(owner, idState) ?? newId(owner.getKey());
  const table = $idOf(node);
  const rowNodes = node.getChildren().filter($isTableRowNode);
  const clean = rowNodes.map((row) => (known.isDirty(row.getKey()) ? undefined : known.rows.get(row)));
  const cellNodes = rowNodes.map((row, index) => clean[index]?.nodes ?? row.getChildren().filter($isTableCellNode));
  const columns: TableId[] = [];
  for (const cells of cellNodes) cells.forEach((cell, index) => (columns[index] ??= $getState(cell, idState)!));
  for (const cells of cellNodes) cells.forEach((cell, index) => (columns[index] ??= $idOf(cell)));

  const rowIds = rowNodes.map($idOf);
  const widths = node.getColWidths();
  const place = JSON.stringify([table, columns, widths]);
  const rows = rowIds.map((row, rowIndex) => {
    if (clean[rowIndex]?.place === place) return clean[rowIndex].cells;
    const nodes = cellNodes[rowIndex]!;
    const cells = nodes.map((cell, index): Cell<Line> => {
      const column = columns[index]!;
      const lines = $readCell(cell, {
        ...$cellMarks(cell, widths?.[index]),
        block: 'cell',
        cell: { table, row, column },
      });
      const { attributes, spans } = lines[0]!.paragraph;
      const isBlank =
        lines.length === 1 && spans.length === 0 && Object.keys(withoutNodeAttributes(attributes)).length === 2;
      return { name: cellName(row, column), lines, isUnwritten: isBlank && $getState(cell, unwrittenState) };
    });
    known.rows.set(rowNodes[rowIndex]!, { nodes, place, cells });
    return cells;
  });

  const order = $getState(node, orderState);
  const [written, everyCell]: [Line[], Line[]] = [[], []];
  for (const cells of rows) {
    for (const { lines, isUnwritten } of cells) {
      for (const line of lines) {
        everyCell.push(line);
        if (!isUnwritten) written.push(line);
      }
    }
  }
  if (!order && written.length === everyCell.length) return everyCell;
  const lines = order ? inOrder(rows, order) : written;
  // Once rows have moved, or a column has lost its last written cell, only the whole grid describes the table.
  const grid = lines.length > 0 ? tableGrid(lines.map(({ paragraph }) => paragraph)) : undefined;
  return sameValue(grid?.rows, rowIds) && sameValue(grid?.columns, columns) ? lines : everyCell;
}
