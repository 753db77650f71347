import { toHex } from '../shared/word-processing/color.ts';
import { type CellPlace, fittedWidths } from '../shared/word-processing/layout.ts';
import { TEXT_AREA } from './additions.ts';
import { group, property, tag, twips } from './markup.ts';

const widthsOf = (place: CellPlace): number[] => fittedWidths(place, TEXT_AREA.width).map(twips);

function tableStart(place: CellPlace): string {
  const { widths, inHeaderRow } = place;
  const properties = group(
    'tblPr',
    property('tblStyle', inHeaderRow ? 'TableWithHeader' : 'TableGrid'),
    tag('w:tblW', { 'w:w': 0, 'w:type': 'auto' }),
    widths.some(Boolean) && tag('w:tblLayout', { 'w:type': 'fixed' }),
    tag('w:tblLook', { 'w:val': inHeaderRow ? '0020' : '0000', 'w:firstRow': Number(inHeaderRow) }),
  );
  const columns = widthsOf(place).map((width) => tag('w:gridCol', { 'w:w': width }));
  return `<w:tbl>${properties}${group('tblGrid', columns.join(''))}`;
}

function cellStart(place: CellPlace): string {
  const { row, drawn } = place;
  const spanned = widthsOf(place).slice(drawn.column, drawn.column + drawn.columns);
  const fill = toHex(drawn.color)?.slice(1, 7);
  const properties = group(
    'tcPr',
    tag('w:tcW', { 'w:w': spanned.reduce((sum, width) => sum + width), 'w:type': 'dxa' }),
    property('gridSpan', drawn.columns > 1 && drawn.columns),
    property('vMerge', drawn.rows > 1 && (row === drawn.row ? 'restart' : 'continue')),
    fill !== undefined && tag('w:shd', { 'w:val': 'clear', 'w:color': 'auto', 'w:fill': fill }),
  );
  return `<w:tc>${properties}`;
}

/** A paragraph, with the markup of whatever it opens and closes. A wide cell is written once in each of its rows. */
export function inCell(place: CellPlace, paragraph: string): string {
  const { grid, row, column, drawn, inHeaderRow, opensCell, closesCell } = place;
  const isWritten = column === drawn.column;
  const [opensRow, closesRow] = [opensCell && column === 0, closesCell && column === grid.columns.length - 1];
  const parts = [
    opensRow && row === 0 && tableStart(place),
    opensRow && `<w:tr>${group('trPr', property('tblHeader', inHeaderRow))}`,
    isWritten && opensCell && cellStart(place),
    isWritten && paragraph,
    isWritten && closesCell && '</w:tc>',
    closesRow && '</w:tr>',
    closesRow && row === grid.rows.length - 1 && '</w:tbl>',
  ];
  return parts.filter(Boolean).join('');
}
