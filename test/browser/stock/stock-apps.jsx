// Apps on the stock CollaborationPlugin and y-websocket. `Unchanged` holds no code of ours.
import { GlyphNode, registerStockGlyphs, StockGlyphExtension } from '@glyphsync/client';
import { LexicalCollaboration } from '@lexical/react/LexicalCollaborationContext';
import { CollaborationPlugin } from '@lexical/react/LexicalCollaborationPlugin';
import { LexicalComposer } from '@lexical/react/LexicalComposer';
import { useLexicalComposerContext } from '@lexical/react/LexicalComposerContext';
import { ContentEditable } from '@lexical/react/LexicalContentEditable';
import { LexicalErrorBoundary } from '@lexical/react/LexicalErrorBoundary';
import { LexicalExtensionComposer } from '@lexical/react/LexicalExtensionComposer';
import { RichTextPlugin } from '@lexical/react/LexicalRichTextPlugin';
import { HeadingNode, RichTextExtension } from '@lexical/rich-text';
import { configExtension, defineExtension } from 'lexical';
import { useEffect } from 'react';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';

export const settings = Object.fromEntries(new URLSearchParams(location.search));

const provider = new WebsocketProvider(settings.server, encodeURIComponent(settings.doc), new Y.Doc(), {
  connect: false,
  params: settings.token ? { token: settings.token } : {},
});
window.provider = provider;

function providerFactory(id, docs) {
  docs.set(id, provider.doc);
  return provider;
}

const collaboration = (
  <LexicalCollaboration>
    <CollaborationPlugin id="doc" providerFactory={providerFactory} shouldBootstrap username={settings.user} />
  </LexicalCollaboration>
);

function onError(error) {
  throw error;
}

export function Unchanged({ nodes = [], children }) {
  return (
    <LexicalComposer initialConfig={{ namespace: 'app', editorState: null, nodes: [HeadingNode, ...nodes], onError }}>
      <RichTextPlugin contentEditable={<ContentEditable />} ErrorBoundary={LexicalErrorBoundary} />
      {collaboration}
      {children}
    </LexicalComposer>
  );
}

function GlyphPlugin() {
  const [editor] = useLexicalComposerContext();
  useEffect(() => registerStockGlyphs(editor, provider), [editor]);
  return null;
}

export const WithPlugin = () => (
  <Unchanged nodes={[GlyphNode]}>
    <GlyphPlugin />
  </Unchanged>
);

const extension = defineExtension({
  name: 'app',
  $initialEditorState: null,
  dependencies: [RichTextExtension, configExtension(StockGlyphExtension, { provider })],
});

export const WithExtension = () => (
  <LexicalExtensionComposer extension={extension}>{collaboration}</LexicalExtensionComposer>
);
