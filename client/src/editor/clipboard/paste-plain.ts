// Plain text may be an address, or the cells of a spreadsheet.
import { layered, type Paragraph, paragraphText, restyleCharacters } from '@glyphsync/protocol/text';
import { TOGGLE_LINK_COMMAND } from '@lexical/link';
import { $isTableSelection } from '@lexical/table';
import { $getEditor, $getSelection, $isRangeSelection, $onUpdate, HISTORY_PUSH_TAG } from 'lexical';
import type { Binding } from '../binding/binding.ts';
import { $rewrite } from '../binding/rewrite.ts';
import { $offsetsOf } from '../binding/selection.ts';
import { findAddresses, showsAddress, urlOf } from '../links/addresses.ts';
import { $linkAround, $selectedSpans, textOf } from '../links/selected-link.ts';
import { $pasteCells, $selectedArea, type Cells } from './cells.ts';
import { $insertPlainText, paragraphsOf } from './insert-text.ts';
import { readRows } from './tab-separated.ts';

export const cellsOfRows = (rows: readonly (readonly string[])[]): Cells =>
  rows.map((row) => row.map((cell) => paragraphsOf(cell)));

/** In a table, lines with equally many tabs are cells. If cells are selected, so is any text. */
export function $pasteRows(binding: Binding, plain: string): boolean {
  const area = $selectedArea();
  if (!area) return false;
  const rows = readRows(plain);
  const hasColumns = rows.every(({ length }) => length > 1 && length === rows[0]!.length);
  if (!hasColumns && !$isTableSelection($getSelection())) return false;
  $pasteCells(binding, area, cellsOfRows(rows));
  return true;
}

/** An address that is pasted over words links them. Over another address, it takes its place. */
export function $linkSelection(binding: Binding, plain: string): boolean {
  const selection = $getSelection();
  const url = /^\s*(https?:\/\/|mailto:|www\.)/i.test(plain) && urlOf(plain);
  if (!url || !$isRangeSelection(selection) || selection.isCollapsed()) return false;
  const spans = $selectedSpans(binding.map);
  const [selected, link] = [textOf(spans), spans[0]?.attributes.link];
  if (urlOf(selected) || (typeof link === 'string' && showsAddress(selected, link))) return false;
  return $getEditor().dispatchCommand(TOGGLE_LINK_COMMAND, url);
}

/** Links the addresses in `pasted`, which ends at the caret. */
function $linkAddresses(binding: Binding, pasted: string): void {
  $rewrite(binding, (map) => {
    const start = ($offsetsOf(map)?.focus ?? 0) - pasted.length;
    if (start < 0 || !map.paragraphs.map(paragraphText).join('\n').startsWith(pasted, start)) return undefined;
    const url = urlOf(pasted);
    const from = pasted.length - pasted.trimStart().length;
    const paragraphs = [...map.paragraphs];
    for (const address of url ? [{ from, to: pasted.trimEnd().length, url }] : findAddresses(pasted)) {
      const index = map.indexAt(start + address.from);
      const range = [start + address.from - map.starts[index]!, address.to - address.from] as const;
      [paragraphs[index]] = restyleCharacters([paragraphs[index]!], [range], (old) =>
        old.code ? old : layered(old, { link: address.url }),
      ) as [Paragraph];
    }
    return { paragraphs };
  });
}

/** The links are a step of their own, which undo takes back first. */
export function $insertWithLinks(binding: Binding, plain: string): void {
  const editor = $getEditor();
  const pasted = paragraphsOf(plain).map(paragraphText).join('\n');
  const hasAddress = urlOf(pasted) ?? (!$linkAround(binding.map) && findAddresses(pasted).length > 0);
  $insertPlainText(binding, plain);
  if (hasAddress) $onUpdate(() => editor.update(() => $linkAddresses(binding, pasted), { tag: HISTORY_PUSH_TAG }));
}
