// RTF has rows but no columns: a row states the right edge of each of its cells, and a merged cell is just a wider one.
import type { Attributes } from '../../text/index.ts';

/** A cell's address. Its column is only known once the whole table has been read. */
interface Address {
  readonly table: string;
  readonly row: string;
  column: string;
}

interface Row {
  readonly cells: Address[];
  /** The right edge of each cell, in twips. */
  edges: readonly number[];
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

  endRow(edges: readonly number[]): void {
    if (this.isBetweenRows) return;
    this.#rows.at(-1)!.edges = edges.slice(0, this.#column);
    this.#rows.push({ cells: [], edges: [] });
    this.#column = 0;
  }

  /** Moves the cells of short rows under the nearest edges of the fullest row. Returns whether any is a merged one. */
  alignColumns(): boolean {
    const rows = this.#rows.filter(({ cells, edges }) => cells.length === edges.length);
    const grid = rows.reduce((most, { edges }) => (edges.length > most.length ? edges : most), [] as readonly number[]);
    let hasMerged = false;
    for (const { cells, edges } of rows) {
      let column = 0;
      cells.forEach((cell, index) => {
        cell.column = `c${column + 1}`;
        const distance = (at: number): number => Math.abs(grid[at]! - edges[index]!);
        const last = grid.length - cells.length + index;
        for (; column < last && distance(column + 1) < distance(column); column++) hasMerged = true;
        column++;
      });
    }
    return hasMerged;
  }
}
