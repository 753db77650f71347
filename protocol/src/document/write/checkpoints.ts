// Known places in the sequence, so that an edit need not walk to its position from the start.
import type { Id } from '../runs.ts';
import type { OpenStamps } from '../stamps.ts';

/** The place directly after a character. It names the character by id, because Yjs splits and merges items. */
export interface Checkpoint {
  /** From the start of its page. */
  offset: number;
  readonly id: Id;
  readonly stamps: OpenStamps;
}

interface Page {
  base: number;
  readonly points: Checkpoint[];
}

const PAGE_SIZE = 128;

/** The index of the last entry whose position is at most `position`, or -1. */
function lastUpTo<T>(entries: readonly T[], position: number, positionOf: (entry: T) => number): number {
  let [low, high] = [0, entries.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (positionOf(entries[middle]!) <= position) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

const offsetOf = ({ offset }: Checkpoint): number => offset;
const startOf = ({ base, points }: Page): number => base + points[0]!.offset;

/** In pages, so that an edit shifts one page and the bases of the others. No page is empty. */
export class Checkpoints {
  readonly #pages: Page[] = [];

  /** The last checkpoint at or before a position. */
  before(position: number): { position: number; point: Checkpoint } | undefined {
    const page = this.#pages[lastUpTo(this.#pages, position, startOf)];
    const point = page?.points[lastUpTo(page.points, position - page.base, offsetOf)];
    return point && { position: page!.base + point.offset, point };
  }

  add(position: number, id: Id, stamps: OpenStamps): void {
    const index = Math.max(lastUpTo(this.#pages, position, startOf), 0);
    const { base, points } = (this.#pages[index] ??= { base: 0, points: [] });
    const offset = position - base;
    points.splice(lastUpTo(points, offset, offsetOf) + 1, 0, { offset, id, stamps });
    if (points.length > PAGE_SIZE) this.#pages.splice(index + 1, 0, { base, points: points.splice(PAGE_SIZE / 2) });
  }

  /** The characters `from..to` were replaced or restyled, and the text after them moved by `shift`. */
  change(from: number, to: number, shift: number): void {
    const pages = this.#pages;
    let index = Math.max(lastUpTo(pages, from, startOf), 0);
    while (index < pages.length && startOf(pages[index]!) <= to) {
      const { base, points } = pages[index]!;
      const first = lastUpTo(points, from - base, offsetOf) + 1;
      const count = from === to ? 0 : lastUpTo(points, to - base, offsetOf) + 1 - first;
      if (count > 0) points.splice(first, count);
      for (let at = first; at < points.length; at++) points[at]!.offset += shift;
      if (points.length === 0) pages.splice(index, 1);
      else index++;
    }
    for (; index < pages.length; index++) pages[index]!.base += shift;
  }
}
