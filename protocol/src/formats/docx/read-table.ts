// A table's cells, each with its place in the grid and what the table's style gives it.
import type { FormatWarning } from '../format.ts';
import { child, switchOf, valueOf, type XmlElement } from '../shared/files/xml-element.ts';
import type { CellShape } from '../shared/tables.ts';
import { isOn, layered, type Properties, wholeNumber } from './properties.ts';
import { type Styles, TABLE_PARTS } from './styles.ts';
import { isDeletion, trackedChanges } from './tracked-changes.ts';

export interface Cell {
  readonly element: XmlElement;
  /** From 1. */
  readonly row: number;
  readonly column: number;
  readonly shape: CellShape;
  readonly run: Properties;
  readonly shading: Properties['shd'];
}

/** Each part's name in `w:tblLook`, and its bit in the older form of that. */
const LOOKS = {
  firstRow: ['firstRow', 0x20],
  lastRow: ['lastRow', 0x40],
  firstCol: ['firstColumn', 0x80],
  lastCol: ['lastColumn', 0x100],
} as const;

/** The rows of a table or the cells of a row, through content controls and without those that were deleted. */
function members(parent: XmlElement, name: string, warn: (warning: FormatWarning) => void): XmlElement[] {
  return parent.children.flatMap((element) => {
    if (element.name.endsWith('Pr')) return [];
    const changes = [element, ...(child(element, `${name}Pr`)?.children ?? [])];
    if (changes.some((change) => isDeletion(change) || /^w:(ins|cellIns)$/.test(change.name))) warn(trackedChanges);
    if (changes.some(isDeletion)) return [];
    return element.name === name ? element : members(element, name, warn);
  });
}

function joinOf(properties: XmlElement | undefined): CellShape['joins'] {
  const continues = (name: string): boolean =>
    child(properties, name) !== undefined && valueOf(properties, name) !== 'restart';
  return continues('w:hMerge') ? 'left' : continues('w:vMerge') ? 'above' : undefined;
}

/** In points. */
export const widthsOf = (table: XmlElement): number[] =>
  (child(table, 'w:tblGrid')?.children ?? [])
    .filter(({ name }) => name === 'w:gridCol')
    .map(({ attributes }) => Number(attributes.w) / 20);

export function cellsOf(table: XmlElement, styles: Styles, warn: (warning: FormatWarning) => void): Cell[] {
  const { parts, role } = styles.get('table', valueOf(child(table, 'w:tblPr'), 'w:tblStyle'));
  const look = child(child(table, 'w:tblPr'), 'w:tblLook')?.attributes ?? {};
  const styled = TABLE_PARTS.filter((part) => {
    // The bold of our own header rows is only how a header is drawn.
    if (role === 'header') return false;
    if (part === 'wholeTable' || !parts.has(part)) return parts.has(part);
    const [name, bit] = LOOKS[part];
    return look[name] === undefined ? Number.parseInt(look.val ?? '0', 16) & bit : isOn({ val: look[name] });
  });
  const runs = new Map<string, Properties>();
  const rows = members(table, 'w:tr', warn);
  // Word heeds the mark of a header only on the rows at the top.
  let isHeader = true;
  return rows.flatMap((row, rowIndex) => {
    const properties = child(row, 'w:trPr');
    isHeader &&= switchOf(properties, 'w:tblHeader') ?? (rowIndex === 0 && styled.includes('firstRow'));
    let next = (wholeNumber(valueOf(properties, 'w:gridBefore')) ?? 0) + 1;
    return members(row, 'w:tc', warn).map((element, index, cells): Cell => {
      const own = child(element, 'w:tcPr');
      const [column, span] = [next, wholeNumber(valueOf(own, 'w:gridSpan')) || 1];
      next += span;
      const shape = { isHeader, columns: span, joins: joinOf(own) };
      const isIn = {
        wholeTable: true,
        firstRow: rowIndex === 0,
        lastRow: rowIndex === rows.length - 1,
        firstCol: index === 0,
        lastCol: index === cells.length - 1,
      };
      const names = styled.filter((part) => isIn[part]);
      const given = names.map((part) => parts.get(part)!);
      if (!runs.has(names.join())) runs.set(names.join(), given.map(({ run }) => run).reduce(layered, {}));
      const shading = child(own, 'w:shd')?.attributes ?? given.findLast((part) => part.shading)?.shading;
      return { element, row: rowIndex + 1, column, shape, run: runs.get(names.join())!, shading };
    });
  });
}
