// `Y.Text`'s own methods address characters, and negate or delete markers as they see fit. Stamps and pegs need a
// place between two items, and need every other marker left alone, so edits go through this cursor.
import * as Y from 'yjs';
import { isVisible, shifted } from '../runs.ts';
import { type Marker, OpenStamps } from '../stamps.ts';
import { firstItem } from '../../yjs-internals/index.ts';
import type { Writer } from './writer.ts';

/** Where the first newline of an item is, or -1. */
export const newlineIn = ({ content }: Y.Item): number =>
  content instanceof Y.ContentString ? content.str.indexOf('\n') : -1;

export const startsWithNewline = ({ content }: Y.Item): boolean =>
  content instanceof Y.ContentString && content.str[0] === '\n';

export const endsWithNewline = ({ content }: Y.Item): boolean =>
  content instanceof Y.ContentString && content.str.at(-1) === '\n';

/** A place between two items, deleted ones and markers included. It only moves right. */
export class Cursor {
  readonly writer: Writer;
  left: Y.Item | null;
  stamps: OpenStamps;

  constructor(writer: Writer, left: Y.Item | null = null, stamps = OpenStamps.NONE) {
    this.writer = writer;
    this.left = left;
    this.stamps = stamps;
  }

  get right(): Y.Item | null {
    return this.left ? this.left.right : firstItem(this.writer.text);
  }

  /** Whether a marker or a deleted item comes next. */
  get inGap(): boolean {
    const { right } = this;
    return right !== null && !isVisible(right);
  }

  /** Whether the paragraph has no more characters. */
  get atParagraphEnd(): boolean {
    let item = this.right;
    while (item && !isVisible(item)) item = item.right;
    return item === null || startsWithNewline(item);
  }

  fork(): Cursor {
    return new Cursor(this.writer, this.left, this.stamps);
  }

  /** Passes one item, or its first `limit` units. */
  step(limit = Infinity): Y.Item {
    const item = this.right!;
    if (item.length > limit) this.writer.itemFrom(shifted(item.id, limit));
    this.stamps = this.stamps.after(item);
    return (this.left = item);
  }

  /** Passes the next characters, at most `limit` of them: a lone newline, or some that hold none. */
  stepCharacters(limit: number): Y.Item {
    while (this.inGap) this.step();
    const newline = newlineIn(this.right!);
    return this.step(Math.min(limit, newline < 0 ? Infinity : newline || 1));
  }

  /** Stops directly after `item`, which is at the cursor or right of it. */
  stepTo(item: Y.Item | null): void {
    while (this.left !== item) this.step();
  }

  insert(content: Y.Item['content']): Y.Item {
    return (this.left = this.writer.insertAfter(this.left, content));
  }

  insertPegs(count: number): void {
    if (count > 0) this.left = this.writer.pegsAfter(this.left, count);
  }

  insertMarker(marker: Marker): void {
    this.writer.markerAfter(this.left, marker);
    this.step();
  }
}
