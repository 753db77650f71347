import type { Filed, Removed } from '../ledger/records.ts';
import { holds, type Id, type Run, RunMap } from '../runs.ts';
import type { Section } from './survey.ts';

/** Says which paragraph each unit belongs to, as they are passed from left to right. */
export class Sections {
  readonly all: Section[] = [
    { index: 0, head: undefined, state: 'hidden', removals: [], content: [], within: undefined },
  ];
  #living = this.all[0]!;
  /** The removed paragraphs that have not reached their ladders, and no living one has begun in. */
  #open: Section[] = [];
  readonly #unclosed: Section[] = [];
  /** The removed paragraphs of the units passed lately. */
  #homes = new RunMap<Section>();
  /** The unit that the last ladder was put before. From there on, nothing can have tied with it. */
  #until: Id | null = null;

  begin(state: Section['state'], removals: Section['removals']): void {
    const within = this.#unclosed.at(-1);
    const section = { index: this.all.length, head: undefined, state, removals, content: [], within };
    this.all.push(section);
    if (state === 'removed') {
      this.#open.push(section);
      this.#unclosed.push(section);
    } else {
      this.#living = section;
      this.#open = [];
      this.#forgetHomes();
    }
  }

  /** Reaches the first peg of a removal's ladder. Returns the paragraph that it ends. */
  close(removal: Filed<Removed>, until: Id | null): Section | undefined {
    this.#until = until;
    const section = this.#unclosed.findLast(({ removals }) => removals.includes(removal));
    if (!section) return undefined;
    this.#unclosed.length = this.#unclosed.lastIndexOf(section);
    const open = this.#open.lastIndexOf(section);
    if (open >= 0) this.#open.length = open;
    return section;
  }

  /**
   * The paragraph of the next units. An older client types at the far end of a gap, where a removal's ladder went, and
   * Yjs may put its text after that. Its `origin` still says where it was typed.
   */
  pass(run: Run, origin: Id | null): Section {
    if (holds(run, this.#until)) this.#forgetHomes();
    const home = origin && !this.#homes.isEmpty ? this.#homes.at(origin).value : undefined;
    const section = this.#open.at(-1) ?? home ?? this.#living;
    if (section.state === 'removed') this.#homes.set(run, section);
    return section;
  }

  #forgetHomes(): void {
    if (!this.#homes.isEmpty) this.#homes = new RunMap();
  }
}
