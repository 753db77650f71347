// The clipboard holds the images themselves, so a paste owes nothing to the document it came from.
import { plainText, writeHtmlFragment } from '@glyphsync/protocol/formats';
import {
  AttributedText,
  cellOf,
  NO_ATTRIBUTES,
  type Paragraph,
  sliceParagraphs,
  tableGrid,
} from '@glyphsync/protocol/text';
import { $isTableSelection } from '@lexical/table';
import {
  $addUpdateTag,
  $getSelection,
  COMMAND_PRIORITY_CRITICAL,
  COPY_COMMAND,
  CUT_COMMAND,
  CUT_TAG,
  DELETE_CHARACTER_COMMAND,
  KEY_BACKSPACE_COMMAND,
  type LexicalEditor,
  mergeRegister,
  $isNodeSelection,
} from 'lexical';
import type { GlyphStore } from '../../session/glyph-store.ts';
import type { Binding } from '../binding/binding.ts';
import { $memory } from '../binding/nodes/memory.ts';
import { $selectedRanges } from '../binding/selection.ts';
import type { TextMap } from '../binding/text-map.ts';
import { notify } from '../notices.ts';
import { $readCells, $selectedArea, outsideCell, tableOf } from './cells.ts';
import { withoutSharedContainers } from './containers.ts';
import { writeRows } from './tab-separated.ts';

/** A part of one paragraph is only text, and so is what lies inside one cell. */
function $selectedParagraphs(map: TextMap): Paragraph[] {
  const area = $selectedArea();
  if (area && $isTableSelection($getSelection())) {
    const cells = $readCells(map, area);
    return area.height * area.width > 1 ? tableOf(cells) : cells.flat(2).map(outsideCell);
  }
  const [range] = $selectedRanges(map);
  if (!range) return [];
  const paragraphs = sliceParagraphs(map.paragraphs, map.starts, ...range);
  const index = map.indexAt(range[0]);
  if (paragraphs.length === 1 && (range[0] > map.starts[index]! || range[1] < map.endOf(index)))
    return [{ attributes: NO_ATTRIBUTES, spans: paragraphs[0]!.spans }];
  return area ? paragraphs.map(outsideCell) : paragraphs;
}

function $selectedText({ map }: Binding, glyphs: GlyphStore): AttributedText | undefined {
  const selection = $getSelection();
  if (!selection || (selection.isCollapsed() && !$isNodeSelection(selection) && !$isTableSelection(selection)))
    return undefined;
  const [node] = $isNodeSelection(selection) ? selection.getNodes() : [];
  const paragraphs = withoutSharedContainers($selectedParagraphs(map), node && $memory().get(node)?.stored.id);
  return paragraphs.length > 0 ? new AttributedText(paragraphs, { get: (hash) => glyphs.peek(hash) }) : undefined;
}

/** Plain text in which a table is tab-separated, as a spreadsheet expects. */
function plainWithTables({ paragraphs, glyphs }: AttributedText): string {
  const plain = (part: readonly Paragraph[]): string =>
    part.length > 0 ? plainText(new AttributedText(part, glyphs)) : '';
  const runs: Paragraph[][] = [];
  for (const [index, paragraph] of paragraphs.entries()) {
    if (index === 0 || cellOf(paragraph)?.table !== cellOf(paragraphs[index - 1]!)?.table) runs.push([]);
    runs.at(-1)!.push(paragraph);
  }
  const write = (run: Paragraph[]): string =>
    cellOf(run[0]!) ? writeRows(tableGrid(run).cells.map((row) => row.map(plain))) : plain(run);
  return runs.map(write).join('\n');
}

const missingImages = (text: AttributedText): string[] =>
  [...text.glyphs].flatMap(([hash, { imageContent }]) => (imageContent ? [] : hash));

/** A copy event cannot wait for a download, so the clipboard is written a second time when it ends. */
async function completeClipboard(text: AttributedText, glyphs: GlyphStore): Promise<boolean> {
  const loading = Promise.all(missingImages(text).map((hash) => glyphs.load(hash))).then(
    () => new AttributedText(text.paragraphs, { get: (hash) => glyphs.peek(hash) }),
  );
  const blob = async (type: string, write: (whole: AttributedText) => string): Promise<Blob> =>
    new Blob([write(await loading)], { type });
  await navigator.clipboard.write([
    new ClipboardItem({
      'text/html': blob('text/html', writeHtmlFragment),
      'text/plain': blob('text/plain', plainWithTables),
    }),
  ]);
  return missingImages(await loading).length === 0;
}

export function registerCopy(editor: LexicalEditor, binding: Binding, glyphs: GlyphStore): () => void {
  function $copy(event: ClipboardEvent | KeyboardEvent | null): boolean {
    const text = $selectedText(binding, glyphs);
    if (!text || !event || !('clipboardData' in event) || !event.clipboardData) return false;
    event.preventDefault();
    event.clipboardData.setData('text/html', writeHtmlFragment(text));
    event.clipboardData.setData('text/plain', plainWithTables(text));
    if (missingImages(text).length > 0) {
      const warn = (): void =>
        notify(editor, {
          level: 'warning',
          message: 'Some images were not at hand, so only their descriptions were copied.',
        });
      completeClipboard(text, glyphs).then((isWhole) => isWhole || warn(), warn);
    }
    return true;
  }

  function $cut(event: ClipboardEvent | KeyboardEvent | null): boolean {
    if (!editor.isEditable() || !$copy(event)) return false;
    $addUpdateTag(CUT_TAG);
    if ($isTableSelection($getSelection()))
      editor.dispatchCommand(KEY_BACKSPACE_COMMAND, new KeyboardEvent('keydown', { key: 'Backspace' }));
    else editor.dispatchCommand(DELETE_CHARACTER_COMMAND, true);
    return true;
  }

  // The page shows renditions. Originals are fetched as soon as they are selected, to be there for a copy.
  const requested = new Set<string>();
  function preload(): void {
    const { selection } = binding;
    if (!selection || selection.anchor === selection.focus) return requested.clear();
    const text = editor.getEditorState().read(() => $selectedText(binding, glyphs), { editor });
    for (const hash of text ? missingImages(text) : []) {
      if (!requested.has(hash)) void glyphs.load(hash);
      requested.add(hash);
    }
  }

  return mergeRegister(
    editor.registerCommand(COPY_COMMAND, $copy, COMMAND_PRIORITY_CRITICAL),
    editor.registerCommand(CUT_COMMAND, $cut, COMMAND_PRIORITY_CRITICAL),
    editor.registerUpdateListener(preload),
  );
}
