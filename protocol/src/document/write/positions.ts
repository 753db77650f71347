// From positions to items, by way of the nearest checkpoint.
import * as Y from 'yjs';
import { type Attributes, forParagraph } from '../../text/index.ts';
import { charactersOf, firstParagraphAttributes } from '../read.ts';
import { type Id, isVisible, itemAt, shifted } from '../runs.ts';
import { OpenStamps } from '../stamps.ts';
import { firstItem } from '../../yjs-internals/index.ts';
import { Cursor } from './cursor.ts';
import type { Memory } from './memory.ts';
import type { Writer } from './writer.ts';

const ITEMS_PER_CHECKPOINT = 12;

/** The character before a position: it is unit `count - 1` of `item`. */
interface Spot {
  readonly item: Y.Item;
  readonly count: number;
  readonly stamps: OpenStamps;
}

/** Splits nothing. `position` is at least 1. */
function locate({ text, checkpoints }: Memory, position: number): Spot {
  const known = checkpoints.before(position);
  let item = known ? itemAt(text.doc!, known.point.id)! : firstItem(text)!;
  let start = known ? known.position - (known.point.id.clock - item.id.clock + 1) : 0;
  let stamps = known?.point.stamps ?? OpenStamps.NONE;
  for (let passed = 0; ; item = item.right!, passed++) {
    if (item.deleted) continue;
    if (!item.countable) {
      stamps = stamps.after(item);
      continue;
    }
    if (passed >= ITEMS_PER_CHECKPOINT) {
      checkpoints.add(start + 1, item.id, stamps);
      passed = 0;
    }
    if (start + item.length >= position) return { item, count: position - start, stamps };
    start += item.length;
  }
}

/** A cursor directly after the character before `position`. */
export function cursorAt(writer: Writer, position: number): Cursor {
  if (position === 0) return new Cursor(writer);
  const { item, count, stamps } = locate(writer.memory, position);
  if (count < item.length) writer.itemFrom(shifted(item.id, count));
  return new Cursor(writer, item, stamps);
}

export function isInsideSurrogatePair(memory: Memory, position: number): boolean {
  if (position === 0) return false;
  const { item, count } = locate(memory, position);
  // Yjs keeps a pair in one item.
  return (
    count < item.length && item.content instanceof Y.ContentString && item.content.str.codePointAt(count - 1)! > 0xffff
  );
}

/** The position of the newline that begins the paragraph at `position`, or -1 for the first paragraph. */
export function newlineBefore(memory: Memory, position: number): number {
  if (position === 0) return -1;
  const spot = locate(memory, position);
  let end = position;
  for (let item: Y.Item | null = spot.item; item; item = item.left) {
    if (!isVisible(item)) continue;
    const count = item === spot.item ? spot.count : item.length;
    const found = charactersOf(item).lastIndexOf('\n', count - 1);
    if (found >= 0) return end - count + found;
    end -= count;
  }
  return -1;
}

/** The parts of a range that hold no newline. */
export function linesIn(memory: Memory, from: number, to: number): { from: number; to: number }[] {
  const spot = locate(memory, from + 1);
  let string = charactersOf(spot.item).slice(spot.count - 1);
  for (let item = spot.item.right; item && string.length < to - from; item = item.right) {
    if (isVisible(item)) string += charactersOf(item);
  }
  let start = from;
  return string
    .slice(0, to - from)
    .split('\n')
    .map(({ length }) => ({ from: start, to: (start += length + 1) - 1 }))
    .filter((line) => line.from < line.to);
}

/** The paragraph that holds `position`. The first has no newline. */
export function paragraphAt(memory: Memory, position: number): { newline: Id | undefined; attributes: Attributes } {
  const newline = newlineBefore(memory, position);
  if (newline < 0) return { newline: undefined, attributes: firstParagraphAttributes(memory.text) };
  const { item, count, stamps } = locate(memory, newline + 1);
  return { newline: shifted(item.id, count - 1), attributes: forParagraph(stamps.attributes) };
}
