// A paragraph's head is its newline. It stays its own when deleted, if a record says that it was removed or hidden.
import type * as Y from 'yjs';
import { type Attributes, isCharacterAttribute } from '../../text/index.ts';
import { LADDER } from '../ledger/ledger.ts';
import { store } from '../ledger/records.ts';
import { type Id, isVisible, itemAt, runAt, runOf, sameId } from '../runs.ts';
import { isStamped, liveMarkerOf, nameOf, type OpenStamps } from '../stamps.ts';
import { seenOf } from './copies.ts';
import { Cursor } from './cursor.ts';
import { wholePairs } from './restyle.ts';
import { beforeNextStamps, gapAfter } from './slots.ts';
import type { Writer } from './writer.ts';

export interface Head {
  readonly id: Id;
  readonly attributes: Attributes;
  readonly stamps: OpenStamps;
}

const unlessEmpty = (attributes: Attributes): Attributes | undefined =>
  Object.keys(attributes).length > 0 ? attributes : undefined;

/**
 * Deletes the stamps that end among `following` and hold no text. Their values go into a record instead: a stock
 * client would delete them by itself, and an older one would type between them.
 */
function clearStamps(writer: Writer, head: Y.Item, following: readonly Y.Item[]): void {
  const isStamp = (item: Y.Item): boolean => isStamped(liveMarkerOf(item)?.key ?? '');
  const after = following.filter(isStamp);
  if (after.length === 0) return;
  const keys = new Set(after.map((item) => liveMarkerOf(item)!.key));
  const before: Y.Item[] = [];
  for (let item = head.left; item && !isVisible(item); item = item.left) {
    if (keys.has(liveMarkerOf(item)?.key ?? '')) before.push(item);
    else if (item.deleted && writer.ledger.findHead(item)) break;
  }
  for (const item of wholePairs([...before, ...after])) writer.delete(item);
}

/** The stamps around a deleted head that belong to others, and must not pass for its own. */
function keysAround({ doc }: Writer, { openers }: OpenStamps): string[] | undefined {
  const others = openers.filter(({ id, key }) => !itemAt(doc, id)!.deleted && !isCharacterAttribute(nameOf(key)));
  return others.length > 0 ? others.map(({ key }) => key) : undefined;
}

function discardStyles(writer: Writer, head: Id): void {
  for (const record of writer.ledger.stylesOf(head)) writer.discard(record);
}

/** Ends a paragraph whose characters, up to the unit `last`, have been deleted. Deletes its newline too. */
export function closeParagraph(writer: Writer, { id, attributes, stamps }: Head, last: Id): void {
  const [head] = writer.itemsOf(runAt(id)) as [Y.Item];
  writer.delete(head);
  const inside: Y.Item[] = [];
  const end = writer.itemUpTo(last);
  for (let item = head; item !== end;) inside.push((item = item.right!));
  for (const item of beforeNextStamps(gapAfter(new Cursor(writer, end)))) inside.push(item);
  clearStamps(writer, head, inside);
  discardStyles(writer, id);
  const seen = seenOf(writer.doc, inside.map(runOf));
  // A ladder of its own, so that what is added here from now on is known to come after the removal.
  writer.pegsAfter(inside.at(-1) ?? head, LADDER);
  writer.file({
    type: 'removed',
    head: store(id),
    attributes: unlessEmpty(attributes),
    around: keysAround(writer, stamps),
    last: sameId(last, id) ? undefined : store(last),
    seen,
  });
}

/** Takes the newline from a paragraph that has become the first. */
export function hideHead(writer: Writer, { id, attributes, stamps }: Head): void {
  const [head] = writer.itemsOf(runAt(id)) as [Y.Item];
  writer.delete(head);
  clearStamps(writer, head, gapAfter(new Cursor(writer, head)));
  writer.file({
    type: 'hidden',
    head: store(id),
    attributes: unlessEmpty(attributes),
    around: keysAround(writer, stamps),
  });
}

export function noteJoin(writer: Writer, head: Id, attributes: Attributes): void {
  writer.file({ type: 'joined', head: store(head), attributes: unlessEmpty(attributes) });
}
