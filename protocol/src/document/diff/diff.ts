import {
  cellOf,
  OBJECT_CHARACTER,
  type Paragraph,
  paragraphLength,
  paragraphStarts,
  sameParagraph,
} from '../../text/index.ts';
import { alignBySelection, alignByWords, alignLists, type Replacement, type SelectionHint } from './align.ts';
import type { Edit } from '../edit.ts';
import { toEmbed } from '../embeds.ts';
import { withoutFirstNewline } from './first-newline.ts';
import { EditList, stretchOf } from './stretch.ts';

type Same = (a: Paragraph, b: Paragraph) => boolean;

function changedParagraphs(before: readonly Paragraph[], after: readonly Paragraph[], same: Same): Replacement {
  let [from, toA, toB] = [0, before.length, after.length];
  while (from < toA && from < toB && same(before[from]!, after[from]!)) from++;
  while (from < toA && from < toB && same(before[toA - 1]!, after[toB - 1]!)) [toA, toB] = [toA - 1, toB - 1];
  return { fromA: from, toA, fromB: from, toB };
}

function cellKey(paragraph: Paragraph): string {
  const cell = cellOf(paragraph);
  return cell ? `${cell.row}\n${cell.column}` : '';
}

function contentKey(paragraph: Paragraph): string {
  const parts = paragraph.spans.map(({ text, attributes }) =>
    text === OBJECT_CHARACTER ? text + JSON.stringify(toEmbed(attributes)) : text,
  );
  return `${cellKey(paragraph)}\n${parts.join('')}`;
}

/** The paragraphs that one of the blocks takes and another puts. */
function movedIn(
  blocks: readonly Replacement[],
  before: readonly Paragraph[],
  after: readonly Paragraph[],
): Set<Paragraph> {
  if (blocks.length < 2) return new Set();
  const sides = [
    blocks.flatMap(({ fromA, toA }, block) => before.slice(fromA, toA).map((paragraph) => ({ paragraph, block }))),
    blocks.flatMap(({ fromB, toB }, block) => after.slice(fromB, toB).map((paragraph) => ({ paragraph, block }))),
  ].map((side) => side.map((entry) => ({ ...entry, key: contentKey(entry.paragraph) })));
  const blockOf = sides.map((side) => new Map(side.map(({ key, block }) => [key, block])));
  const moved = sides.flatMap((side, index) =>
    side.filter(({ key, block }) => key !== '\n' && (blockOf[1 - index]!.get(key) ?? block) !== block),
  );
  return new Set(moved.map(({ paragraph }) => paragraph));
}

class Comparison {
  readonly #list = new EditList();
  readonly #before: readonly Paragraph[];
  readonly #after: readonly Paragraph[];
  readonly #starts: readonly number[];

  constructor(before: readonly Paragraph[], after: readonly Paragraph[]) {
    this.#before = before;
    this.#after = after;
    const starts = paragraphStarts(before);
    // New paragraphs may go after the last.
    this.#starts = [...starts, starts.at(-1)! + paragraphLength(before.at(-1)!) + 1];
  }

