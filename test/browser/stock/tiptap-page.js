// A Tiptap app as its own manual sets one up for Hocuspocus. Only the address is ours.
import { HocuspocusProvider } from '@hocuspocus/provider';
import { Editor } from '@tiptap/core';
import Bold from '@tiptap/extension-bold';
import Collaboration from '@tiptap/extension-collaboration';
import Document from '@tiptap/extension-document';
import Paragraph from '@tiptap/extension-paragraph';
import Text from '@tiptap/extension-text';

const provider = new HocuspocusProvider({ url: new URLSearchParams(location.search).get('server'), name: 'tiptap' });
const extensions = [Document, Paragraph, Text, Bold, Collaboration.configure({ document: provider.document })];
Object.assign(window, { provider, editor: new Editor({ element: document.getElementById('root'), extensions }) });
