// WebKit types a Genmoji as `<picture><source type="image/x-apple-adaptive-glyph" srcset="blob:…"><img …></picture>`.
// Lexical would keep only the plain text of that event, which is empty, and the addresses do not last.
import {
  $getNodeByKey,
  $getSelection,
  $isRangeSelection,
  $isTextNode,
  $setSelection,
  BEFORE_INPUT_COMMAND,
  COMMAND_PRIORITY_HIGH,
  type EditorState,
  type LexicalEditor,
  mergeRegister,
} from 'lexical';
import type { GlyphStore } from '../../session/glyph-store.ts';
import { type IncomingImage, insertImages } from './insert-glyph.ts';

/** Reads an address that holds its own bytes. No other kind is ever fetched. */
export function captureBytes(address: string | null | undefined): Promise<ArrayBuffer> | undefined {
  if (!address || !/^(blob|data):/.test(address)) return undefined;
  return fetch(address).then((response) => response.arrayBuffer());
}

export function captureImages(container: Element): IncomingImage[] {
  const images = container.matches('img') ? [container] : [...container.querySelectorAll('img')];
  return images.flatMap((image) => {
    const source = image.closest('picture')?.querySelector('source[type="image/x-apple-adaptive-glyph"]');
    const bytes = captureBytes(source?.getAttribute('srcset')) ?? captureBytes(image.getAttribute('src'));
    return bytes ? { bytes, contentDescription: image.getAttribute('alt') || undefined } : [];
  });
}

/** An element put into the middle of a text cuts it in two, and Lexical takes the first half for the whole. */
function $undoSplit(committed: EditorState): void {
  const selection = committed.read($getSelection);
  if (!$isRangeSelection(selection)) return;
  for (const { key } of [selection.anchor, selection.focus]) {
    const node = $getNodeByKey(key);
    if ($isTextNode(node)) node.setTextContent(committed.read(() => node.getTextContent())).markDirty();
  }
  $setSelection(selection.clone());
}

export function registerAppleInput(editor: LexicalEditor, glyphs: GlyphStore): () => void {
  function onBeforeInput(event: InputEvent): boolean {
    const html = /^insert(Replacement)?Text$/.test(event.inputType) && event.dataTransfer?.getData('text/html');
    const images = html ? captureImages(new DOMParser().parseFromString(html, 'text/html').body) : [];
    if (images.length === 0) return false;
    event.preventDefault();
    insertImages(editor, glyphs, images);
    return true;
  }

  // Lexical takes foreign elements out again by itself; this saves their images first.
  function onMutations(records: MutationRecord[]): void {
    const images = records
      .filter(({ target }) => !(target as Element).closest('[data-lexical-decorator], picture'))
      .flatMap(({ addedNodes }) =>
        [...addedNodes].filter(({ nodeName }) => nodeName === 'PICTURE' || nodeName === 'IMG'),
      )
      .flatMap((node) => (editor.isEditable() ? captureImages(node as Element) : []));
    if (images.length === 0) return;
    const committed = editor.getEditorState();
    editor.update(() => $undoSplit(committed));
    insertImages(editor, glyphs, images);
  }

  return mergeRegister(
    editor.registerCommand(BEFORE_INPUT_COMMAND, onBeforeInput, COMMAND_PRIORITY_HIGH),
    editor.registerRootListener((root) => {
      if (!root) return undefined;
      const observer = new MutationObserver(onMutations);
      observer.observe(root, { childList: true, subtree: true });
      return () => observer.disconnect();
    }),
  );
}