  get edits(): Edit[] {
    return withoutFirstNewline(this.#list.edits, this.#before, this.#after[0]!);
  }

  /** Tries to explain the change as one replacement at the selection. */
  bySelection({ fromA, toA, toB }: Replacement, hint: SelectionHint): boolean {
    // A new or removed paragraph may have been made from either neighbour.
    const from = Math.max(fromA - 1, 0);
    const extra = toA < this.#before.length ? 1 : 0;
    const a = stretchOf(this.#before, from, toA + extra);
    const b = stretchOf(this.#after, from, toB + extra);
    const start = this.#newlineOf(from);
    const found = alignBySelection(a, b, { from: hint.from - start, to: hint.to - start, caret: hint.caret - start });
    if (found) this.#list.add(start, a, b, [found]);
    return found !== undefined;
  }

  /** Pairs the paragraphs that have equal keys, and compares what lies between them word by word. */
  byParagraphs(range: Replacement, keyOf: (paragraph: Paragraph) => unknown): void {
    const [before, after] = [this.#before.slice(range.fromA, range.toA), this.#after.slice(range.fromB, range.toB)];
    const found = alignLists(before.map(keyOf), after.map(keyOf));
    const blocks = found ?? [{ fromA: 0, toA: before.length, fromB: 0, toB: after.length }];
    const moved = found ? movedIn(blocks, before, after) : new Set<Paragraph>();
    const base = range.fromA;
    let [atA, atB] = [base, base];
    for (const { fromA, toA, fromB, toB } of blocks) {
      this.#inPairs(atA, atB, base + fromA - atA);
      [atA, atB] = [base + toA, base + toB];
      this.#replace({ fromA: base + fromA, toA: atA, fromB: base + fromB, toB: atB }, moved);
    }
    this.#inPairs(atA, atB, range.toA - atA);
  }

  /** A paragraph that moved, and a cell that came or went, is taken or put whole. No word of it is kept for another. */
  #replace(block: Replacement, moved: ReadonlySet<Paragraph>): void {
    const [before, after] = [this.#before, this.#after];
    const { toA, toB } = block;
    let { fromA, fromB } = block;
    const [cellsA, cellsB] = [before.slice(fromA, toA), after.slice(fromB, toB)].map(
      (side) => new Set(side.map(cellKey)),
    );
    const endOfRun = (side: readonly Paragraph[], from: number, to: number, isWhole: boolean): number => {
      const others = side === before ? cellsB! : cellsA!;
      const goesWhole = (one: Paragraph): boolean =>
        moved.has(one) || (cellKey(one) !== '' && !others.has(cellKey(one)));
      while (from < to && goesWhole(side[from]!) === isWhole) from++;
      return from;
    };
    const compareUpTo = (endA: number, endB: number): void => {
      if (endA > fromA || endB > fromB) this.#byWords({ fromA, toA: endA, fromB, toB: endB });
      [fromA, fromB] = [endA, endB];
    };
    while (fromA < toA || fromB < toB) {
      compareUpTo(endOfRun(before, fromA, toA, true), fromB);
      compareUpTo(fromA, endOfRun(after, fromB, toB, true));
      compareUpTo(endOfRun(before, fromA, toA, false), endOfRun(after, fromB, toB, false));
    }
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
    const [a, b] = [stretchOf(this.#before, fromA, toA), stretchOf(this.#after, fromB, toB)];
    const start = this.#newlineOf(fromA);
    const { replacements, isExact } = alignByWords(a, b);
    const pairs = Math.min(countA, countB);
    if (isExact || pairs === 1) return this.#list.add(start, a, b, replacements);
    this.#inPairs(fromA, fromB, pairs);
    this.#byWords({ fromA: fromA + pairs, toA, fromB: fromB + pairs, toB });
  }

  #newlineOf(index: number): number {
    return this.#starts[index]! - 1;
  }
}

/** The smallest edits that turn one text into another, in order. They never cut a grapheme. */
export function diffParagraphs(before: readonly Paragraph[], after: readonly Paragraph[]): Edit[] {
  const comparison = new Comparison(before, after);
  comparison.byParagraphs(changedParagraphs(before, after, sameParagraph), contentKey);
  return comparison.edits;
}

/**
 * The same for an editor, which knows more: a paragraph that it did not touch is the same object on both sides,
 * and where several edits would give the same text, the selection says which one was made. Of two neighbours that
 * changed places, `moved` holds the one that was moved.
 */
export function diffEditorChange(
  before: readonly Paragraph[],
  after: readonly Paragraph[],
  hint: SelectionHint | undefined,
  moved: ReadonlySet<Paragraph> = new Set(),
): Edit[] {
  const range = changedParagraphs(before, after, Object.is);
  if (range.fromA === range.toA && range.fromB === range.toB) return [];
  const comparison = new Comparison(before, after);
  const isOfWholeParagraphs = range.fromA === range.toA || range.fromB === range.toB || moved.size > 0;
  if (isOfWholeParagraphs || !hint || !comparison.bySelection(range, hint))
    comparison.byParagraphs(range, (paragraph) => (moved.has(paragraph) ? {} : paragraph));
  return comparison.edits;
}
