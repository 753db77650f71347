// A table as it is drawn, on one line: `|` parts cells and `;` rows, `*` marks a header, and `>2` and `v2` are spans.
import { cellOf, cellsOfRow, drawnCells, paragraphText, tableGrid } from '@glyphsync/protocol/text';

const printCell = ({ isHeader, paragraphs, rows, columns }) =>
  `${isHeader ? '*' : ''}${paragraphs.map(paragraphText).join('¶')}${columns > 1 ? `>${columns}` : ''}${rows > 1 ? `v${rows}` : ''}`;

export function drawnTable({ paragraphs }, table = paragraphs.map(cellOf).find(Boolean).table) {
  const drawn = drawnCells(tableGrid(paragraphs.filter((paragraph) => cellOf(paragraph)?.table === table)));
  return drawn.map((slots, row) => cellsOfRow(slots, row).map(printCell).join('|')).join(';');
}

export const SALES_HTML = `<table><thead><tr><th>Region<th colspan=2>Half</thead>
<tr><th rowspan=2>North<td>1<td>2<tr><td>3<td>4<tr><td colspan=2 rowspan=2><p>a<p>b<td>5<tr><td>6</table>`;

export const SALES = '*Region|*Half>2;*Northv2|1|2;3|4;a¶b>2v2|5;6';
