import { characterStyle, sliceParagraphs, type Span } from '@glyphsync/protocol/text';
import { $selectedRanges } from '../binding/selection.ts';
import type { TextMap } from '../binding/text-map.ts';
import { showsAddress } from './addresses.ts';

/** Nothing for a range that leaves its paragraph. */
function spansIn(map: TextMap, from: number, to: number): readonly Span[] {
  const index = map.indexAt(Math.max(0, from));
  if (from < 0 || to > map.endOf(index)) return [];
  return sliceParagraphs(map.paragraphs, map.starts, from, to)[0]!.spans;
}

/** The selected text, if it lies in one paragraph. */
export function $selectedSpans(map: TextMap): readonly Span[] {
  const [range, another] = $selectedRanges(map);
  return range && !another ? spansIn(map, ...range) : [];
}

export const textOf = (spans: readonly Span[]): string => spans.map(({ text }) => text).join('');

/** The link that text put in place of the selection belongs to: one that holds all of it, or both sides of a caret. */
export function $linkAround(map: TextMap): string | undefined {
  const [range, another] = $selectedRanges(map);
  if (!range || another) return undefined;
  const [from, to] = range;
  const spans = from === to ? spansIn(map, from - 1, to + 1) : spansIn(map, from, to);
  const [link, ...others] = new Set(spans.map(({ attributes }) => characterStyle(attributes).link));
  // An address that is replaced whole takes its link with it.
  return link && others.length === 0 && !showsAddress(textOf(spans), link) ? link : undefined;
}
