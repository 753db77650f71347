// What a writer keeps from one edit to the next. Any change that it did not make itself makes it start again.
import * as Y from 'yjs';
import { sharedRecords, sharedText } from '../layout.ts';
import { Ledger } from '../ledger/ledger.ts';
import { type Run, RunMap } from '../runs.ts';
import { highestCounter } from '../stamps.ts';
import { changedKeys } from '../../yjs-internals/index.ts';
import { Checkpoints } from './checkpoints.ts';

/** Grows with every change that a transaction makes. */
function progressOf({ doc, deleteSet, local }: Y.Transaction): number {
  if (!local) return NaN;
  let progress = Y.getState(doc.store, doc.clientID);
  for (const deletions of deleteSet.clients.values()) for (const { len } of deletions) progress += len;
  return progress;
}

const memories = new WeakMap<Y.Doc, Memory>();

export class Memory {
  static of(doc: Y.Doc): Memory {
    const memory = memories.get(doc);
    if (memory) return memory;
    memories.set(doc, new Memory(doc));
    return memories.get(doc)!;
  }

  readonly #doc: Y.Doc;
  #text: Y.Text | undefined;
  #outsideChanges = 0;
  #ledger: Ledger | undefined;
  #checkpoints: Checkpoints | undefined;
  // Removed stamps leave no trace of their counter, and this client must not use one again.
  #counter = 0n;
  #isCounterHighest = false;
  readonly #deleted = new RunMap<true>();
  readonly #newlyDeleted: Run[] = [];
  #transaction: Y.Transaction | undefined;
  /** How far the latest transaction had come when all that it had done was accounted for. */
  #accounted: number | undefined;
  #writers = 0;

  private constructor(doc: Y.Doc) {
    this.#doc = doc;
    doc.on('beforeTransaction', (transaction) => this.#turnTo(transaction));
  }

  /** Not before it is needed: in another app's document the name may stand for another type. */
  get text(): Y.Text {
    return (this.#text ??= sharedText(this.#doc));
  }

  get ledger(): Ledger {
    this.#check();
    return (this.#ledger ??= new Ledger(this.#doc));
  }

  get checkpoints(): Checkpoints {
    this.#check();
    return (this.#checkpoints ??= new Checkpoints());
  }

  /** How often the text has been changed by others than writers. */
  get outsideChanges(): number {
    this.#check();
    return this.#outsideChanges;
  }

  /** The units that a person deleted on this replica. */
  get deletedHere(): RunMap<true> {
    for (const run of this.#newlyDeleted.splice(0)) this.#deleted.set(run, true);
    return this.#deleted;
  }

  noteDeletion(run: Run): void {
    const last = this.#newlyDeleted.at(-1);
    const isBackspace = last?.client === run.client && last.clock === run.clock + run.length;
    this.#newlyDeleted.push(isBackspace ? { ...run, length: run.length + this.#newlyDeleted.pop()!.length } : run);
  }

  forgetPositions(): void {
    this.#checkpoints = undefined;
  }

  /** A key that outranks all those in the text. */
  newKey(name: string): string {
    this.#check();
    if (!this.#isCounterHighest) {
      const highest = highestCounter(this.text);
      if (highest > this.#counter) this.#counter = highest;
      this.#isCounterHighest = true;
    }
    return `${name}@${++this.#counter}.${this.#doc.clientID}`;
  }

  /** Runs `write`, which keeps this memory true as it goes. */
  during<T>(transaction: Y.Transaction, write: () => T): T {
    this.#turnTo(transaction);
    this.#writers++;
    try {
      return write();
    } catch (error) {
      this.#ledger = this.#checkpoints = undefined;
      throw error;
    } finally {
      this.#writers--;
      this.#accounted = progressOf(transaction);
    }
  }

  #turnTo(transaction: Y.Transaction): void {
    this.#check();
    if (transaction === this.#transaction) return;
    this.#transaction = transaction;
    this.#accounted = undefined;
  }

  #check(): void {
    const transaction = this.#transaction;
    if (!transaction || this.#writers > 0 || transaction.changed.size === 0) return;
    if (transaction.afterState.size > 0) this.#transaction = undefined;
    if (this.#accounted === progressOf(transaction)) return;
    if (this.#ledger && changedKeys(transaction, sharedRecords(this.#doc))) this.#ledger = undefined;
    if (this.#text && changedKeys(transaction, this.#text)) {
      [this.#checkpoints, this.#isCounterHighest] = [undefined, false];
      this.#outsideChanges++;
    }
    this.#accounted = progressOf(transaction);
  }
}
