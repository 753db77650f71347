import { sameValue } from '@glyphsync/protocol/text';
import { $findTableNode } from '@lexical/table';
import { $getNodeByKey, $getState, $isParagraphNode } from 'lexical';
import { orderState } from './node-state.ts';
import type { TextMap } from './text-map.ts';

/**
 * Whether all that happened is Enter in a plain paragraph or cell. Lexical then leaves the tree that drawing would make,
 * and drawing a long document again would be most of the key's time.
 */
export function $isPlainSplit(before: TextMap, after: TextMap): boolean {
  if (after.keys.length !== before.keys.length + 1) return false;
  const at = after.keys.findIndex(
    (key, index) => key !== before.keys[index] || after.paragraphs[index] !== before.paragraphs[index],
  );
  // The first difference is the paragraph that was cut, or a new one at either end of it.
  return [at, at - 1].some((index) => index >= 0 && $isSplitAt(before, after, index));
}

function $isSplitAt(before: TextMap, after: TextMap, index: number): boolean {
  const attributes = before.paragraphs[index]?.attributes;
  if (!attributes || Object.keys(attributes).length !== (attributes.block === 'cell' ? 2 : 0)) return false;
  for (let later = index + 1; later < before.keys.length; later++) {
    if (before.keys[later] !== after.keys[later + 1] || before.paragraphs[later] !== after.paragraphs[later + 1])
      return false;
  }
  const [first, second] = [index, index + 1].map((each) => $getNodeByKey(after.keys[each]!));
  if (!$isParagraphNode(first) || !$isParagraphNode(second) || !second.is(first.getNextSibling())) return false;
  const table = $findTableNode(first);
  return (
    [first, second].some((node) => node.getKey() === before.keys[index]) &&
    [index, index + 1].every((each) => sameValue(after.paragraphs[each]!.attributes, attributes)) &&
    !(table && $getState(table, orderState))
  );
}
