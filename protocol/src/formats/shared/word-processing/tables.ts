import { type Attributes, type CellAddress, cellOf, type Paragraph, tableGrid } from '../../../text/index.ts';

/** The attributes of a paragraph in a table. All three numbers count from 1. */
export const cellAttributes = (table: number, row: number, column: number): Attributes => ({
  block: 'cell',
  cell: { table: `t${table}`, row: `r${row}`, column: `c${column}` },
});

const numberOf = (id: CellAddress['column']): number => Number(String(id).slice(1));

function completed(paragraphs: readonly Paragraph[], onAdd: () => void): readonly Paragraph[] {
  const { table, rows, columns, cells } = tableGrid(paragraphs);
  if (cells.every((row) => row.every((cell) => cell.length > 0))) return paragraphs;
  const order = [...columns.keys()].sort((a, b) => numberOf(columns[a]!) - numberOf(columns[b]!));
  return rows.flatMap((row, index) =>
    order.flatMap((at) => {
      if (cells[index]![at]!.length > 0) return cells[index]![at]!;
      onAdd();
      return { attributes: { block: 'cell', cell: { table, row, column: columns[at]! } }, spans: [] };
    }),
  );
}

/** Adds the cells that merged ones covered. Without them, the order of a table's columns would be a guess. */
export function withCompleteTables(paragraphs: readonly Paragraph[], onAdd: () => void): Paragraph[] {
  const complete: Paragraph[] = [];
  for (let index = 0, end = 1; index < paragraphs.length; index = end++) {
    const table = cellOf(paragraphs[index]!)?.table;
    while (table !== undefined && end < paragraphs.length && cellOf(paragraphs[end]!)?.table === table) end++;
    if (table === undefined) complete.push(paragraphs[index]!);
    else for (const paragraph of completed(paragraphs.slice(index, end), onAdd)) complete.push(paragraph);
  }
  return complete;
}
