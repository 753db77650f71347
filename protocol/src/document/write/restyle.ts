import type * as Y from 'yjs';
import { attributeOf, type AttributeValue } from '../../text/index.ts';
import type { Copying } from '../ledger/lineage.ts';
import { store } from '../ledger/records.ts';
import { type Id, isVisible, runOf } from '../runs.ts';
import { isStamped, liveMarkerOf, markerOf, nameOf } from '../stamps.ts';
import type { Cursor } from './cursor.ts';
import type { StyleChange } from './journal.ts';
import type { Writer } from './writer.ts';

/** Of these markers, those of the keys that have as many that close as that open. */
export function wholePairs(markers: readonly Y.Item[]): Y.Item[] {
  const balance = new Map<string, number>();
  for (const { key, value } of markers.map((item) => markerOf(item)!)) {
    balance.set(key, (balance.get(key) ?? 0) + (value === null ? -1 : 1));
  }
  // When two people undo the same removal a stamp has two pairs. Taking half of a pair would let its style run on.
  return markers.filter((item) => balance.get(markerOf(item)!.key) === 0);
}

/**
 * Writes one stamp over the next `length` characters, and removes those of the same name that it covers. With
 * `isParagraph` they are one newline. Leaves the cursor where it is.
 */
export function restyle(
  cursor: Cursor,
  length: number,
  name: string,
  value: AttributeValue,
  isParagraph = false,
): void {
  const { writer } = cursor;
  const scout = cursor.fork();
  const items: Y.Item[] = [];
  const changes: StyleChange[] = [];
  for (let left = length; left > 0 || scout.inGap;) {
    const item = scout.step(scout.inGap ? Infinity : left);
    items.push(item);
    if (!isVisible(item)) continue;
    left -= item.length;
    if (!writer.journal) continue;
    changes.push({ run: runOf(item), name, before: attributeOf(scout.stamps.attributes, name) ?? false, after: value });
  }
  const isCovered = (item: Y.Item): boolean => {
    const key = liveMarkerOf(item)?.key;
    return (
      key !== undefined && isStamped(key) && nameOf(key) === name && !cursor.stamps.has(key) && !scout.stamps.has(key)
    );
  };
  // A paragraph's own stamps are those around its newline. Others in the gap belong to paragraphs that have gone.
  const newline = isParagraph ? items.findIndex(isVisible) : -1;
  const closesLater = (item: Y.Item): boolean =>
    items.findLastIndex((other) => liveMarkerOf(other)?.key === markerOf(item)!.key) > newline;
  const covered = new Set(wholePairs(items.filter((item) => isCovered(item) && (!isParagraph || closesLater(item)))));
  // Someone may be typing just inside a removed stamp, so the new one takes in its markers. A paragraph's stamp
  // hugs its newline instead, so that a paragraph someone adds beside it stays out.
  const isInside = (item: Y.Item): boolean => isVisible(item) || (!isParagraph && covered.has(item));
  const key = stampItems(writer, items.find(isInside)!, items.findLast(isInside)!, name, value);
  const removed = [...covered].map((item) => ({ id: item.id, key: markerOf(item)!.key, value: markerOf(item)!.value }));
  for (const item of covered) writer.delete(item);
  // Undo must not put a paragraph's old markers back: by then someone may have added a paragraph between them.
  const markers = isParagraph ? { addedKeys: [], removed: [] } : { addedKeys: [key], removed };
  writer.journal?.push({ type: 'restyled', ...markers, changes });
}

/** A stamp over a place that text has left would follow that text, unless a record says that it came after the move. */
export function keepFromMovedText(writer: Writer, opener: Y.Item): void {
  const { ledger } = writer;
  if (ledger.lineage.isEmpty) return;
  const { key } = markerOf(opener)!;
  const moves = new Set<Copying>();
  for (let item = opener.right; item && liveMarkerOf(item)?.key !== key; item = item.right) {
    for (const { starts, ends } of item.deleted ? ledger.landmarks.valuesIn(runOf(item)) : []) {
      for (const move of [...starts, ...ends]) moves.add(move);
    }
  }
  for (const move of moves) writer.file({ type: 'carried', move: store(move.id), openers: [store(opener.id)] });
}

function stampItems(writer: Writer, first: Y.Item, last: Y.Item, name: string, value: AttributeValue): string {
  const key = writer.memory.newKey(name);
  const opener = writer.markerAfter(first.left, { key, value });
  writer.markerAfter(last, { key, value: null });
  keepFromMovedText(writer, opener);
  return key;
}

/** Writes one stamp from one unit to another. */
export function stampUnits(writer: Writer, first: Id, last: Id, name: string, value: AttributeValue): void {
  stampItems(writer, writer.itemFrom(first), writer.itemUpTo(last), name, value);
}
