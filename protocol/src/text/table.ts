import type { Paragraph } from './paragraph.ts';
import { type CellAddress, paragraphStyle } from './styles.ts';

type Id = CellAddress['row'];

export interface TableGrid {
  readonly table: Id;
  readonly rows: readonly Id[];
  readonly columns: readonly Id[];
  /** By row, then column: the cell's paragraphs, or none if nobody has written it. */
  readonly cells: readonly (readonly (readonly Paragraph[])[])[];
}

/** The cell that a paragraph belongs to. A table is a run of neighbouring paragraphs with one `table` id. */
export function cellOf({ attributes }: Paragraph): CellAddress | undefined {
  return attributes.block === 'cell' ? paragraphStyle(attributes).cell : undefined;
}

const MAX_UNWRITTEN_CELLS = 10_000;

/** A few thousand paragraphs, each in a row and a column of its own, would ask for millions of cells. */
function isTooSparse(paragraphs: readonly Paragraph[]): boolean {
  const count = (axis: 'row' | 'column'): number =>
    new Set(paragraphs.map((paragraph) => cellOf(paragraph)![axis])).size;
  return (
    paragraphs.length ** 2 > MAX_UNWRITTEN_CELLS &&
    count('row') * count('column') > 4 * paragraphs.length + MAX_UNWRITTEN_CELLS
  );
}

/**
 * Lays out the paragraphs of one table. After a merge they need not be complete or in reading order, so rows
 * are ordered by first appearance, and a column that is new in some row follows its left neighbour there.
 * A table that is nearly all holes becomes one column.
 */
export function tableGrid(paragraphs: readonly Paragraph[]): TableGrid {
  const rows = new Map<Id, Map<Id, Paragraph[]>>();
  const onlyColumn = isTooSparse(paragraphs) ? cellOf(paragraphs[0]!)!.column : undefined;
  for (const paragraph of paragraphs) {
    const { row, column: own } = cellOf(paragraph)!;
    const column = onlyColumn ?? own;
    const cells = rows.get(row) ?? new Map<Id, Paragraph[]>();
    rows.set(row, cells);
    if (!cells.get(column)?.push(paragraph)) cells.set(column, [paragraph]);
  }
  const columns: Id[] = [];
  for (const cells of rows.values()) {
    let next = 0;
    for (const column of cells.keys()) {
      const known = columns[next] === column ? next : columns.indexOf(column);
      if (known < 0) columns.splice(next++, 0, column);
      else next = known + 1;
    }
  }
  return {
    table: cellOf(paragraphs[0]!)!.table,
    rows: [...rows.keys()],
    columns,
    cells: [...rows.values()].map((cells) => columns.map((column) => cells.get(column) ?? [])),
  };
}
