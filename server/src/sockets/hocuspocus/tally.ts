import { Cursor, type Message } from '@glyphsync/protocol/wire';
import * as Y from 'yjs';
import { Receipts } from '../receipts.ts';

/**
 * Follows a provider's count of unsaved changes, so that it reaches zero with the last commit and not before. The
 * provider sets the count to one when it sends step 1, for the step 2 that it will send, and adds one for each edit.
 */
export class Tally {
  readonly receipts = new Receipts((count) => this.#settle(count));
  readonly #onSaved: (changes: number) => void;
  #counted = 0;
  #settled = 0;
  /** What the provider had at its step 1, until its step 2 has come. */
  #opening: ReadonlyMap<number, number> | undefined;

  constructor(onSaved: (changes: number) => void) {
    this.#onSaved = onSaved;
  }

  /** `isTaken` is false for a reader's changes, which stay unsaved until it may write and sends them again. */
  note({ kind, body }: Message, isTaken: boolean): void {
    if (kind === 'step1') {
      this.#settled = this.#counted;
      this.#opening = Y.decodeStateVector(body);
      return;
    }
    if (kind === 'update' ? !this.#wasMadeOffline(body) : this.#opening) this.#counted++;
    if (kind === 'step2') this.#opening = undefined;
    if (isTaken && !this.#opening) this.receipts.checkpoint(this.#counted);
  }

  /** A reader's step 2 brought nothing new, so nothing that it had then is unsaved. */
  excuseOne(): void {
    this.#settle(Math.min(this.#settled + 1, this.#counted));
  }

  /** The provider sends those from a queue after its step 1, though it no longer counts them. */
  #wasMadeOffline(update: Uint8Array): boolean {
    if (!this.#opening) return false;
    const cursor = new Cursor(update);
    return cursor.nextStruct() && cursor.clock < (this.#opening.get(cursor.client) ?? 0);
  }

  #settle(count: number): void {
    if (count <= this.#settled) return;
    this.#onSaved(count - this.#settled);
    this.#settled = count;
  }
}
