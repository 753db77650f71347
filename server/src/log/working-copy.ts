import { Refusal } from '@glyphsync/protocol/wire';
import { takeParked } from '@glyphsync/protocol/yjs-internals';
import * as Y from 'yjs';
import type { StoredState } from '../storage/store.ts';
import { applyStored, createPassiveDoc } from '../storage/stored-state.ts';
import { badUpdate, inserts } from './updates.ts';

/** The part of an update whose predecessors have not arrived. */
export interface Remainder {
  readonly update: Uint8Array;
  /** For each Yjs client, a clock that is awaited. Any one of them lets some of the update through. */
  readonly missing: ReadonlyMap<number, number>;
}

export interface Merged {
  /** All that was new, as one update. */
  readonly update: Uint8Array | undefined;
  /** By position in the batch. */
  readonly remainders: ReadonlyMap<number, Remainder>;
  /** The document's exact size, if it had to be measured. */
  readonly byteLength?: number;
}

/** A batch was refused. `culprit` is the position of the update at fault, if that is known. */
export type BatchRefusal = Refusal & { culprit?: number };

export const isBatchRefusal = (error: unknown): error is BatchRefusal =>
  error instanceof Refusal && (error.code === 'bad-update' || error.code === 'document-too-large');

export const blame = (refusal: Refusal, culprit: number | undefined): BatchRefusal =>
  Object.assign(refusal, { culprit });

/** Runs `read` on stored bytes, which are to blame if it throws. */
export function orDamaged<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (cause) {
    throw new Refusal('document-damaged', 'The stored document is damaged. Restore it from a backup.', { cause });
  }
}

/** A decoded document, in which updates are tried before they are stored. It never holds one back or makes its own. */
export class WorkingCopy {
  readonly #doc = createPassiveDoc();

  applyCommitted(state: StoredState): this {
    orDamaged(() => applyStored(this.#doc, state));
    return this;
  }

  /**
   * Applies a batch in one transaction, and measures the document if that inserts more than `spareBytes`. After a
   * throw the copy is damaged, and must be dropped.
   */
  merge(updates: readonly Uint8Array[], spareBytes: number): Merged {
    const remainders = new Map<number, Remainder>();
    let update: Uint8Array | undefined;
    let position: number | undefined;
    const keep = (merged: Uint8Array): void => void (update = merged);
    this.#doc.on('update', keep);
    try {
      this.#doc.transact(() => {
        updates.forEach((each, index) => {
          position = index;
          Y.applyUpdate(this.#doc, each);
          const remainder = this.#takeRemainder();
          if (remainder) remainders.set(index, remainder);
        });
        position = undefined;
      });
    } catch (cause) {
      throw blame(badUpdate(cause), position);
    } finally {
      this.#doc.off('update', keep);
    }
    const mayNotFit = update !== undefined && inserts(update) && update.length > spareBytes;
    return { update, remainders, byteLength: mayNotFit ? this.encode().length : undefined };
  }

  encode(): Uint8Array {
    return Y.encodeStateAsUpdate(this.#doc);
  }

  /** Left inside Yjs, a bad remainder would throw later, in the batch of whoever brings its predecessor. */
  #takeRemainder(): Remainder | undefined {
    const { pendingStructs, pendingDs } = takeParked(this.#doc);
    if (!pendingStructs && !pendingDs) return undefined;
    const missing = new Map(pendingStructs?.missing);
    for (const [client, ranges] of pendingDs ? Y.decodeUpdateV2(pendingDs).ds.clients : []) {
      for (const { clock } of ranges) missing.set(client, Math.min(clock, missing.get(client) ?? clock));
    }
    const parts = [pendingStructs?.update, pendingDs].filter((part) => part != null);
    return { update: Y.convertUpdateFormatV2ToV1(Y.mergeUpdatesV2(parts)), missing };
  }
}
