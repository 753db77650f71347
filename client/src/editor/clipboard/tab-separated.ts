// Cells as spreadsheets put them on the clipboard: tabs between cells, a line for each row, and quotes where needed.

const quoted = (cell: string): string => (/^"|[\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);

export const writeRows = (rows: readonly (readonly string[])[]): string =>
  rows.map((cells) => cells.map(quoted).join('\t')).join('\n');

/** Some programs quote nothing, so quotes are taken off only where they can have been put on. */
function quotedCellAt(text: string, start: number): string | undefined {
  if (text[start] !== '"') return undefined;
  let end = text.indexOf('"', start + 1);
  while (end >= 0 && text[end + 1] === '"') end = text.indexOf('"', end + 2);
  const inner = text.slice(start + 1, end);
  return end >= 0 && /^[\t\n]?$/.test(text[end + 1] ?? '') && /["\t\n]/.test(inner) ? inner : undefined;
}

export function readRows(given: string): string[][] {
  const text = given.replace(/\r\n?/g, '\n').replace(/\n$/, '');
  const rows: string[][] = [[]];
  const bareCell = /[^\t\n]*/y;
  for (let at = 0; at <= text.length; at++) {
    const inner = quotedCellAt(text, at);
    bareCell.lastIndex = at;
    const cell = inner ?? bareCell.exec(text)![0];
    rows.at(-1)!.push(inner?.replaceAll('""', '"') ?? cell);
    at += cell.length + (inner === undefined ? 0 : 2);
    if (text[at] === '\n') rows.push([]);
  }
  return rows;
}

/** Whether rows came from a sheet, and are not just lines that are indented with tabs. */
export function isSheet(rows: readonly (readonly string[])[]): boolean {
  const isFilled = (cell: string): boolean => cell.trim() !== '';
  return (
    rows.length > 1 &&
    rows.every(({ length }) => length === rows[0]!.length) &&
    rows.some((cells) => cells.filter(isFilled).length > 1) &&
    rows.some(([first]) => isFilled(first!))
  );
}
