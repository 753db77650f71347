import { Session } from '@glyphsync/client';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { Editor } from './react-editor.jsx';
import { settings, Unchanged, WithExtension, WithPlugin } from './stock-apps.jsx';

const App = { Editor, Unchanged, WithExtension, WithPlugin }[settings.app];
const session = App === Editor ? new Session({ url: settings.server, name: settings.doc }) : undefined;
const root = createRoot(document.getElementById('root'));

window.session = session;
window.mount = (key) => root.render(<StrictMode>{key && <App key={key} session={session} />}</StrictMode>);
window.mount('first');
