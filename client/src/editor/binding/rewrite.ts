import type { Paragraph } from '@glyphsync/protocol/text';
import { $findCellNode } from '@lexical/table';
import { $addUpdateTag, $getSelection, $isRangeSelection } from 'lexical';
import { type Binding, EXACT_BLOCKS_TAG, mapOf } from './binding.ts';
import { $drawBlocks } from './draw-blocks.ts';
import { $updateState, unwrittenState } from './node-state.ts';
import { TreeReader } from './read-tree.ts';
import { $drawAndSelect } from './selection.ts';
import type { TextMap } from './text-map.ts';

/**
 * Changes the editor in the document's own terms, inside an update. Lexical's block commands lose attributes on the
 * way; here `change` maps paragraphs to paragraphs, and the binding then writes the difference as for any edit.
 */
export function $rewrite(
  binding: Binding,
  change: (map: TextMap) => { paragraphs: readonly Paragraph[]; caret?: number } | undefined,
): boolean {
  const selection = $getSelection();
  const cell = $isRangeSelection(selection) && $findCellNode(selection.anchor.getNode());
  if (cell) $updateState(cell, unwrittenState, false);
  const map = mapOf(new TreeReader(binding.newId).$read(() => true));
  const changed = change(map);
  if (!changed) return false;
  const { paragraphs, caret } = changed;
  $addUpdateTag(EXACT_BLOCKS_TAG);
  $drawAndSelect(
    map,
    () => $drawBlocks(map, paragraphs),
    (offsets) => (caret === undefined ? offsets : { anchor: caret, focus: caret }),
  );
  return true;
}
