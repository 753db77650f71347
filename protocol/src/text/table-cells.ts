// How cells look. A merge leaves the grid whole and only gives its cells one name, so no edit to rows or
// columns can make a table invalid, and a client that knows nothing of merges shows every word.
import type { Paragraph } from './paragraph.ts';
import { CELL_COLOR, COLUMN_WIDTH, HEADER, MERGE, type ParagraphStyle, paragraphStyle } from './styles.ts';
import type { TableGrid } from './table.ts';

/** A cell as it is drawn: a rectangle of the grid, which shows the paragraphs of its top left corner. */
export interface DrawnCell {
  readonly row: number;
  readonly column: number;
  readonly rows: number;
  readonly columns: number;
  readonly isHeader: boolean;
  readonly color: string | undefined;
  readonly paragraphs: readonly Paragraph[];
}

/** By row, then column: the cell that is drawn there. */
export type DrawnCells = readonly (readonly DrawnCell[])[];

const CELL_MARKS = [HEADER, MERGE, CELL_COLOR, COLUMN_WIDTH] as const;
type CellMark = (typeof CELL_MARKS)[number];

/** The attributes that describe a cell, and so stay with it when its text goes elsewhere. */
export const isCellMark = (name: string): boolean => CELL_MARKS.includes(name as CellMark);

/** After a merge the paragraphs of a cell may differ. The first that has the mark decides. */
function markOf<Name extends CellMark>(paragraphs: readonly Paragraph[], name: Name): ParagraphStyle[Name] {
  const marked = paragraphs.find(({ attributes }) => name in attributes);
  return marked && paragraphStyle(marked.attributes)[name];
}

const mergeOf = (paragraphs: readonly Paragraph[]): string | undefined => markOf(paragraphs, MERGE);

/** In points, or nothing for a column that shares what room is left. The highest cell that has a width decides. */
export function columnWidths({ columns, cells }: TableGrid): (number | undefined)[] {
  const widths = Array.from<number | undefined>({ length: columns.length });
  for (const row of cells) for (const [column, cell] of row.entries()) widths[column] ??= markOf(cell, COLUMN_WIDTH);
  return widths;
}

/** Lexical and browsers count in CSS pixels. Both round, so that a width comes back as it was. */
export const pixelsOfWidth = (points: number): number => Math.round(points / 0.0075) / 100;
export const widthOfPixels = (pixels: number): number => Math.round(pixels * 75) / 100;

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
      const cell = { row, column, rows, columns, isHeader, color: markOf(paragraphs, CELL_COLOR), paragraphs };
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
