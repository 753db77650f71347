import type * as Y from 'yjs';
import type { Filed, Removed } from '../ledger/records.ts';
import { holds, type Id, originOf, runOf, sameId } from '../runs.ts';
import type { Section } from './survey.ts';

/** Says which paragraph each unit belongs to. */
export class Sections {
  readonly all: Section[] = [
    { index: 0, head: undefined, state: 'hidden', removals: [], content: [], within: undefined },
  ];
  #living = this.all[0]!;
  /** The removed paragraphs that have not reached their ladders, and no living one has begun in. */
  #open: Section[] = [];
  #unclosed: Section[] = [];
  /** An older client types at the far end of a gap, where the ladder went, and Yjs may put its text after that. */
  #tie: { section: Section; origin: Id | null; until: Id | null; isMet: boolean } | undefined;

  begin(state: Section['state'], removals: Section['removals']): Section {
    const section = {
      index: this.all.length,
      head: undefined,
      state,
      removals,
      content: [],
      within: this.#unclosed.at(-1),
    };
    this.all.push(section);
    this.#tie = undefined;
    if (state === 'removed') {
      this.#open.push(section);
      this.#unclosed.push(section);
    } else {
      this.#living = section;
      this.#open = [];
    }
    return section;
  }

  /** Passes the first peg of a removal's ladder. Returns the paragraph that it ends. */
  close(removal: Filed<Removed>, item: Y.Item, id: Id): Section | undefined {
    if (this.#tie) this.#tie.isMet = false;
    const section = this.#unclosed.findLast(({ removals }) => removals.includes(removal));
    if (!section) return undefined;
    this.#unclosed.length = this.#unclosed.lastIndexOf(section);
    const open = this.#open.lastIndexOf(section);
    if (open < 0) return section;
    this.#open.length = open;
    this.#tie = { section, origin: originOf(item, id), until: item.rightOrigin, isMet: false };
    return section;
  }

  pass(item: Y.Item): void {
    const tie = this.#tie;
    if (tie && holds(runOf(item), tie.until)) this.#tie = undefined;
    else if (tie && sameId(item.origin, tie.origin)) tie.isMet = true;
  }

  get current(): Section {
    return this.#tie?.isMet ? this.#tie.section : (this.#open.at(-1) ?? this.#living);
  }
}
