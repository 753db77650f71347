// Readers say where each cell lies and how far it reaches. This makes the whole grid of that.
import {
  type Attributes,
  CELL_COLOR,
  type CellAddress,
  cellOf,
  COLUMN_WIDTH,
  columnWidths,
  filterAttributes,
  HEADER,
  MERGE,
  type Paragraph,
  tableGrid,
  toAttributes,
} from '../../text/index.ts';
import { FormatError, IMPORT_LIMITS } from '../format.ts';

/** The attributes of a paragraph in a table. All three numbers count from 1. */
export const cellAttributes = (table: number, row: number, column: number): Attributes => ({
  block: 'cell',
  cell: { table: `t${table}`, row: `r${row}`, column: `c${column}` },
});

/** A few bytes can make a cell span many, so those of a file are counted. */
export function coveredCellCounter(format: string): (count: number) => void {
  let total = 0;
  return (count) => {
    if ((total += count) <= IMPORT_LIMITS.coveredCells) return;
    throw new FormatError(format, 'over-limit', 'its merged table cells span too many rows and columns');
  };
}

export interface CellShape {
  readonly isHeader?: boolean;
  readonly color?: string;
  readonly rows?: number;
  readonly columns?: number;
  /** Word and RTF write the cells that a merged one covers, and mark each as part of its neighbour. */
  readonly joins?: 'left' | 'above';
}

interface Slot {
  paragraphs: readonly Paragraph[];
  /** The first cell of the merged one that this is part of. */
  first?: Slot;
  readonly address: CellAddress;
  readonly shape: CellShape;
}

const numberOf = (id: CellAddress['column']): number => Number(String(id).slice(1));

/** The indices from `from` on whose ids lie within `span` of the one there. */
function* within(ids: readonly CellAddress['row'][], from: number, span = 1): Generator<number> {
  for (let at = from; at < ids.length && numberOf(ids[at]!) - numberOf(ids[from]!) < span; at++) yield at;
}

const isBlank = ({ paragraphs }: Slot): boolean => paragraphs.every(({ spans }) => spans.length === 0);

function paragraphsOf(slot: Slot, width: number | undefined): readonly Paragraph[] {
  const { paragraphs, address, first } = slot;
  const head = first ?? slot;
  const stated = head.paragraphs[0]?.attributes ?? {};
  const marks = toAttributes({
    [HEADER]: head.shape.isHeader ?? (first && stated[HEADER]),
    // Our own files state the colour as it was written, and the shape has it only in sRGB.
    [CELL_COLOR]: stated[CELL_COLOR] ?? head.shape.color,
    [COLUMN_WIDTH]: width,
    [MERGE]: first && (stated[MERGE] ?? `${first.address.row}${first.address.column}`),
  });
  if (paragraphs.length === 0) {
    const quote = filterAttributes(stated, (name) => name === 'quote');
    return [{ attributes: { ...quote, block: 'cell', cell: address, ...marks }, spans: [] }];
  }
  const kept = head !== slot && isBlank(slot) ? paragraphs.slice(0, 1) : paragraphs;
  return kept.map(({ attributes, spans }) => ({ attributes: { ...attributes, ...marks }, spans }));
}

/** In points. A grid with a narrower column only lines up rows that differ, and is no guide to how they look. */
const NARROWEST_COLUMN = 12;
const WIDEST_COLUMN = 10_000;
/** Writers differ in whether the first column includes it. */
const CELL_PADDING = 6;

export class TableShapes {
  readonly #shapes = new Map<string, CellShape>();
  readonly #widths = new Map<CellAddress['table'], readonly number[]>();

  /** `cell` is what `cellAttributes` gave. */
  set({ cell }: Attributes, shape: CellShape): void {
    const { isHeader, color, rows = 1, columns = 1, joins } = shape;
    if (!isHeader && !color && rows <= 1 && columns <= 1 && !joins) return;
    const { table, row, column } = cell as CellAddress;
    this.#shapes.set(`${table}${row}${column}`, { ...shape, isHeader: isHeader || undefined });
  }

  /** In points. Word and RTF give every column a width, so equal ones are taken to mean that nobody chose any. */
  setWidths({ cell }: Attributes, widths: readonly number[]): void {
    const areUsable = widths.every((width) => width >= NARROWEST_COLUMN && width <= WIDEST_COLUMN);
    if (areUsable && widths.some((width) => Math.abs(width - widths[0]!) > CELL_PADDING))
      this.#widths.set((cell as CellAddress).table, widths);
  }

  setHeaderRow({ cell }: Attributes): void {
    const { table, row } = cell as CellAddress;
    this.#shapes.set(`${table}${row}`, { isHeader: true });
  }

  /** Also adds the cells that nobody wrote. Without them, the order of a table's columns would be a guess. */
  apply(paragraphs: readonly Paragraph[], onAdd: () => void): Paragraph[] {
    const complete: Paragraph[] = [];
    for (let index = 0, end = 1; index < paragraphs.length; index = end++) {
      const table = cellOf(paragraphs[index]!)?.table;
      while (table !== undefined && end < paragraphs.length && cellOf(paragraphs[end]!)?.table === table) end++;
      if (table === undefined) complete.push(paragraphs[index]!);
      else for (const paragraph of this.#table(paragraphs.slice(index, end), onAdd)) complete.push(paragraph);
    }
    return complete;
  }

  #table(paragraphs: readonly Paragraph[], onAdd: () => void): readonly Paragraph[] {
    const grid = tableGrid(paragraphs);
    const { table, rows, columns: found, cells } = grid;
    const isWhole = cells.every((row) => row.every((cell) => cell.length > 0));
    const stated = columnWidths(grid);
    const widths = stated.some(Boolean) ? undefined : this.#widths.get(table);
    if (isWhole && this.#shapes.size === 0 && !widths) return paragraphs;
    const order = [...found.keys()].sort((a, b) => (isWhole ? 0 : numberOf(found[a]!) - numberOf(found[b]!)));
    const columns = order.map((at) => found[at]!);
    const slots = rows.map((row, y) =>
      columns.map((column, x): Slot => {
        const written = cells[y]![order[x]!]!;
        if (written.length === 0) onAdd();
        const shape = this.#shapes.get(`${table}${row}${column}`) ?? this.#shapes.get(`${table}${row}`) ?? {};
        return { paragraphs: written, address: { table, row, column }, shape };
      }),
    );
    for (const [y, row] of slots.entries()) {
      for (const [x, slot] of row.entries()) {
        const { joins, rows: height, columns: width } = slot.shape;
        const neighbour = joins && (joins === 'left' ? row[x - 1] : slots[y - 1]?.[x]);
        if (neighbour) slot.first = neighbour.first ??= neighbour;
        // Each stops at a cell that is taken, so that spans which overlap cost no more than the grid.
        for (const down of within(rows, y, height)) {
          if (down > y && slots[down]![x]!.first) break;
          for (const across of within(columns, x, width)) {
            const covered = slots[down]![across]!;
            if (covered === slot) continue;
            if (covered.first) break;
            covered.first = slot.first ??= slot;
          }
        }
      }
    }
    // A covered cell that the file left out takes the width that the rest of its column states.
    const widthOf = (slot: Slot, x: number): number | undefined =>
      widths?.[numberOf(slot.address.column) - 1] ?? (slot.paragraphs.length === 0 ? stated[order[x]!] : undefined);
    return slots.flatMap((row) => row.flatMap((slot, x) => paragraphsOf(slot, widthOf(slot, x))));
  }
}
