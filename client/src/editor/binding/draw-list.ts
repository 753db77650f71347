import { type ListBlock, sizeOf } from '@glyphsync/protocol/formats';
import { NO_ATTRIBUTES } from '@glyphsync/protocol/text';
import { $createListItemNode, $createListNode, $isListItemNode, $isListNode, type ListNode } from '@lexical/list';
import type { LexicalNode } from 'lexical';
import { $fillContainer, $parentsOf } from './children.ts';
import type { LineDrawing } from './draw-lines.ts';
import { $updateState, extrasState } from './node-state.ts';

function $drawLevel(drawing: LineDrawing, { type, items }: ListBlock, $nextLine: () => LexicalNode): ListNode {
  // In Lexical a nested list lives in an item of its own.
  const $hold = (nested: ListBlock): LexicalNode => {
    const list = $drawLevel(drawing, nested, $nextLine);
    const holder = drawing.$claim([list.getParent()], $isListItemNode, $createListItemNode);
    $fillContainer(holder, [list]);
    $updateState(holder, extrasState, NO_ATTRIBUTES);
    return holder;
  };
  const nodes = items.flatMap(({ paragraph, children }) => [
    ...(paragraph ? [$nextLine()] : []),
    ...(children as ListBlock[]).map($hold),
  ]);
  const $isOfType = (old: LexicalNode): boolean => $isListNode(old) && old.getListType() === type;
  const list = drawing.$claim($parentsOf(nodes), $isOfType, () => $createListNode(type));
  if (list.getStart() !== 1) list.setStart(1);
  $fillContainer(list, nodes);
  return list;
}

/** A list whose first item is the paragraph at `from`. */
export function $drawList(drawing: LineDrawing, list: ListBlock, from: number): ListNode {
  // All lines first, so that no holder claims the node of one.
  const lines = Array.from({ length: sizeOf(list) }, (_, offset) => drawing.$drawLine(from + offset)).values();
  return $drawLevel(drawing, list, () => lines.next().value!);
}
