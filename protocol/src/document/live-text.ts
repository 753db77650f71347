import type * as Y from 'yjs';
import { indexAt, type Paragraph, paragraphLength, paragraphStarts, sameParagraph } from '../text/index.ts';
import { type Change, changesOf } from './changes.ts';
import { sharedText } from './layout.ts';
import { readParagraphs, readRanges } from './read.ts';
import { changesBetween } from './diff/rebase.ts';
import { settleMerges } from './settle/watch.ts';
import { isOvertaken } from '../yjs-internals/index.ts';

type Listener = (changes: readonly Change[], transaction: Y.Transaction) => void;

/** A document's paragraphs, kept current by reading again only those that a transaction touched. */
export class LiveText {
  /** A paragraph stays the same object until it changes. */
  paragraphs: readonly Paragraph[];
  starts: readonly number[];
  readonly #doc: Y.Doc;
  readonly #listener: Listener;

  constructor(doc: Y.Doc, listener: Listener) {
    settleMerges(doc);
    this.#doc = doc;
    this.#listener = listener;
    this.paragraphs = readParagraphs(doc);
    this.starts = paragraphStarts(this.paragraphs);
    sharedText(doc).observe(this.#observer);
  }

  destroy(): void {
    sharedText(this.#doc).unobserve(this.#observer);
  }

  readonly #observer = (_event: Y.YTextEvent, transaction: Y.Transaction): void => {
    const changes = isOvertaken(this.#doc) ? this.#readAll() : this.#readChanged(transaction);
    this.starts = paragraphStarts(this.paragraphs);
    this.#listener(changes, transaction);
  };

  #readAll(): Change[] {
    const before = this.paragraphs;
    this.paragraphs = reuse(before, readParagraphs(this.#doc));
    return changesBetween(before, this.paragraphs);
  }

  #readChanged(transaction: Y.Transaction): Change[] {
    const text = sharedText(this.#doc);
    const changes = changesOf(text, transaction);
    const touched: { first: number; last: number; from: number; to: number }[] = [];
    let shift = 0;
    for (const { from, to, length } of changes) {
      const [first, last] = [indexAt(this.starts, from), indexAt(this.starts, to)];
      const joined = touched.at(-1)?.last === first ? touched.pop()! : { first, from: this.starts[first]! + shift };
      shift += length - (to - from);
      touched.push({ ...joined, last, to: this.starts[last]! + paragraphLength(this.paragraphs[last]!) + shift });
    }
    const parts: (readonly Paragraph[])[] = [];
    let next = 0;
    readRanges(text, touched).forEach((read, index) => {
      const { first, last } = touched[index]!;
      parts.push(this.paragraphs.slice(next, first), reuse(this.paragraphs.slice(first, last + 1), read));
      next = last + 1;
    });
    parts.push(this.paragraphs.slice(next));
    const paragraphs: Paragraph[] = [];
    for (const part of parts) for (const paragraph of part) paragraphs.push(paragraph);
    this.paragraphs = paragraphs;
    return changes;
  }
}

/** Puts the old objects back at both ends of `read`, as far as they are equal. */
function reuse(old: readonly Paragraph[], read: Paragraph[]): Paragraph[] {
  const shortest = Math.min(old.length, read.length);
  let head = 0;
  for (; head < shortest && sameParagraph(old[head]!, read[head]!); head++) read[head] = old[head]!;
  for (let tail = 1; tail <= shortest - head && sameParagraph(old.at(-tail)!, read.at(-tail)!); tail++) {
    read[read.length - tail] = old.at(-tail)!;
  }
  return read;
}
