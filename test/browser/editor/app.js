// The smallest app that the editor can live in, with handles for tests.
import { configExtension } from 'lexical';
import { buildEditorFromExtensions } from '@lexical/extension';
import * as lexical from 'lexical';
import * as glyphsync from '@glyphsync/client';
import { readText } from '@glyphsync/protocol/document';
import { mapOf } from '../../../client/dist/editor/binding/binding.js';
import { TreeReader } from '../../../client/dist/editor/binding/read-tree.js';
import { $offsetsOf } from '../../../client/dist/editor/binding/selection.js';
import { $domRange } from '../../../client/dist/editor/drawing/dom-range.js';

const $map = () => mapOf(new TreeReader((key) => key).$read(() => true));

const drawAttributes = {
  comment(element, value) {
    element.title = value;
  },
};

window.mount = (session) => {
  const editor = buildEditorFromExtensions(configExtension(glyphsync.GlyphsyncExtension, { session, drawAttributes }));
  editor.setRootElement(document.querySelector('#editor'));
  return editor;
};

window.start = async (url, name, person) => {
  if (window.session) {
    window.editor.dispose();
    void window.session.destroy();
  }
  const session = new glyphsync.Session({ url, name, local: false });
  session.awareness.setLocalState(person);
  const editor = window.mount(session);
  const notices = [];
  editor.registerCommand(glyphsync.NOTICE_COMMAND, (notice) => notices.push(notice) > 0, lexical.COMMAND_PRIORITY_LOW);
  Object.assign(window, {
    glyphsync,
    lexical,
    session,
    editor,
    notices,
    stored: () => ({ paragraphs: readText(session.doc).paragraphs }),
    shown: () => editor.read(() => ({ paragraphs: $map().paragraphs })),
    offsets: () => editor.read(() => Object.values($offsetsOf($map()) ?? {})),
    select(from, to) {
      editor.getRootElement().focus({ preventScroll: true });
      const range = editor.read(() => $domRange($map(), from, to));
      getSelection().setBaseAndExtent(range.startContainer, range.startOffset, range.endContainer, range.endOffset);
    },
  });
  await session.loaded;
};
