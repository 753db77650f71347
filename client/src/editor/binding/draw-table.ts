import {
  CELL_PATH,
  cellOf,
  columnWidths,
  type DrawnCell,
  drawnCells,
  type DrawnCells,
  filterAttributes,
  isCellMark,
  NO_ATTRIBUTES,
  type Paragraph,
  pixelsOfWidth,
  sameValue,
  tableGrid,
} from '@glyphsync/protocol/text';
import {
  $createTableCellNode,
  $createTableNode,
  $createTableRowNode,
  $isTableCellNode,
  $isTableNode,
  $isTableRowNode,
  TableCellHeaderStates,
  type TableCellNode,
  type TableNode,
  type TableRowNode,
} from '@lexical/table';
import { $createParagraphNode, $getState, $isParagraphNode, type LexicalNode } from 'lexical';
import { drawnLookState } from './cell-look.ts';
import { $fillContainer, $parentsOf } from './children.ts';
import type { LineDrawing } from './draw-lines.ts';
import {
  $updateState,
  cellMarksState,
  cellName,
  extrasState,
  idState,
  orderState,
  spanState,
  type TableId,
  unwrittenState,
} from './node-state.ts';
import { $drawInContainers } from './nodes/draw-containers.ts';

function $drawCell(
  drawing: LineDrawing,
  column: TableId,
  lines: LexicalNode[],
  spare: readonly LexicalNode[],
): TableCellNode {
  const isUnwritten = lines.length === 0;
  // Someone's caret may be waiting in an unwritten cell, so its nodes are kept too.
  const $wasUnwritten = (old: LexicalNode): boolean =>
    $getState(old, unwrittenState) && $getState(old, idState) === column;
  const cell = drawing.$claim(
    isUnwritten ? spare.filter($wasUnwritten) : $parentsOf(lines),
    $isTableCellNode,
    $createTableCellNode,
  );
  const $isBlank = (old: LexicalNode): boolean =>
    $isParagraphNode(old) &&
    old.isEmpty() &&
    !old.getFormatType() &&
    !old.getIndent() &&
    !old.getDirection() &&
    $getState(old, extrasState) === NO_ATTRIBUTES;
  $fillContainer(cell, isUnwritten ? [drawing.$claim(cell.getChildren(), $isBlank, $createParagraphNode)] : lines);
  $updateState(cell, idState, column);
  $updateState(cell, unwrittenState, isUnwritten);
  return cell;
}

/** Lexical tells a header row from a header column, and carries each on into a new column or row. */
function headerStates(drawn: DrawnCells): (row: number, column: number) => number {
  const { NO_STATUS, ROW, COLUMN } = TableCellHeaderStates;
  const rows = drawn.map((slots) => slots.every(({ isHeader }) => isHeader));
  // A table that is all header rows has no header column.
  const hasBody = rows.includes(false);
  const columns = drawn[0]!.map((_, column) => hasBody && drawn.every((slots) => slots[column]!.isHeader));
  return (row, column) => {
    if (!drawn[row]![column]!.isHeader) return NO_STATUS;
    return (rows[row] ? ROW : 0) | (columns[column] ? COLUMN : 0) || COLUMN;
  };
}

function $shapeCell(
  cell: TableCellNode,
  drawn: DrawnCell,
  own: readonly Paragraph[],
  header: number,
  pixels: number,
): TableCellNode {
  const { row, column, rows, columns, isHeader, color = null, paragraphs } = drawn;
  if (cell.getHeaderStyles() !== header) cell.setHeaderStyles(header);
  if (cell.getBackgroundColor() !== color) cell.setBackgroundColor(color);
  $updateState(cell, drawnLookState, { isHeader, color, pixels });
  const first = own[0]?.attributes ?? NO_ATTRIBUTES;
  const isShared = (name: string): boolean => own.every(({ attributes }) => attributes[name] === first[name]);
  $updateState(
    cell,
    cellMarksState,
    filterAttributes(first, (name) => isCellMark(name) && isShared(name)),
  );
  $updateState(
    cell,
    spanState,
    rows * columns > 1 ? { row, column, rows, columns, isCovered: own !== paragraphs } : undefined,
  );
  return cell;
}

/** Paragraphs `from..to` as one table. */
export function $drawTable(drawing: LineDrawing, from: number, to: number): TableNode {
  const paragraphs = drawing.paragraphs.slice(from, to);
  const indices = new Map(paragraphs.map((paragraph, offset) => [paragraph, from + offset]));
  const $drawContent = (cell: readonly Paragraph[]): LexicalNode[] =>
    $drawInContainers(
      drawing,
      cell.map((paragraph) => indices.get(paragraph)!),
      CELL_PATH,
      (run) => run.map((index) => drawing.$drawLine(index)),
    );
  const grid = tableGrid(paragraphs);
  const drawn = drawnCells(grid);
  const headerAt = headerStates(drawn);
  const pixels = columnWidths(grid).map((width = 0) => pixelsOfWidth(width));
  const rows = grid.rows.map((id, rowIndex): TableRowNode => {
    const lines = grid.cells[rowIndex]!.map($drawContent);
    const oldRows = $parentsOf(lines.flat()).map((cell) => cell?.getParent());
    const row = drawing.$claim(oldRows, $isTableRowNode, $createTableRowNode);
    const spare = row.getChildren();
    $fillContainer(
      row,
      grid.columns.map((column, index) =>
        $shapeCell(
          $drawCell(drawing, column, lines[index]!, spare),
          drawn[rowIndex]![index]!,
          grid.cells[rowIndex]![index]!,
          headerAt(rowIndex, index),
          pixels[index]!,
        ),
      ),
    );
    $updateState(row, idState, id);
    return row;
  });
  const table = drawing.$claim($parentsOf(rows), $isTableNode, $createTableNode);
  $fillContainer(table, rows);
  $updateState(table, idState, grid.table);
  const colWidths = pixels.some(Boolean) ? pixels : undefined;
  if (!sameValue(table.getColWidths(), colWidths)) table.setColWidths(colWidths);

  const nameOf = (paragraph: Paragraph): string => cellName(cellOf(paragraph)!.row, cellOf(paragraph)!.column);
  const order = paragraphs.map(nameOf);
  $updateState(table, orderState, sameValue(order, grid.cells.flat(2).map(nameOf)) ? undefined : order);
  return table;
}
