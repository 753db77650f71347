import { NO_ATTRIBUTES, paragraphStyle } from '@glyphsync/protocol/text';
import {
  $createListItemNode,
  $createListNode,
  $isListItemNode,
  $isListNode,
  type ListNode,
  type ListType,
} from '@lexical/list';
import type { LexicalNode } from 'lexical';
import { $fillContainer, $parentsOf } from './children.ts';
import type { LineDrawing } from './draw-lines.ts';
import { $updateState, extrasState } from './node-state.ts';

interface List {
  readonly type: ListType;
  /** A paragraph's index, or a nested list. */
  readonly entries: (number | List)[];
}

function addItem(entries: List['entries'], index: number, type: ListType, depth: number): void {
  const last = entries.at(-1);
  const list = typeof last === 'object' && (depth > 0 || last.type === type) ? last : { type, entries: [] };
  if (list !== last) entries.push(list);
  if (depth === 0) list.entries.push(index);
  else addItem(list.entries, index, type, depth - 1);
}

function $drawList(drawing: LineDrawing, { type, entries }: List, lines: readonly LexicalNode[]): ListNode {
  const items = entries.map((entry) => {
    if (typeof entry === 'number') return lines[entry]!;
    // In Lexical a nested list lives in an item of its own.
    const nested = $drawList(drawing, entry, lines);
    const holder = drawing.$claim([nested.getParent()], $isListItemNode, $createListItemNode);
    $fillContainer(holder, [nested]);
    $updateState(holder, extrasState, NO_ATTRIBUTES);
    return holder;
  });
  const $isOfType = (old: LexicalNode): boolean => $isListNode(old) && old.getListType() === type;
  const list = drawing.$claim($parentsOf(items), $isOfType, () => $createListNode(type));
  if (list.getStart() !== 1) list.setStart(1);
  $fillContainer(list, items);
  return list;
}

/** List items `from..to` as one list, or several where the kind changes. */
export function $drawLists(drawing: LineDrawing, from: number, to: number): ListNode[] {
  const lists: List[] = [];
  const lines = drawing.paragraphs.slice(from, to).map(({ attributes }, offset) => {
    const { block, indent = 0 } = paragraphStyle(attributes);
    addItem(lists, offset, block as ListType, indent);
    return drawing.$drawLine(from + offset);
  });
  return lists.map((list) => $drawList(drawing, list, lines));
}
