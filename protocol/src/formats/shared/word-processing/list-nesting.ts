import { MAX_DEPTH } from '../../../text/index.ts';

/** A level of a list that is open, and the indent that it was given. */
interface OpenLevel {
  readonly list: unknown;
  readonly level: number;
  readonly margin: number;
  readonly indent: number;
}

/** Word can nest a list in another by its margin alone, with both at the same level. */
export class ListNesting {
  #open: OpenLevel[] = [];

  /** The indent of the next item. `list` is whatever tells its list from others, if anything does. */
  indentOf(list: unknown, level: number, margin: number): number {
    const same = list === undefined ? undefined : this.#open.find((open) => open.list === list && open.level === level);
    const parent = this.#open.findLast((open) => open.margin < margin);
    const indent = Math.min(same?.indent ?? Math.max(level, (parent?.indent ?? -1) + 1), MAX_DEPTH);
    this.#open = [...this.#open.filter((open) => open.indent < indent), { list, level, margin, indent }];
    return indent;
  }

  close(): void {
    this.#open = [];
  }
}
