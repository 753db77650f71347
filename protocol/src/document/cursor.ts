// `Y.Text`'s own methods address characters, and negate or delete markers as they see fit. Stamps need a
// place between two markers, and need every other marker left alone, so edits go through this cursor.
import * as Y from 'yjs';
import type { AttributeValue } from '../text/index.ts';
import { markerOf, OpenStamps } from './stamps.ts';

export const isVisible = (item: Y.Item): boolean => item.countable && !item.deleted;

/** A place between two items, deleted ones and markers included. It only moves right. */
export class Cursor {
  readonly stamps: OpenStamps;
  /** Counts the characters that were there before the edit. */
  index: number;
  left: Y.Item | null;
  readonly #transaction: Y.Transaction;
  readonly #text: Y.Text;

  constructor(transaction: Y.Transaction, text: Y.Text, from?: Cursor) {
    this.#transaction = transaction;
    this.#text = text;
    this.stamps = new OpenStamps(from?.stamps);
    this.index = from?.index ?? 0;
    this.left = from?.left ?? null;
  }

  get right(): Y.Item | null {
    return this.left ? this.left.right : this.#text._start;
  }

  /** Whether only markers and deleted items have been passed since the last character, and more follow. */
  get inGap(): boolean {
    const { right } = this;
    return right !== null && !isVisible(right);
  }

  fork(): Cursor {
    return new Cursor(this.#transaction, this.#text, this);
  }

  /** Passes one item, or as much of it as lies before `limit`. */
  step(limit = Infinity): Y.Item {
    const item = this.right!;
    if (isVisible(item)) {
      const { client, clock } = item.id;
      const room = limit - this.index;
      if (item.length > room) Y.getItemCleanStart(this.#transaction, Y.createID(client, clock + room));
      this.index += item.length;
    } else if (!item.deleted) {
      const marker = markerOf(item);
      if (marker) this.stamps.pass(marker);
    }
    return (this.left = item);
  }

  /** Stops directly after the character before `index`. */
  advanceTo(index: number): void {
    while (this.index < index) this.step(index);
  }

  deleteTo(index: number): void {
    while (this.index < index) {
      const item = this.step(index);
      if (isVisible(item)) this.remove(item);
    }
  }

  remove(item: Y.Item): void {
    item.delete(this.#transaction);
  }

  insert(content: Y.ContentString | Y.ContentEmbed): void {
    this.left = this.#insertAfter(this.left, content);
  }

  insertMarker(key: string, value: AttributeValue): void {
    this.insertMarkerAfter(this.left, key, value);
    this.step();
  }

  /** For a place that the cursor has not passed yet. */
  insertMarkerAfter(left: Y.Item | null, key: string, value: AttributeValue): void {
    this.#insertAfter(left, new Y.ContentFormat(key, value as object));
  }

  #insertAfter(left: Y.Item | null, content: Y.Item['content']): Y.Item {
    const { clientID, store } = this.#transaction.doc;
    const right = left ? left.right : this.#text._start;
    const id = Y.createID(clientID, Y.getState(store, clientID));
    const item = new Y.Item(id, left, left?.lastId ?? null, right, right?.id ?? null, this.#text, null, content);
    item.integrate(this.#transaction, 0);
    return item;
  }
}
