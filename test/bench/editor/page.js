// Each time runs from the event to the end of the layout that it causes. Painting and the network are left out.
import { applyEdits, createDoc, readText, replaceText } from '@glyphsync/protocol/document';
import { $getRoot } from 'lexical';
import { fromBase64, toBase64 } from 'lib0/buffer';
import * as Y from 'yjs';
import { APP_NODES } from '../../support/app-nodes.js';
import { boundEditor, plainEditor, SQUARE } from './editors.js';
import { SAMPLES } from './samples.js';

const root = document.querySelector('#editor');
let editor;
let doc;
let committed = () => {};
const localTimes = [];
const nodesOf = (sample) => (sample === 'nodes' ? APP_NODES : []);
const layOut = () => root.offsetHeight;
const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

window.bench = {
  prepare(characters, sample) {
    const source = createDoc();
    replaceText(source, SAMPLES[sample](characters, SQUARE));
    return {
      update: toBase64(Y.encodeStateAsUpdate(source)),
      json: JSON.stringify(boundEditor(source, nodesOf(sample)).getEditorState()),
      sample,
    };
  },

  /** From the stored form, a Yjs update or Lexical's JSON, to a page that is laid out. */
  async open(kind, { update, json, sample }) {
    const bytes = fromBase64(update);
    const start = performance.now();
    if (kind === 'bound') Y.applyUpdate((doc = createDoc()), bytes);
    editor = doc ? boundEditor(doc, nodesOf(sample)) : plainEditor(json, root, nodesOf(sample));
    editor.setRootElement(root);
    await Promise.resolve();
    layOut();
    const elapsed = performance.now() - start;
    if (root.querySelectorAll('img[alt="a square"]').length < 50) throw new Error('The document was not drawn.');
    // Registered last, so it runs after the binding has written.
    editor.registerUpdateListener(({ dirtyLeaves }) => dirtyLeaves.size > 0 && committed());
    return elapsed;
  },

  async placeCaret() {
    root.focus();
    editor.update(() =>
      $getRoot()
        .getChildAtIndex(Math.floor($getRoot().getChildrenSize() / 34) * 17 + 3)
        .getFirstChild()
        .select(9, 9),
    );
    await nextFrame();
    let start;
    window.addEventListener('keydown', () => (start = performance.now()), true);
    committed = () => (layOut(), localTimes.push(performance.now() - start));
  },

  localTimes(count) {
    if (localTimes.length !== count) throw new Error(`${localTimes.length} of ${count} keystrokes were committed.`);
    return localTimes;
  },

  /** Plain Lexical has no remote keystroke, so it is given the same change through `editor.update`. */
  async remoteTimes(count) {
    const updates = [];
    if (doc) {
      const peer = createDoc();
      Y.applyUpdate(peer, Y.encodeStateAsUpdate(doc));
      peer.on('update', (update) => updates.push(update));
      const at = readText(peer).string.indexOf('some words') - 200;
      for (let index = 0; index < count; index++)
        applyEdits(peer, [{ type: 'insert', at: at + index, text: index % 5 ? 'z' : ' ' }]);
    }
    const $target = () =>
      $getRoot()
        .getChildAtIndex(Math.floor($getRoot().getChildrenSize() / 34) * 17 + 2)
        .getFirstChild();
    const target = editor.read($target);
    const times = [];
    for (let index = 0; index < count; index++) {
      await nextFrame();
      const drawn = new Promise((resolve) => (committed = resolve));
      const start = performance.now();
      if (doc) Y.applyUpdate(doc, updates[index], 'remote');
      else
        editor.update(() => target.spliceText(9 + index, 0, index % 5 ? 'z' : ' '), { tag: 'skip-scroll-into-view' });
      await drawn;
      layOut();
      times.push(performance.now() - start);
    }
    return times;
  },
};
