// The clipboard holds the images themselves, so a paste owes nothing to the document it came from.
import { plainText, writeHtmlFragment } from '@glyphsync/protocol/formats';
import {
  AttributedText,
  cellOf,
  filterAttributes,
  type Paragraph,
  sameValue,
  sliceParagraphs,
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
import { $selectedRanges } from '../binding/selection.ts';
import { notify } from '../notices.ts';

/** Text from inside one cell is only text. */
function outsideLoneCell(paragraphs: Paragraph[]): Paragraph[] {
  const cell = cellOf(paragraphs[0]!);
  if (!cell || !paragraphs.every((paragraph) => sameValue(cellOf(paragraph), cell))) return paragraphs;
  return paragraphs.map(({ attributes, spans }) => ({
    attributes: filterAttributes(attributes, (name) => name !== 'block' && name !== 'cell'),
    spans,
  }));
}

function $selectedText({ map }: Binding, glyphs: GlyphStore): AttributedText | undefined {
  const selection = $getSelection();
  if (!selection || (selection.isCollapsed() && !$isNodeSelection(selection) && !$isTableSelection(selection)))
    return undefined;
  const paragraphs = $selectedRanges(map).flatMap(([from, to]) =>
    sliceParagraphs(map.paragraphs, map.starts, from, to),
  );
  return paragraphs.length > 0
    ? new AttributedText(outsideLoneCell(paragraphs), { get: (hash) => glyphs.peek(hash) })
    : undefined;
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
      'text/plain': blob('text/plain', plainText),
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
    event.clipboardData.setData('text/plain', plainText(text));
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
