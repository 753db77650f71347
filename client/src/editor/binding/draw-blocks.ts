// The document's paragraphs as Lexical's tree. Nodes that are already right are left alone.
import {
  CELL_PATH,
  cellOf,
  isBlockDecorator,
  MERGE,
  ownNodeOf,
  type Paragraph,
  paragraphStyle,
  PATH,
  pathOf,
  sameValue,
} from '@glyphsync/protocol/text';
import { $getRoot, type LexicalNode } from 'lexical';
import { $setChildren } from './children.ts';
import { isListType, LineDrawing } from './draw-lines.ts';
import { $drawLists } from './draw-list.ts';
import { $drawTable } from './draw-table.ts';
import { $drawInContainers } from './nodes/draw-containers.ts';
import { $drawFrames } from './nodes/frames.ts';
import { TextMap } from './text-map.ts';

/** Neighbours with the same group share one top-level node. */
function groupOf(paragraph: Paragraph): string | undefined {
  const { block } = paragraph.attributes;
  if (isListType(block)) return 'list';
  if (block === 'code') {
    const { language, quote, indent } = paragraphStyle(paragraph.attributes);
    return `code ${language} ${quote} ${indent} ${JSON.stringify(ownNodeOf(paragraph, 'code'))}`;
  }
  const cell = cellOf(paragraph);
  return cell && `table ${JSON.stringify(cell.table)}`;
}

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
  const groups = indices.map((index) => groupOf(paragraphs[index]!));
  const blocks: LexicalNode[] = [];
  for (let start = 0, end = 1; start < indices.length; start = end++) {
    const group = groups[start];
    while (group && groups[end] === group) end++;
    const [from, to] = [indices[start]!, indices[end - 1]! + 1];
    if (!group) blocks.push(drawing.$drawLine(from));
    else if (group.startsWith('code')) blocks.push(drawing.$drawCode(from, to));
    else {
      const frames = group === 'list' ? $drawLists(drawing, from, to) : [$drawTable(drawing, from, to)];
      const [inside, shown] = [paragraphs.slice(from, to), keys.slice(from, to)];
      for (const frame of $drawFrames(frames, inside, shown)) blocks.push(frame);
    }
  }
  return blocks;
}

/** Makes the tree, which `shown` describes, the one that a newly opened editor would build for `paragraphs`. */
export function $drawBlocks(shown: TextMap, paragraphs: readonly Paragraph[]): TextMap {
  const drawing = new LineDrawing(shown, paragraphs);
  const blocks = $drawInContainers(drawing, [...paragraphs.keys()], PATH, (indices) => $drawRun(drawing, indices));
  $setChildren($getRoot(), blocks);
  return new TextMap(paragraphs, drawing.keys);
}
