// Two blocks that change places look the same whichever was moved, and a block between two others may have been put
// beside either. Lexical marks nodes as dirty in the order that it touches them: the one that stays, then the one put
// beside it. If that guess is wrong the edit is still right, and only merges as the other one would.
import type { Side } from '@glyphsync/protocol/document';
import type { Paragraph } from '@glyphsync/protocol/text';
import { $isListNode } from '@lexical/list';
import { $isTableNode, $isTableRowNode } from '@lexical/table';
import {
  $findMatchingParent,
  $getNodeByKey,
  $isElementNode,
  $isRootNode,
  type LexicalNode,
  type NodeKey,
  type UpdateListenerPayload,
} from 'lexical';
import { $memory } from './nodes/memory.ts';
import type { TextMap } from './text-map.ts';

export interface Placement {
  readonly moved: ReadonlySet<Paragraph>;
  readonly side: Side;
}

const $holdsBlocks = (node: LexicalNode | null): boolean =>
  $isRootNode(node) ||
  (node !== null && $memory().get(node)?.shape === 'element' && !node.isInline()) ||
  $isListNode(node) ||
  $isTableNode(node) ||
  $isTableRowNode(node);

function $childKeys(key: NodeKey): NodeKey[] {
  const node = $getNodeByKey(key);
  return $isElementNode(node) ? node.getChildrenKeys() : [];
}

/** The paragraphs, items and whole tables. */
function $blocksOf({ keys, paragraphs }: TextMap): NodeKey[] {
  const $blockOf = (key: NodeKey, index: number): NodeKey =>
    (paragraphs[index]!.attributes.cell && $findMatchingParent($getNodeByKey(key)!, $isTableNode)?.getKey()) || key;
  return [...new Set(keys.map($blockOf))];
}

/** The keys of which any one, moved alone, turns `before` into `after`. */
function movers(before: readonly NodeKey[], after: readonly NodeKey[]): NodeKey[] {
  const from = before.findIndex((key, index) => key !== after[index]);
  const to = before.findLastIndex((key, index) => key !== after[index]);
  if (from < 0) return [];
  const isShifted = (a: readonly NodeKey[], b: readonly NodeKey[]): boolean =>
    a.slice(from + 1, to + 1).every((key, index) => key === b[from + index]);
  return [...(isShifted(before, after) ? [before[from]!] : []), ...(isShifted(after, before) ? [before[to]!] : [])];
}

/** What an update moved, and which neighbour it put blocks beside. Nothing if it put none. */
export function $placementOf(
  { dirtyElements, prevEditorState }: UpdateListenerPayload,
  old: TextMap,
  map: TextMap,
): Placement | undefined {
  const touched = [...dirtyElements.keys()];
  const turns = new Map(touched.map((key, index) => [key, index]));
  const turnOf = (key: NodeKey | undefined): number => turns.get(key ?? '') ?? Infinity;
  const moved = new Set<Paragraph>();
  let side: Side | undefined;

  function $compare(before: readonly NodeKey[], after: readonly NodeKey[]): void {
    const [wereThere, areThere] = [new Set(before), new Set(after)];
    const candidates = movers(
      before.filter((key) => areThere.has(key)),
      after.filter((key) => wereThere.has(key)),
    ).sort((a, b) => turnOf(a) - turnOf(b));
    const isTouchedFirst = (key: NodeKey): boolean => after.every((other) => turnOf(other) >= turnOf(key));
    const mover = candidates.find((key) => !isTouchedFirst(key)) ?? candidates[0];
    const range = mover && map.$rangeOf($getNodeByKey(mover)!);
    const paragraphs = range ? map.paragraphs.slice(map.indexAt(range[0]), map.indexAt(range[1]) + 1) : [];
    for (const paragraph of paragraphs) moved.add(paragraph);
    const put = after.findIndex((key) => key === mover || !wereThere.has(key));
    if (put < 0 || after.length < before.length) return;
    side ??= turnOf(after[put + 1]) < turnOf(after[put - 1]) ? 'before' : 'after';
  }

  for (const parent of touched.filter((key) => $holdsBlocks($getNodeByKey(key)))) {
    const before = prevEditorState.read(() => $childKeys(parent));
    if (before.length > 0) $compare(before, $childKeys(parent));
  }
  // A block may also have gone from one parent to another.
  if (moved.size === 0)
    $compare(
      prevEditorState.read(() => $blocksOf(old)),
      $blocksOf(map),
    );
  return side && { moved, side };
}
