// Plain Lexical in the web page's typeface and column. Like that page, it opens a document that is on the device.
import '@fontsource-variable/inter/wght.css';
import '../../../client/src/app/styles/index.css';
import { createDoc, replaceText } from '@glyphsync/protocol/document';
import { boundEditor, plainEditor, SQUARE } from './editors.js';
import { SAMPLES } from './samples.js';
import { openDB } from 'idb';

const database = openDB('plain', 1, { upgrade: (created) => created.createObjectStore('states') });

window.store = async (sample, characters) => {
  const doc = createDoc();
  replaceText(doc, SAMPLES[sample](characters, SQUARE));
  await (await database).put('states', JSON.stringify(boundEditor(doc).getEditorState()), 'state');
};

async function open() {
  const root = document.querySelector('.editor');
  plainEditor(await (await database).get('states', 'state'), root).setRootElement(root);
  root.focus();
}

if (location.pathname === '/open') void open();
