// Undo and redo of one person's edits. A `Y.UndoManager` would take out a newline that others have written after, and
// would look for text where it was before someone moved it.
import type * as Y from 'yjs';
import { undoStep } from './step.ts';
import type { JournalEntry } from '../write/journal.ts';
import { write } from '../write/writer.ts';

type Step = JournalEntry[];

const histories = new WeakMap<Y.Doc, Set<History>>();

/** Where an edit with this origin must say what it does, if anyone may want to undo it. */
export function journalFor(doc: Y.Doc, origin: unknown): Step | undefined {
  for (const history of histories.get(doc) ?? []) if (history.origin === origin) return history.openStep();
  return undefined;
}

export class History {
  readonly origin: unknown;
  readonly #doc: Y.Doc;
  #undoable: Step[] = [];
  #redoable: Step[] = [];
  #open: Step | undefined;

  /** Keeps the edits that are made with `origin`. */
  constructor(doc: Y.Doc, origin: unknown) {
    this.#doc = doc;
    this.origin = origin;
    histories.set(doc, (histories.get(doc) ?? new Set<History>()).add(this));
  }

  get canUndo(): boolean {
    return this.#undoable.some((step) => step.length > 0);
  }

  get canRedo(): boolean {
    return this.#redoable.length > 0;
  }

  /** The step that edits are added to, until `endStep`. */
  openStep(): Step {
    this.#redoable = [];
    if (!this.#open) this.#undoable.push((this.#open = []));
    return this.#open;
  }

  endStep(): void {
    this.#open = undefined;
  }

  /** Returns whether anything changed. A step that others have made void is passed over. */
  undo(): boolean {
    return this.#reverse(this.#undoable, this.#redoable);
  }

  redo(): boolean {
    return this.#reverse(this.#redoable, this.#undoable);
  }

  clear(): void {
    [this.#undoable, this.#redoable, this.#open] = [[], [], undefined];
  }

  destroy(): void {
    histories.get(this.#doc)?.delete(this);
  }

  #reverse(from: Step[], to: Step[]): boolean {
    this.endStep();
    while (from.length > 0) {
      const [step, opposite] = [from.pop()!, [] as Step];
      write(
        this.#doc,
        this,
        (writer) => undoStep(writer, step),
        () => opposite,
      );
      if (opposite.length > 0) return to.push(opposite) > 0;
    }
    return false;
  }
}
