// WebKit types a Genmoji as `<picture><source type="image/x-apple-adaptive-glyph" srcset="blob:…"><img …></picture>`.
// Lexical would keep only the plain text of that event, which is empty, and the addresses do not last.
import { BEFORE_INPUT_COMMAND, COMMAND_PRIORITY_HIGH, type LexicalEditor, mergeRegister } from 'lexical';
import type { GlyphStore } from '../../session/glyph-store.ts';
import { type IncomingImage, insertImages } from './insert-glyph.ts';

/** Reads an address that holds its own bytes. No other kind is ever fetched. */
export function captureBytes(address: string | null | undefined): Promise<ArrayBuffer> | undefined {
  if (!address || !/^(blob|data):/.test(address)) return undefined;
  return fetch(address).then((response) => response.arrayBuffer());
}

function captureImages(container: Element): IncomingImage[] {
  const images = container.matches('img') ? [container] : [...container.querySelectorAll('img')];
  return images.flatMap((image) => {
    const source = image.closest('picture')?.querySelector('source[type="image/x-apple-adaptive-glyph"]');
    const bytes = captureBytes(source?.getAttribute('srcset')) ?? captureBytes(image.getAttribute('src'));
    return bytes ? { bytes, contentDescription: image.getAttribute('alt') || undefined } : [];
  });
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

  // Lexical takes foreign elements out again by itself; this only saves their images first.
  function onMutations(records: MutationRecord[]): void {
    for (const { target, addedNodes } of records) {
      if ((target as Element).closest('[data-lexical-decorator], picture')) continue;
      for (const node of addedNodes) {
        if (node.nodeName !== 'PICTURE' && node.nodeName !== 'IMG') continue;
        // Lexical puts an image with no address beside a decorator, to give WebKit a place for the caret.
        if (editor.isEditable()) insertImages(editor, glyphs, captureImages(node as Element));
      }
    }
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
