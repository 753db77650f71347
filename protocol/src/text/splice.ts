// Cutting, joining and restyling lists of paragraphs. Whatever an operation does not touch is shared with its input.
import { type Attributes, type AttributesInit, toAttributes } from './attributes.ts';
import { appendSpan, type Paragraph, paragraphLength, type Span } from './paragraph.ts';
import { indexAt, type Range } from './range.ts';

const FEW_SPANS = 64;
const knownSpanStarts = new WeakMap<readonly Span[], number[]>();

/** Where to start looking for an offset. Without it, cutting one paragraph of many spans many times is quadratic. */
function spanNear(spans: readonly Span[], offset: number): [index: number, start: number] {
  if (spans.length <= FEW_SPANS) return [0, 0];
  let starts = knownSpanStarts.get(spans);
  if (!starts) {
    let end = 0;
    knownSpanStarts.set(spans, (starts = spans.map(({ text }) => (end += text.length) - text.length)));
  }
  const index = indexAt(starts, offset);
  return [index, starts[index]!];
}

/** The spans between two offsets of their paragraph. */
export function sliceSpans(spans: readonly Span[], from: number, to: number): Span[] {
  const sliced: Span[] = [];
  for (let [index, start] = spanNear(spans, from); index < spans.length && start < to; index++) {
    const span = spans[index]!;
    const text = span.text.slice(Math.max(from - start, 0), to - start);
    if (text !== '') sliced.push(text.length === span.text.length ? span : { text, attributes: span.attributes });
    start += span.text.length;
  }
  return sliced;
}

/** The offset at which each paragraph's text begins. */
export function paragraphStarts(paragraphs: readonly Paragraph[]): number[] {
  let next = 0;
  return paragraphs.map((paragraph) => {
    const start = next;
    next += paragraphLength(paragraph) + 1;
    return start;
  });
}

export function sliceParagraphs(
  paragraphs: readonly Paragraph[],
  starts: readonly number[],
  from: number,
  to: number,
): Paragraph[] {
  const first = indexAt(starts, from);
  const sliced = paragraphs.slice(first, indexAt(starts, to) + 1);
  for (const index of new Set([0, sliced.length - 1])) {
    const { attributes, spans } = sliced[index]!;
    const start = starts[first + index]!;
    sliced[index] = { attributes, spans: sliceSpans(spans, from - start, to - start) };
  }
  return sliced;
}

/** Where two pieces meet, the paragraph keeps the left one's attributes, unless that has neither those nor text. */
export function joinParagraphs(pieces: Iterable<readonly Paragraph[]>): Paragraph[] {
  const joined: Paragraph[] = [];
  // The last paragraph, once it is a copy of our own that may grow in place.
  let seam: { attributes: Attributes; spans: Span[] } | undefined;
  for (const piece of pieces) {
    const left = joined.pop();
    const right = piece[0]!;
    if (!left || (left.spans.length === 0 && Object.keys(left.attributes).length === 0)) {
      joined.push(right);
    } else {
      if (seam !== left) seam = { attributes: left.attributes, spans: [...left.spans] };
      for (const { text, attributes } of right.spans) appendSpan(seam.spans, text, attributes);
      joined.push(seam);
    }
    for (let index = 1; index < piece.length; index++) joined.push(piece[index]!);
  }
  return joined;
}

export type Restyle = (attributes: Attributes) => Attributes;

/** `over` laid on `under`. An absent value in `over` removes the attribute. */
export const layered = (under: Attributes, over: AttributesInit): Attributes => toAttributes({ ...under, ...over });

/** Restyles the characters in `ranges`, which are in order and do not overlap. */
export function restyleCharacters(
  paragraphs: readonly Paragraph[],
  ranges: readonly Range[],
  restyle: Restyle,
): Paragraph[] {
  let next = 0;
  let offset = 0;
  /** The first range that ends after `offset`, as two offsets. */
  const upcoming = (): [from: number, to: number] => {
    while (next < ranges.length && ranges[next]![0] + ranges[next]![1] <= offset) next++;
    const [location, length] = ranges[next] ?? [Infinity, 0];
    return [location, location + length];
  };
  return paragraphs.map((paragraph) => {
    const end = offset + paragraphLength(paragraph);
    if (upcoming()[0] >= end) {
      offset = end + 1;
      return paragraph;
    }
    const spans: Span[] = [];
    for (const { text, attributes } of paragraph.spans) {
      for (const start = offset; offset < start + text.length;) {
        const [from, to] = upcoming();
        const inside = from <= offset;
        const part = text.slice(offset - start, (inside ? to : from) - start);
        appendSpan(spans, part, inside ? restyle(attributes) : attributes);
        offset += part.length;
      }
    }
    offset++;
    return { attributes: paragraph.attributes, spans };
  });
}

/** Restyles each paragraph that a range touches. One that ends just after a newline leaves the next paragraph alone. */
export function restyleParagraphs(
  paragraphs: readonly Paragraph[],
  starts: readonly number[],
  ranges: readonly Range[],
  restyle: Restyle,
): Paragraph[] {
  const restyled = [...paragraphs];
  for (const [location, length] of ranges) {
    const last = indexAt(starts, location + Math.max(length - 1, 0));
    for (let index = indexAt(starts, location); index <= last; index++) {
      const { attributes, spans } = paragraphs[index]!;
      restyled[index] = { attributes: restyle(attributes), spans };
    }
  }
  return restyled;
}
