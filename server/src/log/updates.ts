// What can be told of a Yjs update by itself, without its document.
import { Refusal } from '@glyphsync/protocol/wire';
import * as Y from 'yjs';

/** Yjs's V2 encoding doubles the difference of two clocks, and the result must still be an exact number. */
export const MAX_CLOCK = 2 ** 52;
/** Yjs orders concurrent insertions in time that grows with the square of their writers. */
export const WEIGHT_PER_WRITER = 20;
/** `Y.mergeUpdates` takes time in the square of its input, so a long log is merged as a tree. */
const MERGE_WIDTH = 16;

export const EMPTY_UPDATE = Uint8Array.of(0, 0);
export const EMPTY_STATE_VECTOR = Uint8Array.of(0);

// An update opens with the number of clients whose insertions it holds. Its deletions follow, counted likewise.
export const inserts = (update: Uint8Array): boolean => update[0] !== 0;
export const isEmptyUpdate = (update: Uint8Array): boolean => !inserts(update) && update[1] === 0;
export const hasNothing = (stateVector: Uint8Array): boolean => stateVector[0] === 0;

export const isSoundRange = (client: number, clock: number, length: number): boolean =>
  Number.isSafeInteger(client) && length > 0 && clock + length < MAX_CLOCK;

export const badUpdate = (cause: unknown): Refusal =>
  new Refusal('bad-update', `The update is not a valid Yjs update: ${(cause as Error).message}`, { cause });

/**
 * Refuses what does not decode, and what Yjs would take now but trip over later. Returns the update's weight: about
 * the number of structs, which is what the time and memory to apply it depend on.
 */
export function checkUpdate(update: Uint8Array): number {
  const checkRange = (client: number, clock: number, length: number): void => {
    if (!isSoundRange(client, clock, length)) throw new RangeError('it holds an empty range, or a clock past 2^52');
  };
  try {
    // A copy, because Yjs would read past the end of a view, into whatever shares its buffer.
    const { structs, ds } = Y.decodeUpdate(new Uint8Array(update));
    let weight = structs.length + Math.max(0, new Set(structs.map(({ id }) => id.client)).size - 1) * WEIGHT_PER_WRITER;
    for (const { id, length } of structs) checkRange(id.client, id.clock, length);
    for (const [client, ranges] of ds.clients) {
      for (const { clock, len } of ranges) checkRange(client, clock, len);
      weight += ranges.length;
    }
    return weight;
  } catch (cause) {
    throw badUpdate(cause);
  }
}

export function mergeLog(updates: readonly Uint8Array[]): Uint8Array {
  if (updates.length <= MERGE_WIDTH) return Y.mergeUpdates([...updates]);
  const half = updates.length >> 1;
  return Y.mergeUpdates([mergeLog(updates.slice(0, half)), mergeLog(updates.slice(half))]);
}
