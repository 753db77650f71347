// Headers and merged cells. A merge leaves the grid whole and only gives its cells one name, so no edit to rows or
// columns can make a table invalid, and a client that knows nothing of merges shows every word.
import type { Paragraph } from './paragraph.ts';
import { HEADER, MERGE, paragraphStyle } from './styles.ts';
import type { TableGrid } from './table.ts';

/** A cell as it is drawn: a rectangle of the grid, which shows the paragraphs of its top left corner. */
export interface DrawnCell {
  readonly row: number;
  readonly column: number;
  readonly rows: number;
  readonly columns: number;
  readonly isHeader: boolean;
  readonly paragraphs: readonly Paragraph[];
}

/** By row, then column: the cell that is drawn there. */
export type DrawnCells = readonly (readonly DrawnCell[])[];

/** The attributes that describe a cell, and so stay with it when its text goes elsewhere. */
export const isCellMark = (name: string): boolean => name === HEADER || name === MERGE;

function mergeOf(paragraphs: readonly Paragraph[]): string | undefined {
  const named = paragraphs.find(({ attributes }) => MERGE in attributes);
  return named && paragraphStyle(named.attributes)[MERGE];
}

/** A cell spreads right and then down over the empty cells that share its name. It never covers one that has text. */
export function drawnCells({ cells }: TableGrid): DrawnCells {
  const drawn = cells.map((row) => Array.from<DrawnCell>({ length: row.length }));
  for (const [row, slots] of cells.entries()) {
    for (const [column, paragraphs] of slots.entries()) {
      if (drawn[row]![column]) continue;
      const name = mergeOf(paragraphs);
      const covers = (y: number, x: number): boolean => {
        const other = name === undefined ? undefined : cells[y]?.[x];
        return other?.length === 1 && other[0]!.spans.length === 0 && mergeOf(other) === name && !drawn[y]![x];
      };
      let [rows, columns] = [1, 1];
      while (covers(row, column + columns)) columns++;
      for (let x = 0; covers(row + rows, column + x); x = (x + 1) % columns) if (x === columns - 1) rows++;
      const isHeader = paragraphs.some(({ attributes }) => attributes[HEADER] === true);
      const cell = { row, column, rows, columns, isHeader, paragraphs };
      for (let y = row; y < row + rows; y++) drawn[y]!.fill(cell, column, column + columns);
    }
  }
  return drawn;
}

/** The cells that start in a row. */
export const cellsOfRow = (slots: readonly DrawnCell[], row: number): DrawnCell[] =>
  slots.filter((cell, column) => cell.row === row && cell.column === column);

/** How many rows at the top are all header. */
export function headerRowCount(drawn: DrawnCells): number {
  const firstOfBody = drawn.findIndex((slots) => slots.some(({ isHeader }) => !isHeader));
  return firstOfBody < 0 ? drawn.length : firstOfBody;
}
