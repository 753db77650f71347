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

/**
 * Lays out the paragraphs of one table. After a merge they need not be complete or in reading order, so rows
 * are ordered by first appearance, and a column that is new in some row follows its left neighbour there.
 */
export function tableGrid(paragraphs: readonly Paragraph[]): TableGrid {
  const rows = new Map<Id, Map<Id, Paragraph[]>>();
  for (const paragraph of paragraphs) {
    const { row, column } = cellOf(paragraph)!;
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
