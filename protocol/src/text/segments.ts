import type { Range } from './range.ts';

/** A grapheme, a word or a match. */
export interface Segment {
  readonly range: Range;
  readonly text: string;
}

// Node 20's segmenter copies its whole input at every step, so it is given a window at a time. What it finds in the
// last `LOOKAHEAD` units may depend on the text that follows, and is left for the next window.
const WINDOW = 1024;
const LOOKAHEAD = 128;

function* segments(string: string, segmenter: Intl.Segmenter, onlyWords: boolean): Generator<Segment> {
  for (let start = 0, size = WINDOW; start < string.length;) {
    const settled = start + size < string.length ? size - LOOKAHEAD : size;
    let used = 0;
    for (const { segment, index, isWordLike } of segmenter.segment(string.slice(start, start + size))) {
      if (index + segment.length > settled) break;
      used = index + segment.length;
      if (isWordLike || !onlyWords) yield { range: [start + index, segment.length], text: segment };
    }
    start += used;
    size = used > 0 ? WINDOW : size * 2;
  }
}

export const graphemesOf = (string: string): Generator<Segment> => segments(string, new Intl.Segmenter(), false);

export const wordsOf = (string: string, locale?: string): Generator<Segment> =>
  segments(string, new Intl.Segmenter(locale, { granularity: 'word' }), true);

/** A test of whether an offset lies inside a grapheme. Latin text is never segmented for it. */
function graphemeCutTest(string: string): (offset: number) => boolean {
  const FIRST_COMBINING_MARK = 0x300;
  let inside: Uint8Array | undefined;
  return (offset) => {
    if (!(Math.max(string.charCodeAt(offset - 1), string.charCodeAt(offset)) >= FIRST_COMBINING_MARK)) return false;
    if (!inside) {
      inside = new Uint8Array(string.length).fill(1);
      for (const { range } of graphemesOf(string)) inside[range[0]] = 0;
    }
    return inside[offset] === 1;
  };
}

function findString(string: string, wanted: string): Range[] {
  const cutsGrapheme = graphemeCutTest(string);
  const ranges: Range[] = [];
  for (let at = wanted ? string.indexOf(wanted) : -1; at >= 0;) {
    const isWhole = !cutsGrapheme(at) && !cutsGrapheme(at + wanted.length);
    if (isWhole) ranges.push([at, wanted.length]);
    at = string.indexOf(wanted, at + (isWhole ? wanted.length : 1));
  }
  return ranges;
}

function findPattern(string: string, pattern: RegExp): Range[] {
  const cutsGrapheme = graphemeCutTest(string);
  const ranges: Range[] = [];
  let end = 0;
  for (const match of string.matchAll(new RegExp(pattern, pattern.flags.replace('g', '') + 'g'))) {
    let from = Math.max(match.index, end);
    const to = match.index + match[0].length;
    if (to <= from) continue;
    while (cutsGrapheme(from)) from--;
    end = to;
    while (cutsGrapheme(end)) end++;
    ranges.push([from, end - from]);
  }
  return ranges;
}

export const findRanges = (string: string, wanted: string | RegExp): Range[] =>
  typeof wanted === 'string' ? findString(string, wanted) : findPattern(string, wanted);
