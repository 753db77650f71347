// Work that grows with a document. For a large one it runs in a worker, and for a small one it is simply called.
import { getHeapStatistics } from 'node:v8';
import { Cursor } from '@glyphsync/protocol/wire';
import { LRUCache } from 'lru-cache';
import * as Y from 'yjs';
import type { Snapshot, StoredState } from '../storage/store.ts';
import { packSnapshot, storedUpdates } from '../storage/stored-state.ts';
import { type Clocks, Outline } from './outline.ts';
import { checkUpdate, mergeLog } from './updates.ts';
import { blame, type Merged, orDamaged, WorkingCopy } from './working-copy.ts';

/** About what a decoded document takes in memory. */
export const decodedSize = (weight: number, byteLength: number): number => 1024 + weight * 400 + byteLength * 2;

export function outlineOf({ base, state }: { base?: Uint8Array; state: StoredState }): Outline {
  return orDamaged(() =>
    storedUpdates(state).reduce((outline, update) => outline.add(update), base ? Outline.decode(base) : new Outline()),
  );
}

function bringsNews(update: Uint8Array, clocks: Clocks): boolean {
  const cursor = new Cursor(update);
  while (cursor.nextStruct()) if (cursor.clock + cursor.length > (clocks.get(cursor.client) ?? 0)) return true;
  return false;
}

/** The structs of `state` that a client with this state vector lacks, and `deletions`. */
function lacking(input: { state: StoredState; stateVector: Uint8Array; deletions: Uint8Array }): Uint8Array {
  const { state, stateVector, deletions } = input;
  const clocks = Y.decodeStateVector(stateVector);
  return orDamaged(() => {
    const parts = storedUpdates(state).filter((update) => bringsNews(update, clocks));
    return mergeLog([...parts.map((update) => Y.diffUpdate(update, stateVector)), deletions]);
  });
}

function compact(state: StoredState): { snapshot: Snapshot; outline: Uint8Array } {
  const update = new WorkingCopy().applyCommitted(state).encode();
  return { snapshot: packSnapshot(update), outline: new Outline().add(update).encode() };
}

export interface MergeInput {
  readonly name: string;
  /** The copy that the last merge left is good only if what it merged was committed, which its mark says. */
  readonly committedMark: string | undefined;
  readonly mark: string;
  readonly updates: readonly Uint8Array[];
  readonly spareBytes: number;
  readonly decodedSize: number;
}

export interface MergeHost {
  /** All of the document, or what the marked copy lacks. */
  stored(hasCopy: boolean): Promise<StoredState>;
}

/** A worker keeps its latest copies in a third of its heap, and leaves the rest to the task at hand. */
const KEPT_BYTES = Math.floor(getHeapStatistics().heap_size_limit / 3);
const kept = new LRUCache<string, { mark: string; copy: WorkingCopy }>({ maxSize: KEPT_BYTES });

async function merge(input: MergeInput, host: MergeHost): Promise<Merged> {
  const { name, committedMark, mark, updates, spareBytes } = input;
  const last = kept.get(name);
  kept.delete(name);
  while (kept.size > 0 && kept.calculatedSize + input.decodedSize > KEPT_BYTES) kept.pop();
  let weight = 0;
  updates.forEach((update, position) => {
    try {
      weight += checkUpdate(update);
    } catch (refusal) {
      throw blame(refusal as ReturnType<typeof blame>, position);
    }
  });
  const copy = last && last.mark === committedMark ? last.copy : new WorkingCopy();
  const merged = copy.applyCommitted(await host.stored(copy === last?.copy)).merge(updates, spareBytes);
  const size = input.decodedSize + decodedSize(weight, merged.update?.length ?? 0);
  kept.set(name, { mark, copy }, { size: Math.min(Math.ceil(size), KEPT_BYTES) });
  return merged;
}

export const tasks = {
  outline: (input: Parameters<typeof outlineOf>[0]): Uint8Array => outlineOf(input).encode(),
  lacking,
  compact,
  merge,
};
