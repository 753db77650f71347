// Filing the records that say which units are copies of which.
import type * as Y from 'yjs';
import { type Copying, placeOf } from '../ledger/lineage.ts';
import { type Copied, type CopyKind, store, type StoredSeen } from '../ledger/records.ts';
import { type Id, keyOf, type Run, runAt, shifted } from '../runs.ts';
import type { Writer } from './writer.ts';

export interface Pair {
  readonly source: Run;
  readonly copy: Id;
}

/** Pairs two lists of runs that hold the same characters. */
export function pairUp(sources: readonly Run[], copies: readonly Run[]): Pair[] {
  const pairs: Pair[] = [];
  let [index, used] = [0, 0];
  for (const source of sources) {
    for (let offset = 0; offset < source.length;) {
      const copy = copies[index]!;
      const length = Math.min(source.length - offset, copy.length - used);
      pairs.push({ source: runAt(shifted(source, offset), length), copy: shifted(copy, used) });
      offset += length;
      used += length;
      if (used === copy.length) [index, used] = [index + 1, 0];
    }
  }
  return pairs;
}

/** What a record must say for readers to tell these units, which the writer knew, from any that come later. */
export function seenOf(doc: Y.Doc, runs: Iterable<Run>): StoredSeen | undefined {
  const seen = new Map<number, number>();
  for (const { client, clock, length } of runs) {
    if (client !== doc.clientID) seen.set(client, Math.max(seen.get(client) ?? 0, clock + length));
  }
  return seen.size > 0 ? [...seen] : undefined;
}

// A paste has no source left to fall back on, so it must outrank the moves that its writer has not heard of.
const PASTE_LEAD = 1024;

type Details = Pick<Copied, 'source' | 'seen' | 'witness' | 'pasted' | 'whole' | 'shared' | 'after' | 'undoes'>;
type Unit = [client: number, clock: number, copyClock: number, length: number];

function addUnit(units: Unit[], original: Id, copyClock: number, length: number): void {
  const last = units.at(-1);
  const continues =
    last?.[0] === original.client && last[1] + last[3] === original.clock && last[2] + last[3] === copyClock;
  if (continues) last[3] += length;
  else units.push([original.client, original.clock, copyClock, length]);
}

/** Files the copies so that they outrank every version of their sources that this replica knows. */
export function fileCopies(writer: Writer, kind: CopyKind, pairs: readonly Pair[], details: Details = {}): Copying[] {
  const { lineage } = writer.ledger;
  const staysInPlace = kind === 'restore' || kind === 'reveal';
  const groups = new Map<string, { units: Unit[]; place: Id | undefined; rank: [number, number, number] }>();
  for (const { source, copy } of pairs) {
    for (const { run, original, own, successor } of lineage.traces(source)) {
      const highest = successor ? successor.copying : own;
      const place = staysInPlace ? placeOf(highest) : undefined;
      const name = place ? keyOf(place) : '';
      const group = groups.get(name) ?? { units: [], place, rank: [0, 0, 0] };
      groups.set(name, group);
      highest?.rank.forEach((part, index) => (group.rank[index] = Math.max(group.rank[index]!, part)));
      addUnit(group.units, original, copy.clock + run.clock - source.clock, run.length);
    }
  }
  return [...groups.values()].map(({ units, place, rank: [epoch, step, life] }) => {
    const ranks: Record<CopyKind, Copied['rank']> = {
      // A move within a table or a row outranks one of the whole, and then follows it.
      move: [lineage.epoch + (details.pasted ? PASTE_LEAD : 1), details.shared ?? 0, 0],
      forward: [epoch, step + 1, 0],
      restore: [epoch, step, life + 1],
      reveal: [epoch, step, life + 1],
    };
    return writer.file({ type: 'copied', kind, units, rank: ranks[kind], place: place && store(place), ...details });
  });
}
