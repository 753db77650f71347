// A move as edits of the document: one deletion and one insertion of the same text, which merges know for a move.
import { diffEditorChange, type Edit } from '@glyphsync/protocol/document';
import { cellOf, type Paragraph, sliceSpans } from '@glyphsync/protocol/text';
import type { Offsets } from '../binding/selection.ts';
import type { TextMap } from '../binding/text-map.ts';
import { type Move, moveBeside, type Range } from './blocks.ts';

export interface Moving {
  readonly edits: readonly Edit[];
  readonly selection: Offsets;
}

const ordered = ({ anchor, focus }: Offsets): [from: number, to: number] => [
  Math.min(anchor, focus),
  Math.max(anchor, focus),
];

/** A selection that ends at the start of a paragraph does not take that one in. */
export function selectedParagraphs(map: TextMap, selection: Offsets): Range {
  const [from, to] = ordered(selection);
  return { from: map.indexAt(from), to: map.indexAt(Math.max(from, to - 1)) + 1 };
}

export function moveParagraphs(map: TextMap, { range: { from, to }, before }: Move, selection: Offsets): Moving {
  const moved = map.paragraphs.slice(from, to);
  const others = map.paragraphs.toSpliced(from, moved.length);
  const index = before < from ? before : before - moved.length;
  const after = [...others.slice(0, index), ...moved, ...others.slice(index)];
  const shift = before < from ? map.starts[before]! - map.starts[from]! : map.endOf(before - 1) - map.endOf(to - 1);
  const follow = (offset: number): number => Math.min(offset, map.endOf(to - 1)) + shift;
  return {
    edits: diffEditorChange(map.paragraphs, after, undefined, new Set(moved)),
    selection: { anchor: follow(selection.anchor), focus: follow(selection.focus) },
  };
}

const isEnclosed = (paragraph: Paragraph): boolean => !!cellOf(paragraph) || paragraph.attributes.block === 'code';

/** Moves the selected text to a position. Whole paragraphs that are dropped at the edge of another stay whole. */
export function moveText(map: TextMap, selection: Offsets, at: number): Moving | undefined {
  const [from, to] = ordered(selection);
  if (from === to || (from <= at && at <= to)) return undefined;
  const [first, last, target] = [map.indexAt(from), map.indexAt(to), map.indexAt(at)];
  const source = map.paragraphs.slice(first, last + 1);
  const isWhole = first < last && from === map.starts[first] && (to === map.starts[last] || to === map.endOf(last));
  const isAtEdge = !isEnclosed(map.paragraphs[target]!) && (at === map.starts[target] || at === map.endOf(target));
  // Part of a table has no place in running text.
  if ((isWhole && isAtEdge) || (first < last && source.some(cellOf))) {
    const move = moveBeside(map.paragraphs, selectedParagraphs(map, selection), target, at > map.starts[target]!);
    return move && moveParagraphs(map, move, selection);
  }

  const around = map.paragraphs[target]!;
  const edits: Edit[] = [{ type: 'delete', from, to }];
  source.forEach(({ attributes, spans }, index) => {
    const start = map.starts[first + index]!;
    const keepsOwn = !isEnclosed(around) && index < source.length - 1;
    if (index > 0) edits.push({ type: 'insert', at, text: '\n', paragraph: keepsOwn ? attributes : around.attributes });
    for (const span of sliceSpans(spans, Math.max(from - start, 0), to - start))
      edits.push({ type: 'insert', at, ...span });
  });
  const anchor = at < from ? at : at - (to - from);
  return { edits, selection: { anchor, focus: anchor + to - from } };
}
