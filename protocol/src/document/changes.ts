// What a transaction did to the sequence. `event.delta` would say so too, but it deletes markers as it reads.
import * as Y from 'yjs';
import type { AttributeValue } from '../text/index.ts';
import { charactersOf } from './read.ts';
import { isVisible, type Run, runAt, RunMap, runOf, shifted } from './runs.ts';
import { markerOf } from './stamps.ts';
import { Memory } from './write/memory.ts';
import { changedKeys, firstItem } from '../yjs-internals/index.ts';

/** The old characters `from..to` are now `length` new ones, or the same ones restyled. */
export interface Change {
  readonly from: number;
  readonly to: number;
  readonly length: number;
  readonly isRestyle: boolean;
  /** Those of the old characters that are elsewhere now. */
  readonly moves?: readonly Move[];
}

/** The old characters `from..to` begin at `at` in the new text. */
interface Move {
  readonly from: number;
  readonly to: number;
  readonly at: number;
  readonly isNewline: boolean;
}

/** Finds where the copies of deleted characters are. Each is given with its old position. */
function withMoves(text: Y.Text, changes: Change[], gone: readonly { run: Run; from: number }[]): Change[] {
  const { lineage } = Memory.of(text.doc!).ledger;
  const copies = new RunMap<number>();
  for (const { run, from } of lineage.isEmpty ? [] : gone) {
    for (const { run: own, successor } of lineage.traces(run)) {
      if (successor) copies.set(runAt(successor.id, own.length), from + own.clock - run.clock - successor.id.clock);
    }
  }
  if (copies.isEmpty) return changes;
  const moves: Move[] = [];
  let position = 0;
  for (let item = firstItem(text); item; item = item.right) {
    if (!isVisible(item)) continue;
    for (let offset = 0, length = 0; offset < item.length; offset += length) {
      const found = copies.at(shifted(item.id, offset));
      length = Math.min(found.length, item.length - offset);
      if (found.value === undefined) continue;
      const from = found.value + item.id.clock + offset;
      moves.push({ from, to: from + length, at: position + offset, isNewline: charactersOf(item)[offset] === '\n' });
    }
    position += item.length;
  }
  return changes.map((change) => ({
    ...change,
    moves: moves.filter(({ from }) => change.from <= from && from < change.to),
  }));
}

/** The changes in order. Only right while no later transaction has begun. */
export function changesOf(text: Y.Text, transaction: Y.Transaction): Change[] {
  const { beforeState, deleteSet } = transaction;
  const changes: Change[] = [];
  const gone: { run: Run; from: number }[] = [];
  let position = 0;
  const note = (removed: number, length: number, isRestyle: boolean): void => {
    const last = changes.at(-1);
    const joined = last?.to === position && last.isRestyle === isRestyle ? changes.pop() : undefined;
    changes.push({
      from: joined?.from ?? position,
      to: position + removed,
      length: length + (joined?.length ?? 0),
      isRestyle,
    });
    position += removed;
  };
  if ([...(changedKeys(transaction, text) ?? [])].some((key) => key !== null)) note(0, 0, true);

  const [before, after] = [new Map<string, AttributeValue>(), new Map<string, AttributeValue>()];
  const differing = new Set<string>();
  for (let item = firstItem(text); item; item = item.right) {
    const isThere = !item.deleted;
    const wasThere =
      item.id.clock < (beforeState.get(item.id.client) ?? 0) && (isThere || Y.isDeleted(deleteSet, item.id));
    if (!isThere && !wasThere) continue;
    const marker = markerOf(item);
    if (marker) {
      const { key, value } = marker;
      const follow = (values: typeof before): unknown => (value == null ? values.delete(key) : values.set(key, value));
      if (wasThere) follow(before);
      if (isThere) follow(after);
      if (before.get(key) === after.get(key)) differing.delete(key);
      else differing.add(key);
    } else if (!item.countable) continue;
    else if (!isThere) {
      gone.push({ run: runOf(item), from: position });
      note(item.length, 0, false);
    } else if (!wasThere) note(0, item.length, false);
    else if (differing.size > 0) note(item.length, item.length, true);
    else position += item.length;
  }
  return gone.length > 0 ? withMoves(text, changes, gone) : changes;
}

/** Where a position has gone with the character on the given side of it, or failing that with the next one. */
function followMove(position: number, { from, moves = [] }: Change, side: -1 | 1): number | undefined {
  const withLeft = moves.find((move) => move.from < position && position <= move.to);
  const withRight = moves.find(
    (move) => move.from <= position && position < move.to && !(move.isNewline && move.from === position),
  );
  const move =
    side > 0 ? (withRight ?? withLeft) : (withLeft ?? (from < position || position === 0 ? withRight : undefined));
  return move && move.at + position - move.from;
}

/**
 * Where an old position is now. Text inserted exactly there goes after it, unless `side` is 1: the start of a
 * selection stays with the text that it selects.
 */
export function mapPosition(position: number, changes: readonly Change[], side: -1 | 1 = -1): number {
  let shift = 0;
  for (const change of changes) {
    const { from, to, length, isRestyle } = change;
    if (from > position) break;
    if (isRestyle) continue;
    const moved = position <= to ? followMove(position, change, side) : undefined;
    if (moved !== undefined) return moved;
    const staysBefore = position < to || (position === from && side < 0);
    if (staysBefore) return from + shift;
    shift += length - (to - from);
  }
  return position + shift;
}
