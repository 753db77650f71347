import { Refusal } from '@glyphsync/protocol/wire';
import * as Y from 'yjs';
import type { StoredState } from '../storage/store.ts';
import { applyStored, createPassiveDoc } from '../storage/stored-state.ts';

/** Yjs's V2 encoding, in which it keeps what it cannot yet apply, has room for no more. */
const MAX_CLOCK = 2 ** 30;

export const EMPTY_UPDATE = Uint8Array.of(0, 0);
export const EMPTY_STATE_VECTOR = Uint8Array.of(0);

// An update opens with the number of clients whose insertions it holds. Its deletions follow, counted likewise.
export const inserts = (update: Uint8Array): boolean => update[0] !== 0;
export const isEmptyUpdate = (update: Uint8Array): boolean => !inserts(update) && update[1] === 0;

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
}

/** A batch was refused. `culprit` is the position of the update at fault, if that is known. */
export class BatchRefusal extends Refusal {
  culprit: number | undefined;
}

const describeBadUpdate = (cause: unknown): string =>
  `The update is not a valid Yjs update: ${(cause as Error).message}`;

/** Refuses what does not decode, and what Yjs would take now but trip over later. */
export function checkUpdate(update: Uint8Array): void {
  const checkRange = (client: number, clock: number, length: number): void => {
    if (Number.isSafeInteger(client) && length > 0 && clock + length < MAX_CLOCK) return;
    throw new RangeError('it holds an empty or impossibly long range');
  };
  try {
    const { structs, ds } = Y.decodeUpdate(update);
    for (const { id, length } of structs) checkRange(id.client, id.clock, length);
    for (const [client, ranges] of ds.clients) for (const { clock, len } of ranges) checkRange(client, clock, len);
  } catch (cause) {
    throw new Refusal('bad-update', describeBadUpdate(cause), { cause });
  }
}

/** A decoded document, in which updates are tried before they are stored. It never holds one back or makes its own. */
export class WorkingCopy {
  readonly #doc: Y.Doc;

  constructor(state: StoredState) {
    this.#doc = applyStored(createPassiveDoc(), state);
  }

  applyCommitted(updates: readonly Uint8Array[]): void {
    applyStored(this.#doc, { updates });
  }

  /** Applies a batch in one transaction. After a `BatchRefusal` the copy is damaged, and must be dropped. */
  merge(updates: readonly Uint8Array[]): Merged {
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
      const refusal = new BatchRefusal('bad-update', describeBadUpdate(cause), { cause });
      refusal.culprit = position;
      throw refusal;
    } finally {
      this.#doc.off('update', keep);
    }
    return { update, remainders };
  }

  unblocks({ missing }: Remainder): boolean {
    for (const [client, clock] of missing) if (Y.getState(this.#doc.store, client) > clock) return true;
    return false;
  }

  stateVector(): Uint8Array {
    return Y.encodeStateVector(this.#doc);
  }

  /** All that a client with this state vector lacks. */
  encode(stateVector?: Uint8Array): Uint8Array {
    return Y.encodeStateAsUpdate(this.#doc, stateVector);
  }

  /** Left inside Yjs, a bad remainder would throw later, in the batch of whoever brings its predecessor. */
  #takeRemainder(): Remainder | undefined {
    const { store } = this.#doc;
    const { pendingStructs, pendingDs } = store;
    if (!pendingStructs && !pendingDs) return undefined;
    store.pendingStructs = store.pendingDs = null;
    const missing = new Map(pendingStructs?.missing);
    for (const [client, ranges] of pendingDs ? Y.decodeUpdateV2(pendingDs).ds.clients : []) {
      for (const { clock } of ranges) missing.set(client, Math.min(clock, missing.get(client) ?? clock));
    }
    const parts = [pendingStructs?.update, pendingDs].filter((part) => part != null);
    return { update: Y.convertUpdateFormatV2ToV1(Y.mergeUpdatesV2(parts)), missing };
  }
}
