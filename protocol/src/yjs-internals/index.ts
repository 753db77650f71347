// Every use of a field that Yjs keeps to itself. A test fails when a new version of Yjs changes one of them.
import * as Y from 'yjs';

// oxlint-disable-next-line typescript/no-explicit-any -- Yjs's types are invariant in their event.
type AnyType = Y.AbstractType<any>;

/** The first item of a list or a text, deleted or not. */
export const firstItem = (type: AnyType): Y.Item | null => type._start;

/** For each key that a type has ever had, its last item, which is deleted if the key is gone. */
export const entryItems = (type: AnyType): ReadonlyMap<string, Y.Item> => type._map;

/** Whether a transaction is open, or its observers are still running. */
export const isInTransaction = (doc: Y.Doc): boolean => doc._transactionCleanups.length > 0;

/** Whether an observer has edited the document, which then shows more than the observed transaction did. */
export const isOvertaken = (doc: Y.Doc): boolean => doc._transactionCleanups.length > 1;

/** Whether an update came before one that it depends on, so that only part of it is applied. */
export const isWaitingForUpdates = ({ store }: Y.Doc): boolean =>
  store.pendingStructs !== null || store.pendingDs !== null;

/** What Yjs has parked for lack of earlier updates, in its V2 encoding. */
export type Parked = Pick<Y.Doc['store'], 'pendingStructs' | 'pendingDs'>;

/** Takes that out of the document. */
export function takeParked({ store }: Y.Doc): Parked {
  const { pendingStructs, pendingDs } = store;
  store.pendingStructs = store.pendingDs = null;
  return { pendingStructs, pendingDs };
}

export function putParked({ store }: Y.Doc, parked: Parked): void {
  Object.assign(store, parked);
}

/** Whether some parked update holds items, and not only deletions. */
export const hasParkedItems = ({ store }: Y.Doc): boolean => store.pendingStructs !== null;

/** Stops Yjs from deleting the format markers that this transaction left with no text between them. */
export function skipFormatCleanup(transaction: Y.Transaction): void {
  transaction._needFormattingCleanup = false;
}

/** The keys of `type` that a transaction changed, with `null` for its sequence. */
export const changedKeys = (transaction: Y.Transaction, type: AnyType): ReadonlySet<string | null> | undefined =>
  transaction.changed.get(type);

/** Inserts an item exactly after `left`, which Yjs's own methods cannot do between markers and deleted items. */
export function insertItem(
  transaction: Y.Transaction,
  parent: AnyType,
  left: Y.Item | null,
  content: Y.Item['content'],
): Y.Item {
  const { clientID, store } = transaction.doc;
  const right = left ? left.right : parent._start;
  const id = Y.createID(clientID, Y.getState(store, clientID));
  const item = new Y.Item(id, left, left?.lastId ?? null, right, right?.id ?? null, parent, null, content);
  item.integrate(transaction, 0);
  forgetPositions(parent);
  return item;
}

export function deleteItem(transaction: Y.Transaction, item: Y.Item): void {
  item.delete(transaction);
  forgetPositions(item.parent as AnyType);
}

/** Yjs remembers some positions for its own methods, and cannot know that they have moved. */
function forgetPositions(type: AnyType): void {
  if (type._searchMarker?.length) type._searchMarker.length = 0;
}

/** The item that a `Y.UndoManager` made this one to bring back, if it did. */
export function restoredBy(item: Y.Item): Y.Item | undefined {
  const { right } = item;
  return right?.redone && Y.compareIDs(right.redone, item.id) ? right : undefined;
}
