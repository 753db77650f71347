// Cuts runs into paragraphs. In Cocoa a paragraph's style is an attribute of its characters, its newline included.
import {
  type Attributes,
  type AttributedText,
  type AttributesInit,
  MAX_DEPTH,
  NO_ATTRIBUTES,
  OBJECT_CHARACTER,
  paragraphStyle,
} from '../../../text/index.ts';
import {
  type Assembler,
  type FoundImage,
  PARAGRAPH_END,
  type RunStyle,
} from '../../shared/word-processing/assembler.ts';
import { indentOfMargin } from '../../shared/word-processing/layout.ts';
import { blockOfMarker, isLettered } from '../../shared/word-processing/lists.ts';
import { cellAttributes } from '../../shared/tables.ts';
import { markersChanged } from '../../shared/list-markers.ts';
import { nestedTable } from '../../shared/warnings.ts';
import { type Archived, asArray, asNumber, asString, type Dictionary, field } from './keyed-archive.ts';
import { ALIGNMENTS, DIRECTIONS, KEY } from './keys.ts';
import { imageOf, runStyleOf } from './read-attributes.ts';

export interface FoundParagraph {
  readonly stated: AttributesInit;
  readonly extras: Attributes;
  /** Of a numbered item. */
  readonly number?: number;
}

/** Adds to a paragraph what a format says of it outside `NSParagraphStyle`. */
type Amend = (found: FoundParagraph, dictionary: Dictionary) => FoundParagraph;

/** The lists that a paragraph is in, outermost first. */
export const textListsOf = (dictionary: Dictionary): Archived[] =>
  asArray(field(field(dictionary, KEY.paragraphStyle), 'NSTextLists'));

export class RunReader {
  readonly #assembler: Assembler;
  readonly #amend: Amend;
  readonly #runs = new Map<Dictionary, { style: RunStyle; image: FoundImage | undefined }>();
  readonly #itemCounts = new Map<Archived, number>();
  readonly #tables = new Map<Archived, number>();
  /** The attributes of the first character of the paragraph being read, once there is one. */
  #opening: Dictionary | undefined;
  #endsWithNewline = false;

  constructor(assembler: Assembler, amend: Amend = (found) => found) {
    [this.#assembler, this.#amend] = [assembler, amend];
  }

  add(text: string, dictionary: Dictionary): void {
    if (!this.#runs.has(dictionary)) {
      const [style, image] = [runStyleOf(dictionary, this.#assembler), imageOf(dictionary, this.#assembler)];
      this.#runs.set(dictionary, { style, image });
    }
    const { style, image } = this.#runs.get(dictionary)!;
    text.split(PARAGRAPH_END).forEach((line, index) => {
      if (index > 0) {
        this.open(dictionary).endParagraph();
        this.#endsWithNewline = !dictionary.get(KEY.end);
      }
      if (line) this.open(dictionary);
      (image ? line.split(OBJECT_CHARACTER) : [line]).forEach((part, at) => {
        if (at > 0) this.#assembler.image(image!, style);
        this.#assembler.text(part, style);
      });
    });
  }

  /** Starts a paragraph, unless one has been started. */
  open(dictionary: Dictionary): this {
    this.#opening ??= dictionary;
    return this;
  }

  /** Ends the paragraph, if one has been started. */
  endParagraph(): void {
    if (!this.#opening) return;
    const { stated, extras, number } = this.#amend(this.#paragraphOf(this.#opening), this.#opening);
    this.#assembler.endParagraph(stated, extras, number);
    [this.#opening, this.#endsWithNewline] = [undefined, false];
  }

  /** A last newline opens an empty paragraph, unless it only closes a block. */
  finish(newlineClosesBlock = false): AttributedText {
    this.endParagraph();
    if (this.#endsWithNewline && !newlineClosesBlock) this.#assembler.endParagraph();
    return this.#assembler.finish();
  }

  #cellOf(style: Archived | undefined): Attributes | undefined {
    const [block, inner] = asArray(field(style, 'NSTextBlocks'));
    const table = field(block, 'NSTable');
    if (table === undefined) return undefined;
    if (field(inner, 'NSTable') !== undefined) this.#assembler.warn(nestedTable);
    if (!this.#tables.has(table)) this.#tables.set(table, this.#tables.size + 1);
    const [row, column] = ['NSRowNum', 'NSColNum'].map((name) => (asNumber(field(block, name)) ?? 0) + 1);
    const [rows, columns] = ['NSRowSpan', 'NSColSpan'].map((name) => asNumber(field(block, name)));
    const cell = cellAttributes(this.#tables.get(table)!, row!, column!);
    this.#assembler.tables.set(cell, { rows, columns });
    return cell;
  }

  #paragraphOf(dictionary: Dictionary): FoundParagraph {
    const style = field(dictionary, KEY.paragraphStyle);
    const extras = this.#assembler.extras(dictionary.get(KEY.paragraphExtras));
    if (style === undefined) return { stated: NO_ATTRIBUTES, extras };
    const number = (name: string): number => asNumber(field(style, name)) ?? 0;
    const layout = {
      align: number('NSAlignment') !== 0 && ALIGNMENTS[number('NSAlignment')],
      direction: DIRECTIONS[number('NSWritingDirection')] === 'rtl' && 'rtl',
      lineSpacing: number('NSLineSpacing') || undefined,
      paragraphSpacing: number('NSParagraphSpacing') || undefined,
    };
    const level = Math.min(number('NSHeaderLevel'), 6);
    const block = this.#cellOf(style) ?? (level >= 1 ? { block: `h${level}` } : undefined);
    const lists = textListsOf(dictionary);
    const list = lists.at(-1);
    if (list === undefined || block) {
      const margin = number('NSHeadIndent');
      // Rounded, because the difference of two lengths is seldom exactly the length that was added.
      const firstLineIndent = Number((number('NSFirstLineHeadIndent') - margin).toFixed(6));
      const indent = Math.min(indentOfMargin(margin, firstLineIndent, paragraphStyle(extras).quote), MAX_DEPTH);
      const margins = { indent: indent || undefined, firstLineIndent: firstLineIndent || undefined };
      return { stated: { ...layout, ...margins, ...block }, extras };
    }
    const count = this.#itemCounts.get(list) ?? 0;
    this.#itemCounts.set(list, count + 1);
    const marker = asString(field(list, 'NSMarkerFormat'))?.slice(0, 64) ?? '';
    if (isLettered(marker)) this.#assembler.warn(markersChanged);
    const kind = blockOfMarker(marker);
    const indent = Math.min(lists.length - 1, MAX_DEPTH) || undefined;
    return { stated: { ...layout, ...kind, indent }, extras, number: (asNumber(field(list, 'NSStart')) ?? 1) + count };
  }
}
