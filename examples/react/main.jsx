import {
  GLYPHSYNC_NODES,
  GLYPHSYNC_THEME,
  GlyphsyncPlugin,
  useSession,
  useSessionStatus,
} from '@glyphsync/client/react';
import { LexicalComposer } from '@lexical/react/LexicalComposer';
import { ContentEditable } from '@lexical/react/LexicalContentEditable';
import { LexicalErrorBoundary } from '@lexical/react/LexicalErrorBoundary';
import { RichTextPlugin } from '@lexical/react/LexicalRichTextPlugin';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { CalloutNode, EmbedNode, MentionNode } from './nodes.jsx';
import './style.css';
import { Toolbar } from './toolbar.jsx';

const config = {
  namespace: 'example',
  nodes: [...GLYPHSYNC_NODES, CalloutNode, EmbedNode, MentionNode],
  theme: GLYPHSYNC_THEME,
  editorState: null,
  onError: reportError,
};

function App({ server = 'http://localhost:1234', doc = 'example', user = 'Guest' }) {
  const session = useSession({ url: server, name: doc });
  const { state, problem } = useSessionStatus(session);
  return (
    <LexicalComposer initialConfig={config}>
      <header>
        <Toolbar />
        <output>{problem?.message ?? state}</output>
      </header>
      <RichTextPlugin
        contentEditable={<ContentEditable aria-label="Document" />}
        ErrorBoundary={LexicalErrorBoundary}
      />
      <GlyphsyncPlugin session={session} username={user} cursorColor="#b4235a" />
    </LexicalComposer>
  );
}

createRoot(document.getElementById('root')).render(
  <StrictMode>
    <App {...Object.fromEntries(new URLSearchParams(location.search))} />
  </StrictMode>,
);
