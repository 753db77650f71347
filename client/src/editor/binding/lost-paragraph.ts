// When someone removes the paragraph that holds my caret, the caret has to rest in a neighbour. What I type next is
// still meant for my paragraph, so it brings that paragraph back rather than run on in the neighbour.
import { type Change, type Edit, mapPosition } from '@glyphsync/protocol/document';
import type { Attributes } from '@glyphsync/protocol/text';
import type { Offsets } from './selection.ts';
import type { TextMap } from './text-map.ts';

export interface LostParagraph {
  readonly attributes: Attributes;
  /** Where the caret rests. */
  readonly caret: number;
}

/** The caret's paragraph, if the changes took all of it and one of its newlines, and put it nowhere else. */
export function lostParagraph(
  map: TextMap,
  { focus }: Offsets,
  behind: readonly (readonly Change[])[],
): LostParagraph | undefined {
  const index = map.indexAt(focus);
  let [start, end] = [map.starts[index]!, map.endOf(index)];
  for (const changes of behind) {
    const takesAll = ({ from, to, isRestyle, moves = [] }: Change): boolean =>
      !isRestyle &&
      (start > 0 ? from < start && to >= end : from === 0 && to > end) &&
      !moves.some((move) => move.from < Math.max(end, 1) && move.to >= start);
    const taken = changes.find(takesAll);
    if (taken) return taken.length === 0 ? { attributes: map.paragraphs[index]!.attributes, caret: focus } : undefined;
    [start, end] = [mapPosition(start, changes), mapPosition(end, changes, 1)];
  }
  return undefined;
}

/** Where the lost paragraph goes, if the caret rests at the edge of a neighbour. */
export function edgeOf({ caret }: LostParagraph, map: TextMap): 'start' | 'end' | undefined {
  // All that was there is gone, and the empty paragraph that is left is nobody's.
  if (map.paragraphs.length === 1 && map.endOf(0) === 0) return undefined;
  return caret === 0 ? 'start' : caret === map.endOf(map.indexAt(caret)) ? 'end' : undefined;
}

/** The edits that put typing at the caret into the lost paragraph, and the caret after them. */
export function typeInLost(
  lost: LostParagraph,
  edits: readonly Edit[],
  map: TextMap,
): { edits: Edit[]; caret: number } | undefined {
  const { caret, attributes } = lost;
  const typed = edits.filter((edit) => edit.type === 'insert').filter(({ at }) => at === caret);
  const edge = edgeOf(lost, map);
  if (!edge || typed.length === 0 || typed.length < edits.length || typed[0]!.text === '\n') return undefined;
  const length = typed.reduce((sum, { text }) => sum + text.length, 0);
  if (edge === 'end') {
    return {
      edits: [{ type: 'insert', at: caret, text: '\n', paragraph: attributes }, ...typed],
      caret: caret + 1 + length,
    };
  }
  const next = map.paragraphs[0]!.attributes;
  const own = { ...Object.fromEntries(Object.keys(next).map((name) => [name, false])), ...attributes };
  return {
    edits: [
      { type: 'paragraph', at: 0, attributes: own },
      ...typed,
      { type: 'insert', at: 0, text: '\n', paragraph: next },
    ],
    caret: length,
  };
}
