import { isGlyphHash } from '@glyphsync/protocol/text';
import { $getNodeByKey, type LexicalEditor, mergeRegister, type NodeKey } from 'lexical';
import type { GlyphStore } from '../../session/glyph-store.ts';
import { showGlyph } from '../../view/glyph-element.ts';
import { $isGlyphNode, GlyphNode } from './glyph-node.ts';

/** Sharp in a large heading on a dense screen. */
const GLYPH_PIXELS = 160;
const PIXELS_PER_POINT = 8 / 3;

/** Keeps each glyph's element showing its image, or its description until the bytes arrive. */
export function registerGlyphImages(editor: LexicalEditor, glyphs: GlyphStore): () => void {
  const watched = new Map<NodeKey, { element: HTMLElement; stop: () => void }>();

  function $watch(key: NodeKey): void {
    const element = editor.getElementByKey(key);
    if (watched.get(key)?.element === element) return;
    watched.get(key)?.stop();
    watched.delete(key);
    const node = $getNodeByKey(key);
    if (!element || !$isGlyphNode(node)) return;
    const { hash, width = 0, height = 0 } = node.getReference();
    if (!isGlyphHash(hash)) return showGlyph(element, { record: undefined, url: undefined });
    const size = width ? Math.ceil(Math.max(width, height) * PIXELS_PER_POINT) : GLYPH_PIXELS;
    watched.set(key, { element, stop: glyphs.watch(hash, size, (image) => showGlyph(element, image)) });
  }

  return mergeRegister(
    () => watched.forEach(({ stop }) => stop()),
    editor.registerMutationListener(GlyphNode, (mutations) => {
      editor.getEditorState().read(() => mutations.forEach((_mutation, key) => $watch(key)));
    }),
  );
}
