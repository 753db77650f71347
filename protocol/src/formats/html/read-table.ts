// Lays a table's cells out on its grid, as a browser does.
import {
  type Attributes,
  CELL_COLOR,
  COLUMN_WIDTH,
  HEADER,
  MAX_DEPTH,
  MERGE,
  paragraphStyle,
  toAttributes,
} from '../../text/index.ts';
import { isJsonObject } from '../shared/files/parse-json.ts';
import type { Declarations } from './cascade.ts';
import { type Scale, toPoints } from './css-values.ts';
import { MARKS, wellFormed } from './markup.ts';
import { wholeNumber } from './read-blocks.ts';
import { attributeValue, type Element, isElement, jsonAttribute, parentOf } from './tree.ts';

export interface Slot {
  /** Absent where a merged cell covers the slot. */
  readonly element?: Element;
  /** Whether it is a header, and the merged cell that it is part of. */
  readonly marks: Attributes;
  /** All attributes of a covered cell, where our own markup spells them out. */
  readonly stated?: Attributes;
}

interface Cover {
  /** The row before which it ends. */
  readonly until: number;
  readonly marks: Attributes;
  readonly stated: Iterator<unknown, undefined>;
}

function coveredSlot({ marks, stated }: Cover): Slot {
  const { value } = stated.next();
  return { marks, stated: isJsonObject(value) ? wellFormed(toAttributes(value as Attributes)) : undefined };
}

/** In points, from the table's `col` elements. A share of the table, such as `20%`, is no width. */
export function statedWidths(
  table: Element,
  declared: (element: Element) => Declarations,
  scale: Scale,
): (number | undefined)[] {
  const childrenOf = ({ childNodes }: Element, name: string): Element[] =>
    childNodes.filter(isElement).filter(({ tagName }) => tagName === name);
  const cols = childrenOf(table, 'colgroup').flatMap((group) => childrenOf(group, 'col'));
  return cols.slice(0, MAX_DEPTH).flatMap((col) => {
    const css = declared(col).get('width') ?? `${attributeValue(col, 'width')}px`;
    const points = /^[\d.]+(px|pt|in|cm|mm)$/.test(css) ? toPoints(css, scale) : undefined;
    const width = paragraphStyle({ [COLUMN_WIDTH]: points ?? 0 })[COLUMN_WIDTH];
    return Array.from({ length: Math.min(wholeNumber(col, 'span') || 1, MAX_DEPTH) }, () => width);
  });
}

/** By row, then column. `onUnwritten` hears how many slots of a row have no element. */
export function tableSlots(
  rows: readonly Element[],
  takesPlace: (cell: Element) => boolean,
  onUnwritten: (count: number) => void,
  colorOf: (cell: Element) => string | undefined,
): Slot[][] {
  const covers: Cover[] = [];
  const sectionEnds = new Map(rows.map(({ parentNode }, index) => [parentNode, index + 1]));
  return rows.map((row, index) => {
    const slots: Slot[] = [];
    const fillCovered = (): void => {
      while ((covers[slots.length]?.until ?? 0) > index) slots.push(coveredSlot(covers[slots.length]!));
    };
    const rowsLeft = sectionEnds.get(row.parentNode)! - index;
    const elements = row.childNodes
      .filter(isElement)
      .filter((cell) => /^t[dh]$/.test(cell.tagName) && takesPlace(cell));
    for (const element of elements) {
      fillCovered();
      const width = Math.min(wholeNumber(element, 'colspan') || 1, MAX_DEPTH);
      // A span of 0 reaches to the end of its section, and none reaches further.
      const height = Math.min((wholeNumber(element, 'rowspan') ?? 1) || rowsLeft, rowsLeft);
      const marks = toAttributes({
        [HEADER]: element.tagName === 'th' || parentOf(row)?.tagName === 'thead',
        [CELL_COLOR]: colorOf(element),
        [MERGE]: width * height > 1 && `r${index + 1}c${slots.length + 1}`,
      });
      const stated = jsonAttribute(element, MARKS.covered)?.cells;
      const cover = { until: index + height, marks, stated: (Array.isArray(stated) ? stated : []).values() };
      for (let column = 0; column < width; column++) covers[slots.length + column] = cover;
      slots.push({ element, marks });
    }
    // A short row may end before a cell that reaches down from above.
    while (covers.length > 0 && covers.at(-1)!.until <= index) covers.pop();
    for (fillCovered(); slots.length < covers.length; fillCovered()) slots.push({ marks: {} });
    onUnwritten(slots.length - elements.length);
    return slots;
  });
}
