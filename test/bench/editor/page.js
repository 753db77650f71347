// Each time runs from the event to the end of the layout that it causes. Painting and the network are left out.
import { GlyphNode, GlyphsyncExtension } from '@glyphsync/client';
import { applyEdits, createDoc, readText, replaceText } from '@glyphsync/protocol/document';
import { fromBase64, toBase64 } from 'lib0/buffer';
import { TextWriter } from '@glyphsync/protocol/text';
import { buildEditorFromExtensions } from '@lexical/extension';
import { LinkExtension } from '@lexical/link';
import { CheckListExtension } from '@lexical/list';
import { RichTextExtension } from '@lexical/rich-text';
import { $getRoot, configExtension } from 'lexical';
import { Awareness } from 'y-protocols/awareness';
import * as Y from 'yjs';
import { EDITOR_CSS, EDITOR_THEME } from '../../../client/dist/editor/drawing/theme.js';
import { registerGlyphImages } from '../../../client/dist/editor/glyphs/show-images.js';
import { GLYPH_CSS } from '../../../client/dist/view/glyph-element.js';
import { adoptStyles } from '../../../client/dist/view/style-sheet.js';

const root = document.querySelector('#editor');
const RECORD = { contentIdentifier: '', contentDescription: 'a square', contentType: 'image/png', byteLength: 1 };
const url = Object.assign(document.createElement('canvas'), { width: 32, height: 32 }).toDataURL();
const glyphs = { watch: (_hash, _size, show) => (show({ record: RECORD, url }), () => {}), peek: () => RECORD };

/** Paragraphs of 200 characters, each with a glyph and some style; among them headings, lists and links. */
function sample(characters) {
  const writer = new TextWriter();
  const words = (length) => 'the quick brown fox jumps over a lazy dog '.repeat(5).slice(0, length);
  for (let index = 0; index < characters / 200; index++) {
    if (index > 0) writer.newParagraph({ block: index % 20 === 1 ? 'h2' : index % 20 > 15 && 'bullet' });
    writer
      .text(words(60))
      .text(words(20), index % 4 === 0 ? { link: 'https://example.com/' } : { bold: true })
      .text(words(60))
      .glyph(String(index % 50).padStart(64, '0'), RECORD)
      .text(words(58));
  }
  return writer.finish();
}

function bind(doc) {
  const session = { doc, awareness: new Awareness(doc), glyphs, status: { editable: true }, subscribe: () => () => {} };
  return buildEditorFromExtensions(configExtension(GlyphsyncExtension, { session }));
}

function openPlain(json) {
  const editor = buildEditorFromExtensions({
    name: 'plain',
    dependencies: [RichTextExtension, CheckListExtension, LinkExtension],
    nodes: [GlyphNode],
    theme: EDITOR_THEME,
    $initialEditorState: json,
  });
  registerGlyphImages(editor, glyphs);
  root.contentEditable = 'true';
  adoptStyles(root, GLYPH_CSS);
  adoptStyles(root, EDITOR_CSS);
  return editor;
}

let editor;
let doc;
let committed = () => {};
const localTimes = [];
const layOut = () => root.offsetHeight;
const nextFrame = () => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));

window.bench = {
  prepare(characters) {
    const source = createDoc();
    replaceText(source, sample(characters));
    return { update: toBase64(Y.encodeStateAsUpdate(source)), json: JSON.stringify(bind(source).getEditorState()) };
  },

  /** From the stored form, a Yjs update or Lexical's JSON, to a page that is laid out. */
  async open(kind, { update, json }) {
    const bytes = fromBase64(update);
    const start = performance.now();
    if (kind === 'bound') Y.applyUpdate((doc = createDoc()), bytes);
    editor = doc ? bind(doc) : openPlain(json);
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
