// The document's paragraphs as Lexical's tree. Nodes that are already right are left alone.
import { groupBlocks, sizeOf } from '@glyphsync/protocol/formats';
import { CELL_PATH, isBlockDecorator, MERGE, type Paragraph, PATH, pathOf, sameValue } from '@glyphsync/protocol/text';
import { $getRoot, type LexicalNode } from 'lexical';
import { $setChildren } from './children.ts';
import { LineDrawing } from './draw-lines.ts';
import { $drawList } from './draw-list.ts';
import { $drawTable } from './draw-table.ts';
import { $drawInContainers } from './nodes/draw-containers.ts';
import { $drawFrames } from './nodes/frames.ts';
import { TextMap } from './text-map.ts';

const isOwnText = ({ attributes }: Paragraph): boolean =>
  Boolean((pathOf(attributes, CELL_PATH).at(-1) ?? pathOf(attributes).at(-1))?.own);

/** A rule and a covered cell are drawn as such only while they are empty, and a block decorator while it is alone. */
const changesShape = (old: Paragraph, next: Paragraph): boolean =>
  isBlockDecorator(old) ||
  isBlockDecorator(next) ||
  isOwnText(old) ||
  old.attributes.block === 'rule' ||
  (MERGE in old.attributes && (old.spans.length === 0 || next.spans.length === 0));

/** Whether the same nodes would show both: only text differs, and in no paragraph whose shape follows its text. */
export function haveSameBlocks(a: readonly Paragraph[], b: readonly Paragraph[]): boolean {
  return (
    a.length === b.length &&
    a.every(
      (old, index) =>
        old === b[index] || (!changesShape(old, b[index]!) && sameValue(old.attributes, b[index]!.attributes)),
    )
  );
}

/** Redraws the text of a tree whose blocks are right. */
export function $drawText(shown: TextMap, paragraphs: readonly Paragraph[]): TextMap {
  const { keys } = shown;
  const drawing = new LineDrawing(
    shown,
    paragraphs,
    keys.map((_, index) => index),
  );
  for (let index = 0; index < paragraphs.length; index++) {
    if (paragraphs[index] === shown.paragraphs[index]) continue;
    if (paragraphs[index]!.attributes.block === 'code') {
      const from = keys.indexOf(keys[index]!);
      index = keys.lastIndexOf(keys[index]!);
      drawing.$drawCode(from, index + 1);
    } else {
      drawing.$drawLine(index);
    }
  }
  return new TextMap(paragraphs, keys);
}

/** Neighbouring paragraphs that lie in the same container. */
function $drawRun(drawing: LineDrawing, indices: readonly number[]): LexicalNode[] {
  const { paragraphs, keys } = drawing;
  let to = indices[0] ?? 0;
  return groupBlocks(paragraphs.slice(to, to + indices.length), { isFlat: true }).flatMap((block) => {
    const from = to;
    to += sizeOf(block);
    if (block.kind === 'code') return drawing.$drawCode(from, to);
    if (block.kind !== 'list' && block.kind !== 'table') return drawing.$drawLine(from);
    const frame = block.kind === 'list' ? $drawList(drawing, block, from) : $drawTable(drawing, from, to);
    return $drawFrames(frame, paragraphs.slice(from, to), keys.slice(from, to));
  });
}

/** Makes the tree, which `shown` describes, the one that a newly opened editor would build for `paragraphs`. */
export function $drawBlocks(shown: TextMap, paragraphs: readonly Paragraph[]): TextMap {
  const drawing = new LineDrawing(shown, paragraphs);
  const blocks = $drawInContainers(drawing, [...paragraphs.keys()], PATH, (indices) => $drawRun(drawing, indices));
  $setChildren($getRoot(), blocks);
  return new TextMap(paragraphs, drawing.keys);
}
