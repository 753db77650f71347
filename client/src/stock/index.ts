// Genmoji for an app that syncs through the stock CollaborationPlugin and y-websocket.
import { defineExtension, type LexicalEditor, mergeRegister, safeCast } from 'lexical';
import type { WebsocketProvider } from 'y-websocket';
import { registerGlyphs } from '../editor/glyphs/register-glyphs.ts';
import { GlyphNode } from '../editor/glyphs/glyph-node.ts';
import { notify } from '../editor/notices.ts';
import { registerStockClipboard } from './clipboard.ts';
import { providerGlyphs } from './provider-glyphs.ts';

/**
 * Shows and accepts glyphs in an editor that has `GlyphNode`, until the result is called. `provider` is the one that
 * syncs the editor: its document holds the blob map, and its address and `params.token` reach the images.
 */
export function registerStockGlyphs(editor: LexicalEditor, provider: WebsocketProvider): () => void {
  if (!editor.hasNode(GlyphNode)) throw new Error("Add GlyphNode to the editor's nodes before registerStockGlyphs.");
  const { glyphs, destroy } = providerGlyphs(provider, (reason) =>
    notify(editor, { level: 'error', message: `An image was not saved. ${reason}` }),
  );
  return mergeRegister(destroy, registerGlyphs(editor, glyphs), registerStockClipboard(editor, glyphs));
}

/** The node and `registerStockGlyphs` in one, for an app that makes its provider before its editor. */
export const StockGlyphExtension = defineExtension({
  name: 'glyphsync/StockGlyph',
  nodes: () => [GlyphNode],
  config: safeCast<{ provider: WebsocketProvider | undefined }>({ provider: undefined }),
  register(editor, { provider }) {
    if (!provider) throw new Error('Give the provider: configExtension(StockGlyphExtension, {provider}).');
    return registerStockGlyphs(editor, provider);
  },
});
