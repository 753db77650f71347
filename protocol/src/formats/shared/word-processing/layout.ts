// What RTF, Word's and Apple's formats need to know of a paragraph before writing it.
import {
  type AttributedText,
  type Attributes,
  CELL_COLOR,
  cellOf,
  COLUMN_WIDTH,
  columnWidths,
  customAttributes,
  type DrawnCell,
  drawnCells,
  HEADER,
  headerRowCount,
  MERGE,
  NO_ATTRIBUTES,
  type Paragraph,
  paragraphStyle,
  type ParagraphStyle,
  type Span,
  tableGrid,
  type TableGrid,
  toAttributes,
} from '../../../text/index.ts';
import { isListType } from '../blocks.ts';
import type { WriteContext } from '../../format.ts';
import { warnOfUnsafeValues } from '../warnings.ts';
import { headingLevel } from './character-style.ts';
import { type ListPlace, ListTracker } from './lists.ts';

/** Points of margin for each level of indent, quote or list. */
export const INDENT_STEP = 36;
/** How far a list's marker hangs out of its item's margin, in points. */
export const MARKER_WIDTH = 18;

export interface CellPlace {
  readonly grid: TableGrid;
  readonly row: number;
  readonly column: number;
  /** The cell that is drawn here, and those of the whole row. */
  readonly drawn: DrawnCell;
  readonly drawnRow: readonly DrawnCell[];
  readonly widths: readonly (number | undefined)[];
  readonly inHeaderRow: boolean;
  readonly opensCell: boolean;
  readonly closesCell: boolean;
}

export interface PlacedParagraph {
  readonly spans: readonly Span[];
  readonly style: ParagraphStyle;
  /** Outermost first. */
  readonly lists: readonly ListPlace[];
  readonly cell?: CellPlace;
  /** In points. */
  readonly leftMargin: number;
  /** What RTF and `NSParagraphStyle` cannot say, such as that a paragraph is code, and custom attributes. */
  readonly extras: Attributes;
}

/** The `indent` that a margin stands for. A hanging first line needs the whole of the margin that it hangs into. */
export function indentOfMargin(margin: number, firstLineIndent: number, quote = 0): number {
  return Math.max((firstLineIndent < 0 ? Math.ceil : Math.round)(margin / INDENT_STEP) - quote, 0);
}

const NARROWEST_COLUMN = 18;

/** Every column's width, in points. Those that have none share what the others leave of `room`. */
export function fittedWidths({ widths }: CellPlace, room: number): number[] {
  const left = widths.reduce<number>((rest, width = 0) => rest - width, room);
  const share = Math.max(left / widths.filter((width) => width === undefined).length, NARROWEST_COLUMN);
  return widths.map((width) => width ?? share);
}

function extrasOf(style: ParagraphStyle, nextNumber: number, inTable: boolean): Attributes {
  const { block, indent, start, align, direction, lineSpacing, paragraphSpacing, firstLineIndent } = style;
  const inList = isListType(block);
  return toAttributes({
    block: !(inList || inTable || headingLevel(block)) && block,
    quote: style.quote,
    language: style.language,
    checked: block !== 'check' && style.checked,
    cell: !inTable && style.cell,
    [HEADER]: style[HEADER],
    [MERGE]: style[MERGE],
    [CELL_COLOR]: style[CELL_COLOR],
    [COLUMN_WIDTH]: style[COLUMN_WIDTH],
    start: (block !== 'number' || start === nextNumber) && start,
    indent: indent === 0 && indent,
    align: align === 'left' && align,
    direction: direction === 'ltr' && direction,
    lineSpacing: lineSpacing === 0 && lineSpacing,
    paragraphSpacing: paragraphSpacing === 0 && paragraphSpacing,
    firstLineIndent: (inList || firstLineIndent === 0) && firstLineIndent,
  });
}

/** A table comes out complete and in reading order, whatever a merge left. */
function* inReadingOrder(paragraphs: readonly Paragraph[]): Generator<[Paragraph, CellPlace?]> {
  for (let index = 0, end = 1; index < paragraphs.length; index = end++) {
    const address = cellOf(paragraphs[index]!);
    if (!address) {
      yield [paragraphs[index]!];
      continue;
    }
    while (end < paragraphs.length && cellOf(paragraphs[end]!)?.table === address.table) end++;
    const grid = tableGrid(paragraphs.slice(index, end));
    const drawn = drawnCells(grid);
    const headerRows = headerRowCount(drawn);
    const widths = columnWidths(grid);
    const unwritten = [{ attributes: { block: 'cell' }, spans: [] }];
    for (const [row, cells] of grid.cells.entries()) {
      for (const [column, written] of cells.entries()) {
        const content = written.length > 0 ? written : unwritten;
        const drawnRow = drawn[row]!;
        const place = { grid, row, column, drawn: drawnRow[column]!, drawnRow, widths, inHeaderRow: row < headerRows };
        for (const [at, paragraph] of content.entries()) {
          yield [paragraph, { ...place, opensCell: at === 0, closesCell: at === content.length - 1 }];
        }
      }
    }
  }
}

export function layOut(text: AttributedText, context: Pick<WriteContext, 'warn'>): PlacedParagraph[] {
  const tracker = new ListTracker();
  return Array.from(inReadingOrder(text.paragraphs), ([{ attributes, spans }, cell]) => {
    const style = paragraphStyle(attributes);
    warnOfUnsafeValues(attributes, style, (warning) => context.warn(warning));
    const extras =
      attributes === NO_ATTRIBUTES
        ? attributes
        : { ...extrasOf(style, tracker.nextNumber(style), cell !== undefined), ...customAttributes(attributes) };
    const lists = tracker.advance(style);
    const levels = (style.quote ?? 0) + (lists.length || (style.indent ?? 0));
    return { spans, style, lists, cell, leftMargin: levels * INDENT_STEP, extras };
  });
}
