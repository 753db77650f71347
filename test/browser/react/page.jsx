// A classic composer under StrictMode. The test renders it again with other props through `window.show`.
import { GLYPHSYNC_NODES, GlyphsyncPlugin, useSession, useSessionStatus } from '@glyphsync/client/react';
import { LexicalComposer } from '@lexical/react/LexicalComposer';
import { ContentEditable } from '@lexical/react/LexicalContentEditable';
import { LexicalErrorBoundary } from '@lexical/react/LexicalErrorBoundary';
import { HorizontalRuleNode } from '@lexical/react/LexicalHorizontalRuleNode';
import { RichTextPlugin } from '@lexical/react/LexicalRichTextPlugin';
import { TablePlugin } from '@lexical/react/LexicalTablePlugin';
import { StrictMode, useEffect } from 'react';
import { createRoot } from 'react-dom/client';

window.sessions = new Set();

function onError(error) {
  throw error;
}

function App({ url, name, token, askedToken, username, editable, lacksNodes, editorKey }) {
  const session = useSession({ url, name, token: askedToken ? () => askedToken : token });
  const { state, role } = useSessionStatus(session);
  useEffect(() => {
    if (session) window.sessions.add(session);
  }, [session]);
  const nodes = lacksNodes ? [] : [...GLYPHSYNC_NODES, HorizontalRuleNode];
  return (
    <LexicalComposer key={editorKey} initialConfig={{ namespace: 'app', nodes, editable, onError }}>
      <RichTextPlugin contentEditable={<ContentEditable />} ErrorBoundary={LexicalErrorBoundary} />
      <GlyphsyncPlugin session={session} username={username} cursorColor="#b4235a" />
      <TablePlugin />
      <output>{`${state} ${role}`}</output>
    </LexicalComposer>
  );
}

const root = createRoot(document.getElementById('root'));
window.show = (props) => root.render(<StrictMode>{props && <App {...props} />}</StrictMode>);
