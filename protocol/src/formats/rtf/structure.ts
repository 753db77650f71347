// Works out from RTF's flat paragraph formats which are headings, list items and table cells.
import { type AttributesInit, MAX_DEPTH, NO_ATTRIBUTES, paragraphStyle } from '../../text/index.ts';
import { isPlainNumber, markersChanged } from '../shared/list-markers.ts';
import type { Assembler } from '../shared/word-processing/assembler.ts';
import { INDENT_STEP, indentOfMargin } from '../shared/word-processing/layout.ts';
import { ListNesting } from '../shared/word-processing/list-nesting.ts';
import { blockOfMarker } from '../shared/word-processing/lists.ts';
import type { ParagraphFormat } from './formatting.ts';
import type { Header, ListDefinition, ListLevel } from './header.ts';
import { RowFormat, Table } from './table.ts';

const LEVEL_FORMAT = { decimal: 0, bullet: 23, none: 255 } as const;
/** Some writers number their lists from 0. */
const NO_LIST = -1;
const BULLET_LEVEL: ListLevel = { format: LEVEL_FORMAT.bullet, start: 1, marker: '' };

export class Structure {
  /** What the file shows before the paragraph being read, for readers that know nothing of lists. */
  marker: string | undefined;
  row = new RowFormat();
  readonly #header: Header;
  readonly #assembler: Assembler;
  /** The last number at each level of each list. */
  readonly #counts = new Map<ListDefinition | undefined, number[]>();
  readonly #nesting = new ListNesting();
  #tables = 0;
  #table: Table | undefined;
  /** The lists whose items the file gives a marker. */
  readonly #marked = new Set<number>();

  constructor(header: Header, assembler: Assembler) {
    this.#header = header;
    this.#assembler = assembler;
  }

  endTable(): void {
    this.#table?.finish(this.#assembler.tables);
    this.#table = undefined;
  }

  endCell(format: ParagraphFormat): void {
    this.endParagraph({ ...format, inTable: true });
    this.#table!.endCell();
  }

  endRow(): void {
    this.#table?.endRow(this.row);
  }

  endParagraph(format: ParagraphFormat): void {
    const { leftMargin = 0, firstLineIndent = 0, extras = NO_ATTRIBUTES } = format;
    const { quote = 0 } = paragraphStyle(extras);
    const layout = {
      align: format.align,
      direction: format.direction,
      lineSpacing: format.lineSpacing || undefined,
      paragraphSpacing: format.paragraphSpacing || undefined,
    };
    const block = this.#cellOf(format) ?? this.#headingOf(format);
    const level = this.#listLevelOf(format);
    if (level && !block && this.#continuesItem(format)) {
      const indent = Math.min(this.#listIndent(format, leftMargin - quote * INDENT_STEP) + 1, MAX_DEPTH);
      this.#assembler.endParagraph({ ...layout, indent }, extras);
    } else if (level && !block) {
      const marker = this.marker?.trim();
      const isPlain = marker ? isPlainNumber(marker) : level.format === LEVEL_FORMAT.decimal;
      if (level.format !== LEVEL_FORMAT.bullet && !isPlain) this.#assembler.warn(markersChanged);
      const indent = this.#listIndent(format, leftMargin - quote * INDENT_STEP) || undefined;
      const kind = level.format === LEVEL_FORMAT.bullet ? blockOfMarker(level.marker) : { block: 'number' };
      this.#assembler.endParagraph({ ...layout, ...kind, indent }, extras, this.#numberOf(format, level));
    } else {
      // A cell or a heading cannot also be a list item, so its marker stays as text.
      if (this.marker?.trim()) this.#assembler.prefix(`${this.marker.trim().replace(/\p{Co}/gu, '•')} `);
      const isRule = format.hasBottomBorder && this.#assembler.paragraphIsEmpty;
      const indent = Math.min(indentOfMargin(leftMargin, firstLineIndent, quote), MAX_DEPTH) || undefined;
      const margins = { indent, firstLineIndent: firstLineIndent || undefined };
      this.#assembler.endParagraph({ ...layout, ...margins, ...(block ?? { block: isRule && 'rule' }) }, extras);
      this.#nesting.close();
    }
    if (!level) this.#counts.delete(undefined);
    this.marker = undefined;
  }

  #cellOf({ inTable }: ParagraphFormat): AttributesInit | undefined {
    // Some writers mark only the last paragraph of a cell, but a row that has begun must go on.
    if (!inTable && (this.#table?.isBetweenRows ?? true)) {
      this.endTable();
      return undefined;
    }
    return (this.#table ??= new Table(++this.#tables)).attributes;
  }

  /** In a list whose items have their markers, a paragraph without one goes on with the item before it. */
  #continuesItem({ list }: ParagraphFormat): boolean {
    if (list === undefined) return false;
    if (this.marker !== undefined) this.#marked.add(list);
    return this.marker === undefined && this.#marked.has(list) && !this.#assembler.paragraphIsEmpty;
  }

  #headingOf({ style = 0, outlineLevel }: ParagraphFormat): AttributesInit | undefined {
    const level = outlineLevel === undefined ? (this.#header.headingLevels.get(style) ?? 0) : outlineLevel + 1;
    return level >= 1 && level <= 9 ? { block: `h${Math.min(level, 6)}` } : undefined;
  }

  #listLevelOf({ list = NO_LIST, listLevel = 0, oldList }: ParagraphFormat): ListLevel | undefined {
    const defined = this.#header.lists.get(list)?.levels[listLevel];
    if (defined) return defined.format === LEVEL_FORMAT.none ? undefined : defined;
    if (oldList) return oldList.isBullet ? BULLET_LEVEL : { ...BULLET_LEVEL, format: 0, start: oldList.start };
    const marker = this.marker?.trim();
    if (!marker) return undefined;
    return /\d|\w[.)]/.test(marker) ? { ...BULLET_LEVEL, format: LEVEL_FORMAT.decimal } : BULLET_LEVEL;
  }

  #listIndent({ list, listLevel, oldList }: ParagraphFormat, margin: number): number {
    if (this.#header.isOurs) return Math.round(margin / INDENT_STEP) - 1;
    return this.#nesting.indentOf(list, Math.max(listLevel ?? oldList?.level ?? 0, 0), margin);
  }

  #numberOf({ list = NO_LIST, listLevel, oldList }: ParagraphFormat, { format, start }: ListLevel): number {
    const definition = this.#header.lists.get(list);
    const level = Math.min(Math.max(listLevel ?? oldList?.level ?? 0, 0), MAX_DEPTH);
    const counts = this.#counts.get(definition)?.slice(0, level + 1) ?? [];
    const shown = format === LEVEL_FORMAT.decimal ? /(\d{1,9})\D*$/.exec(this.marker ?? '')?.[1] : undefined;
    const number = shown === undefined ? (counts[level] ?? start - 1) + 1 : Number(shown);
    if (definition || format !== LEVEL_FORMAT.bullet) counts[level] = number;
    this.#counts.set(definition, counts);
    return number;
  }
}
