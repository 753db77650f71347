import type { CellPlace } from '../shared/word-processing/layout.ts';
import { TEXT_AREA } from './additions.ts';
import { group, property, tag, twips } from './markup.ts';

const columnWidth = ({ grid }: CellPlace): number => twips(TEXT_AREA.width / grid.columns.length);

function tableStart(place: CellPlace): string {
  const { grid, inHeaderRow } = place;
  const properties = group(
    'tblPr',
    property('tblStyle', inHeaderRow ? 'TableWithHeader' : 'TableGrid'),
    tag('w:tblW', { 'w:w': 0, 'w:type': 'auto' }),
    tag('w:tblLook', { 'w:val': inHeaderRow ? '0020' : '0000', 'w:firstRow': Number(inHeaderRow) }),
  );
  const columns = tag('w:gridCol', { 'w:w': columnWidth(place) }).repeat(grid.columns.length);
  return `<w:tbl>${properties}${group('tblGrid', columns)}`;
}

function cellStart(place: CellPlace): string {
  const { row, drawn } = place;
  const properties = group(
    'tcPr',
    tag('w:tcW', { 'w:w': columnWidth(place) * drawn.columns, 'w:type': 'dxa' }),
    property('gridSpan', drawn.columns > 1 && drawn.columns),
    property('vMerge', drawn.rows > 1 && (row === drawn.row ? 'restart' : 'continue')),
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
