import {
  cellOf,
  OBJECT_CHARACTER,
  type Paragraph,
  paragraphLength,
  paragraphStarts,
  sameParagraph,
} from '../text/index.ts';
import { alignBySelection, alignByWords, alignLists, type Replacement, type SelectionHint } from './align.ts';
import type { Edit } from './edit.ts';
import { toEmbed } from './embeds.ts';
import { EditList, stretchOf } from './stretch.ts';

type Same = (a: Paragraph, b: Paragraph) => boolean;

function changedParagraphs(before: readonly Paragraph[], after: readonly Paragraph[], same: Same): Replacement {
  let [from, toA, toB] = [0, before.length, after.length];
  while (from < toA && from < toB && same(before[from]!, after[from]!)) from++;
  while (from < toA && from < toB && same(before[toA - 1]!, after[toB - 1]!)) [toA, toB] = [toA - 1, toB - 1];
  return { fromA: from, toA, fromB: from, toB };
}

function contentKey(paragraph: Paragraph): string {
  const cell = cellOf(paragraph);
  const parts = paragraph.spans.map(({ text, attributes }) =>
    text === OBJECT_CHARACTER ? text + JSON.stringify(toEmbed(attributes)) : text,
  );
  return `${cell ? `${cell.row}\n${cell.column}` : ''}\n${parts.join('')}`;
}

class Comparison {
  readonly list = new EditList();
  readonly #before: readonly Paragraph[];
  readonly #after: readonly Paragraph[];
  readonly #starts: readonly number[];

  constructor(before: readonly Paragraph[], after: readonly Paragraph[]) {
    this.#before = before;
    this.#after = after;
    const starts = paragraphStarts(before);
    // New paragraphs may go after the last.
    this.#starts = [...starts, starts.at(-1)! + paragraphLength(before.at(-1)!) + 1];
    this.list.restyleParagraph(0, before[0]!, after[0]!);
  }

  /** Tries to explain the change as one replacement at the selection. */
  bySelection({ fromA, toA, toB }: Replacement, hint: SelectionHint): boolean {
    // A new or removed paragraph may have been made from either neighbour.
    const from = Math.max(fromA - 1, 0);
    const extra = toA < this.#before.length ? 1 : 0;
    const a = stretchOf(this.#before, from, toA + extra, from > 0);
    const b = stretchOf(this.#after, from, toB + extra, from > 0);
    const start = this.#newlineOf(from);
    const found = alignBySelection(a, b, { from: hint.from - start, to: hint.to - start, caret: hint.caret - start });
    if (found) this.list.add(start, a, b, [found]);
    return found !== undefined;
  }

  /** Pairs the paragraphs that have equal keys, and compares what lies between them word by word. */
  byParagraphs(range: Replacement, keyOf: (paragraph: Paragraph) => unknown): void {
    const keysA = this.#before.slice(range.fromA, range.toA).map(keyOf);
    const keysB = this.#after.slice(range.fromB, range.toB).map(keyOf);
    const blocks = alignLists(keysA, keysB) ?? [{ fromA: 0, toA: keysA.length, fromB: 0, toB: keysB.length }];
    const base = range.fromA;
    let [atA, atB] = [base, base];
    for (const { fromA, toA, fromB, toB } of blocks) {
      this.#inPairs(atA, atB, base + fromA - atA);
      [atA, atB] = [base + toA, base + toB];
      this.#byWords({ fromA: base + fromA, toA: atA, fromB: base + fromB, toB: atB });
    }
    this.#inPairs(atA, atB, range.toA - atA);
  }

  #inPairs(atA: number, atB: number, count: number): void {
    for (let offset = 0; offset < count; offset++) {
      const [fromA, fromB] = [atA + offset, atB + offset];
      if (sameParagraph(this.#before[fromA]!, this.#after[fromB]!)) continue;
      this.#byWords({ fromA, toA: fromA + 1, fromB, toB: fromB + 1 });
    }
  }

  #byWords({ fromA, toA, fromB, toB }: Replacement): void {
    const [countA, countB] = [toA - fromA, toB - fromB];
    // Paragraphs added or removed at the very start take the newline after them, as there is none before.
    const atStart = fromA === 0 && fromB === 0;
    const hasNewline = fromA > 0 && fromB > 0;
    const a = stretchOf(this.#before, fromA, toA, hasNewline, atStart && countB === 0);
    const b = stretchOf(this.#after, fromB, toB, hasNewline, atStart && countA === 0);
    const start = hasNewline ? this.#newlineOf(fromA) : this.#starts[fromA]!;
    const { replacements, isExact } = alignByWords(a, b);
    const pairs = Math.min(countA, countB);
    if (isExact || pairs === 1) return this.list.add(start, a, b, replacements);
    this.#inPairs(fromA, fromB, pairs);
    this.#byWords({ fromA: fromA + pairs, toA, fromB: fromB + pairs, toB });
  }

  #newlineOf(index: number): number {
    return Math.max(this.#starts[index]! - 1, 0);
  }
}

/** The smallest edits that turn one text into another, in order. They never cut a grapheme. */
export function diffParagraphs(before: readonly Paragraph[], after: readonly Paragraph[]): Edit[] {
  const comparison = new Comparison(before, after);
  comparison.byParagraphs(changedParagraphs(before, after, sameParagraph), contentKey);
  return comparison.list.edits;
}

/**
 * The same for an editor, which knows more: a paragraph that it did not touch is the same object on both sides,
 * and where several edits would give the same text, the selection says which one was made.
 */
export function diffEditorChange(
  before: readonly Paragraph[],
  after: readonly Paragraph[],
  hint: SelectionHint | undefined,
): Edit[] {
  const range = changedParagraphs(before, after, Object.is);
  if (range.fromA === range.toA && range.fromB === range.toB) return [];
  const comparison = new Comparison(before, after);
  if (!hint || !comparison.bySelection(range, hint)) comparison.byParagraphs(range, (paragraph) => paragraph);
  return comparison.list.edits;
}
