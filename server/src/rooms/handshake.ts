import * as Y from 'yjs';
import { type StoredDocument, unpackSnapshot } from '../storage/index.ts';
import type { Member } from './member.ts';
import { toSyncPieces } from './frames.ts';
import { EMPTY_STATE_VECTOR, EMPTY_UPDATE, type WorkingCopy } from '../log/working-copy.ts';

/** `Y.mergeUpdates` takes time in the square of its input, so a long log is merged as a tree. */
const MERGE_WIDTH = 16;

export const hasNothing = (stateVector: Uint8Array): boolean => stateVector[0] === 0;

function mergeLog(updates: readonly Uint8Array[]): Uint8Array {
  if (updates.length <= MERGE_WIDTH) return Y.mergeUpdates([...updates]);
  const half = updates.length >> 1;
  return Y.mergeUpdates([mergeLog(updates.slice(0, half)), mergeLog(updates.slice(half))]);
}

/** The snapshot goes out undecoded. Step 2 comes last, because a client calls itself synced on reading it. */
function storedPieces(stored: StoredDocument | undefined): Uint8Array[] {
  const { snapshot, updates = [], byteLength = 0 } = stored ?? {};
  const snapshotLength = updates.reduce((rest, { length }) => rest - length, byteLength);
  const parts = snapshot ? [unpackSnapshot(snapshot, snapshotLength)] : [];
  if (updates.length > 0) parts.push(mergeLog(updates));
  const last = parts.pop() ?? EMPTY_UPDATE;
  return [...parts.flatMap((part) => toSyncPieces('update', part)), ...toSyncPieces('step2', last)];
}

export interface SyncRequest {
  readonly connection: Member;
  readonly stateVector: Uint8Array;
}

/** Answers clients' step 1. There must be a copy unless they all have nothing; without one, `stored` is the whole. */
export function answerStep1(
  requests: readonly SyncRequest[],
  copy: WorkingCopy | undefined,
  stored: StoredDocument | undefined,
): void {
  // Clients that come back together mostly lack the same things.
  const answers = new Map<string, Uint8Array[]>();
  for (const { connection, stateVector } of requests) {
    if (connection.refused) continue;
    // A client with nothing has nothing to leave out of its answer, so it needs no real state vector.
    if (connection.mayWrite && connection.step1 === 'unsent') {
      connection.sendStep1(copy?.stateVector() ?? EMPTY_STATE_VECTOR);
    }
    const key = Buffer.from(stateVector).toString('latin1');
    const answer = answers.get(key) ?? (copy ? toSyncPieces('step2', copy.encode(stateVector)) : storedPieces(stored));
    answers.set(key, answer);
    connection.send(answer);
  }
}
