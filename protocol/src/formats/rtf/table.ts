// RTF has rows but no columns: a row states the right edge of each of its cells, and a merged cell is just a wider one.
import type { Attributes } from '../../text/index.ts';
import type { CellShape, TableShapes } from '../shared/tables.ts';

/** A cell's address. Its column is only known once the whole table has been read. */
interface Address {
  readonly table: string;
  readonly row: string;
  column: string;
}

/** What the file states of a row. It holds for later rows too, until it is stated again. */
export class RowFormat {
  isHeader = false;
  left = 0;
  /** The right edge of each cell, in twips. */
  readonly edges: number[] = [];
  readonly joins: CellShape['joins'][] = [];
  readonly colors: (string | undefined)[] = [];

  obey(word: string, parameter: number | undefined, colorTable: readonly (string | undefined)[]): void {
    if (word === 'cellx') this.edges.push(parameter ?? 0);
    else if (word === 'trleft') this.left = parameter ?? 0;
    else if (word === 'trhdr') this.isHeader = true;
    else if (word === 'clcbpat') this.colors[this.edges.length] = colorTable[parameter || -1];
    else if (word === 'clmrg') this.joins[this.edges.length] = 'left';
    else if (word === 'clvmrg') this.joins[this.edges.length] ??= 'above';
  }
}

interface Row {
  readonly cells: Address[];
  edges: readonly number[];
  format?: RowFormat;
}

export class Table {
  readonly #id: string;
  readonly #rows: Row[] = [{ cells: [], edges: [] }];
  #column = 0;

  constructor(number: number) {
    this.#id = `t${number}`;
  }

  get isBetweenRows(): boolean {
    return this.#column === 0;
  }

  /** The attributes of a paragraph in the current cell. */
  get attributes(): Attributes {
    const { cells } = this.#rows.at(-1)!;
    cells[this.#column] ??= { table: this.#id, row: `r${this.#rows.length}`, column: `c${this.#column + 1}` };
    return { block: 'cell', cell: cells[this.#column] as Readonly<Record<keyof Address, string>> };
  }

  endCell(): void {
    this.#column++;
  }

  endRow(format: RowFormat): void {
    if (this.isBetweenRows) return;
    Object.assign(this.#rows.at(-1)!, { format, edges: format.edges.slice(0, this.#column) });
    this.#rows.push({ cells: [], edges: [] });
    this.#column = 0;
  }

  /** Moves the cells of short rows under the nearest edges of the fullest row. */
  finish(shapes: TableShapes): void {
    const rows = this.#rows.filter(({ cells, edges }) => cells.length === edges.length);
    const grid = rows.reduce((most, { edges }) => (edges.length > most.length ? edges : most), [] as readonly number[]);
    const widths = grid.map((edge, column) => (edge - (grid[column - 1] ?? rows[0]!.format?.left ?? 0)) / 20);
    shapes.setWidths({ cell: { table: this.#id } }, widths);
    for (const { cells, edges, format } of rows) {
      let column = 0;
      cells.forEach((cell, index) => {
        const first = column;
        cell.column = `c${first + 1}`;
        const distance = (at: number): number => Math.abs(grid[at]! - edges[index]!);
        const last = grid.length - cells.length + index;
        while (column < last && distance(column + 1) < distance(column)) column++;
        const shape = { isHeader: format!.isHeader, columns: ++column - first, joins: format!.joins[index] };
        const color = format!.colors[index];
        shapes.set({ cell: { ...cell } }, { ...shape, color: color === '#ffffff' ? undefined : color });
      });
    }
  }
}
