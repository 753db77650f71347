// What a transaction did to the sequence. `event.delta` would say so too, but it deletes markers as it reads.
import * as Y from 'yjs';
import type { AttributeValue } from '../text/index.ts';
import { markerOf } from './stamps.ts';

/** The old characters `from..to` are now `length` new ones, or the same ones restyled. */
export interface Change {
  readonly from: number;
  readonly to: number;
  readonly length: number;
  readonly isRestyle: boolean;
}

/** The changes in order. Only right while no later transaction has begun. */
export function changesOf(text: Y.Text, { beforeState, deleteSet, changed }: Y.Transaction): Change[] {
  const changes: Change[] = [];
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
  const changedKeys = [...changed].find(([type]) => Object.is(type, text))?.[1] ?? [];
  if ([...changedKeys].some((key) => key !== null)) note(0, 0, true);

  const [before, after] = [new Map<string, AttributeValue>(), new Map<string, AttributeValue>()];
  const differing = new Set<string>();
  for (let item = text._start; item; item = item.right) {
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
    else if (!isThere) note(item.length, 0, false);
    else if (!wasThere) note(0, item.length, false);
    else if (differing.size > 0) note(item.length, item.length, true);
    else position += item.length;
  }
  return changes;
}

/**
 * Where an old position is now. Text inserted exactly there goes after it, unless `side` is 1: the start of a
 * selection stays with the text that it selects.
 */
export function mapPosition(position: number, changes: readonly Change[], side: -1 | 1 = -1): number {
  let shift = 0;
  for (const { from, to, length, isRestyle } of changes) {
    if (from > position) break;
    if (isRestyle) continue;
    const staysBefore = position < to || (position === from && side < 0);
    if (staysBefore) return from + shift;
    shift += length - (to - from);
  }
  return position + shift;
}
