import type * as Y from 'yjs';
import { attributeOf, type AttributeValue, sameValue } from '../text/index.ts';
import { type Cursor, isVisible } from './cursor.ts';
import { firstParagraphAttributes } from './read.ts';
import { isStamped, markerOf, nameOf } from './stamps.ts';

export interface Restyle {
  readonly from: number;
  readonly to: number;
  readonly name: string;
  readonly value: AttributeValue;
  /** The range is one newline. */
  readonly isParagraph: boolean;
}

/** The markers of the stamps called `name` that begin and end among these items. */
function coveredMarkers(items: readonly Y.Item[], name: string, start: Cursor, end: Cursor): Set<Y.Item> {
  const byKey = new Map<string, Y.Item[]>();
  for (const item of items) {
    const key = item.deleted ? undefined : markerOf(item)?.key;
    if (key === undefined || !isStamped(key) || nameOf(key) !== name) continue;
    if (!start.stamps.has(key) && !end.stamps.has(key)) byKey.set(key, [...(byKey.get(key) ?? []), item]);
  }
  // When two people undo the same removal a stamp has two pairs. Taking half of a pair would let its style run on.
  const isWholePairs = (markers: Y.Item[]): boolean =>
    markers.filter((item) => markerOf(item)!.value === null).length * 2 === markers.length;
  return new Set([...byKey.values()].filter(isWholePairs).flat());
}

/** Writes one stamp, and removes those of the same name that it covers. Leaves the cursor at `from`. */
export function restyle(cursor: Cursor, { from, to, name, value, isParagraph }: Restyle, key: string): void {
  cursor.advanceTo(from);
  const scout = cursor.fork();
  const items: Y.Item[] = [];
  while (scout.index < to || scout.inGap) items.push(scout.step(to));
  const covered = coveredMarkers(items, name, cursor, scout);
  // Someone may be typing just inside a removed stamp, so the new one takes in its markers. A paragraph's stamp
  // hugs its newline instead, so that a paragraph someone adds beside it stays out.
  const isInside = (item: Y.Item): boolean => isVisible(item) || (!isParagraph && covered.has(item));
  cursor.insertMarkerAfter(items.find(isInside)!.left, key, value);
  cursor.insertMarkerAfter(items.findLast(isInside)!, key, null);
  for (const item of covered) cursor.remove(item);
}

/** The first paragraph's attributes are map entries. They have no range to lose, so they need no stamp. */
export function restyleFirstParagraph(
  text: Y.Text,
  name: string,
  value: AttributeValue,
  newKey: (name: string) => string,
): void {
  if (sameValue(attributeOf(firstParagraphAttributes(text), name) ?? false, value)) return;
  for (const key of Object.keys(text.getAttributes())) if (nameOf(key) === name) text.removeAttribute(key);
  if (value !== false) text.setAttribute(isStamped(name) ? newKey(name) : name, value);
}
