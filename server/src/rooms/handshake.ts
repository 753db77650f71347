import { Cursor } from '@glyphsync/protocol/wire';
import * as Y from 'yjs';
import type { LogContext } from '../log/context.ts';
import { INLINE } from '../log/decoder.ts';
import { deleted, lastRows, type LogFollower } from '../log/log-follower.ts';
import type { Clocks, Outline } from '../log/outline.ts';
import { EMPTY_STATE_VECTOR, EMPTY_UPDATE, hasNothing, mergeLog } from '../log/updates.ts';
import { orDamaged } from '../log/working-copy.ts';
import { type StoredDocument, totalLength } from '../storage/index.ts';
import { inSlice } from '../workers/slices.ts';
import type { Member } from './member.ts';
import { Parcel } from './parcel.ts';

export interface SyncRequest {
  readonly connection: Member;
  readonly stateVector: Uint8Array;
}

/** Runs of rows that are small enough to merge on this thread. A large row is a run by itself. */
function runsOf(rows: readonly Uint8Array[]): Uint8Array[][] {
  const runs: Uint8Array[][] = [];
  let bytes = Infinity;
  for (const row of rows) {
    if ((bytes += row.length) <= INLINE.rewrittenBytes) runs.at(-1)!.push(row);
    else {
      runs.push([row]);
      bytes = row.length;
    }
  }
  return runs;
}

/** The snapshot goes out undecoded. Step 2 comes last, because a client calls itself synced on reading it. */
async function wholeDocument(stored: StoredDocument | undefined): Promise<Parcel> {
  const parts = stored?.snapshot ? (await lastRows(stored, Infinity)).slice(0, 1) : [];
  for (const run of runsOf(stored?.updates ?? [])) parts.push(await inSlice(() => orDamaged(() => mergeLog(run))));
  const last = parts.pop() ?? EMPTY_UPDATE;
  return new Parcel([...parts.map((body) => ({ kind: 'update' as const, body })), { kind: 'step2', body: last }]);
}

/** Whether these rows, which are the last, go back as far as each writer's awaited clock. */
function reach(rows: readonly Uint8Array[], awaited: Clocks): boolean {
  const left = new Map(awaited);
  for (const row of rows) {
    const cursor = new Cursor(row);
    while (cursor.nextStruct()) {
      const clock = left.get(cursor.client);
      if (clock !== undefined && cursor.clock <= clock && clock < cursor.clock + cursor.length)
        left.delete(cursor.client);
    }
  }
  return left.size === 0;
}

/** Works out what returning clients lack, reading no more of the document than that takes, and each part once. */
function catchUp({ store, decoder }: LogContext, { name, head }: LogFollower, outline: Outline) {
  const deletions = outline.deletions();
  const inGeneration = (stored: StoredDocument | undefined): StoredDocument => {
    if (stored?.generation !== head.generation) throw deleted();
    return stored;
  };
  let [log, whole]: (StoredDocument | undefined)[] = [];
  return async (stateVector: Uint8Array): Promise<Uint8Array> => {
    const held = Y.decodeStateVector(stateVector);
    const awaited = new Map<number, number>();
    for (const [client, clock] of outline.clocks) {
      if ((held.get(client) ?? 0) < clock) awaited.set(client, held.get(client) ?? 0);
    }
    if (awaited.size === 0) return deletions;
    const { updates } = (log ??= inGeneration(await store.documents.loadLog(name)));
    const suffices = totalLength(updates) <= INLINE.bytes && (await inSlice(() => reach(updates, awaited)));
    const stored = suffices ? log : (whole ??= inGeneration(await store.documents.load(name)));
    return decoder.lacking(stored, stateVector, deletions);
  };
}

/** Answers clients' step 1. Returns the number of rows in the log, if it had to read them all. */
export async function answerStep1(
  requests: readonly SyncRequest[],
  context: LogContext,
  log: LogFollower,
): Promise<number> {
  const newcomers = requests.filter(({ stateVector }) => hasNothing(stateVector));
  const returning = requests.filter(({ stateVector }) => !hasNothing(stateVector));
  const send = (connection: Member, stateVector: Uint8Array, answer: Parcel): void => {
    if (connection.refused) return;
    if (connection.wantsStep1 && connection.step1 === 'unsent') connection.sendStep1(stateVector);
    connection.send(answer);
  };

  const stored = await (newcomers.length > 0 ? log.readWhole() : log.read());
  if (newcomers.length > 0) {
    const answer = await wholeDocument(stored);
    // A client with nothing has nothing to leave out of its answer, so it needs no real state vector.
    const stateVector = log.outline?.stateVector() ?? EMPTY_STATE_VECTOR;
    for (const { connection } of newcomers) send(connection, stateVector, answer);
  }
  if (returning.length > 0) {
    const outline = await log.readOutline();
    const lacking = catchUp(context, log, outline);
    // Clients that come back together mostly lack the same things.
    const answers = new Map<string, Parcel>();
    for (const { connection, stateVector } of returning) {
      const key = Buffer.from(stateVector).toString('latin1');
      if (!answers.has(key)) answers.set(key, new Parcel([{ kind: 'step2', body: await lacking(stateVector) }]));
      send(connection, outline.stateVector(), answers.get(key)!);
    }
  }
  return newcomers.length > 0 ? (stored?.updates.length ?? 0) : 0;
}
