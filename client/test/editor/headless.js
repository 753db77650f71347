// Real Lexical editors without a DOM, each on a replica that the test syncs when it chooses.
import { readText } from '@glyphsync/protocol/document';
import { buildEditorFromExtensions } from '@lexical/extension';
import { INSERT_HORIZONTAL_RULE_COMMAND } from '@lexical/extension';
import { TOGGLE_LINK_COMMAND } from '@lexical/link';
import { $createHeadingNode } from '@lexical/rich-text';
import { $setBlocksType } from '@lexical/selection';
import * as table from '@lexical/table';
import * as lexical from 'lexical';
import { Awareness } from 'y-protocols/awareness';
import { GLYPH, LINK, parse } from '../../../test/support/notation.js';
import { replicas, syncAll } from '../../../test/support/replicas.js';
import { mapOf } from '../../src/editor/binding/binding.ts';
import { TreeReader } from '../../src/editor/binding/read-tree.ts';
import { $offsetsOf } from '../../src/editor/binding/selection.ts';
import * as glyphsync from '../../src/editor/index.ts';

const $map = () => mapOf(new TreeReader((key) => key).$read(() => true));

const NO_IMAGES = { watch: () => () => {}, peek: () => undefined, load: async () => undefined };

const ACTIONS = {
  type: ({ text }) => [lexical.CONTROLLED_TEXT_INSERTION_COMMAND, text],
  delete: () => [lexical.REMOVE_TEXT_COMMAND, null],
  backspace: () => [lexical.DELETE_CHARACTER_COMMAND, true],
  enter: () => [lexical.INSERT_PARAGRAPH_COMMAND],
  lineBreak: () => [lexical.INSERT_LINE_BREAK_COMMAND, false],
  glyph: ({ size }) => [glyphsync.INSERT_GLYPH_COMMAND, { hash: GLYPH, ...size }],
  bold: () => [lexical.FORMAT_TEXT_COMMAND, 'bold'],
  italic: () => [lexical.FORMAT_TEXT_COMMAND, 'italic'],
  link: ({ url = LINK }) => [TOGGLE_LINK_COMMAND, url],
  attributes: ({ attributes }) => [glyphsync.SET_ATTRIBUTES_COMMAND, attributes],
  paragraph: ({ attributes }) => [glyphsync.SET_PARAGRAPH_ATTRIBUTES_COMMAND, attributes],
  block: ({ block }) => [glyphsync.SET_BLOCK_COMMAND, block],
  paste: ({ text }) => [glyphsync.INSERT_TEXT_COMMAND, parse(text)],
  indent: () => [lexical.INDENT_CONTENT_COMMAND],
  outdent: () => [lexical.OUTDENT_CONTENT_COMMAND],
  rule: () => [INSERT_HORIZONTAL_RULE_COMMAND],
  table: () => [table.INSERT_TABLE_COMMAND, { rows: '2', columns: '2' }],
  undo: () => [lexical.UNDO_COMMAND],
  redo: () => [lexical.REDO_COMMAND],
  command: ({ command, payload }) => [command, payload],
};

const UPDATES = {
  select: () => {},
  heading: () => $setBlocksType(lexical.$getSelection(), () => $createHeadingNode('h1')),
  addRow: ({ after = true }) => table.$insertTableRowAtSelection(after),
  addColumn: ({ after = true }) => table.$insertTableColumnAtSelection(after),
  deleteRow: () => table.$deleteTableRowAtSelection(),
  deleteColumn: () => table.$deleteTableColumnAtSelection(),
  update: ({ $update }) => $update(),
};

function $select(from, to) {
  const map = $map();
  const selection = lexical.$createRangeSelection();
  for (const [point, { key, offset, type }] of [
    [selection.anchor, map.$pointAt(from)],
    [selection.focus, map.$pointAt(to)],
  ]) {
    point.set(key, offset, type);
  }
  // As Lexical does when the browser reports a selection.
  const [before, within] = [[selection.anchor.getNode()], map.$pointAt(Math.min(from + 1, to)).getNode()];
  const nodes = (from === to ? before : [within, selection.focus.getNode()]).filter(lexical.$isTextNode);
  selection.format = nodes.length > 0 ? nodes.reduce((format, node) => format & node.getFormat(), -1) : 0;
  selection.style = nodes[0]?.getStyle() ?? '';
  lexical.$setSelection(selection);
}

/** Lexical commits, and the binding draws, in microtasks. */
export const settled = () => new Promise((resolve) => setImmediate(resolve));

export function openEditor(doc, options) {
  const awareness = new Awareness(doc);
  const session = { doc, awareness, glyphs: NO_IMAGES, status: { editable: true }, subscribe: () => () => {} };
  const errors = [];
  const editor = buildEditorFromExtensions({
    name: 'test',
    dependencies: [lexical.configExtension(glyphsync.GlyphsyncExtension, { session })],
    onError: (error) => errors.push(error),
    ...options,
  });
  const read = (callback) => {
    if (errors.length > 0) throw errors[0];
    return editor.read(callback);
  };
  return {
    doc,
    editor,
    awareness,
    read,
    /** What the tree says, read afresh. */
    shown: () => read(() => ({ paragraphs: $map().paragraphs })),
    stored: () => readText(doc),
    selection: () => read(() => $offsetsOf($map())),
    /** Selects `at` or `from..to`, or the table cell `[row, column]`, and then acts. */
    async perform(...steps) {
      for (const step of steps) {
        const { at, from = at, to = at, cell } = step;
        const $selectCell = () =>
          lexical.$nodesOfType(table.TableNode)[0].getChildAtIndex(cell[0]).getChildAtIndex(cell[1]).selectEnd();
        if (cell || from !== undefined)
          editor.update(() => (cell ? $selectCell() : $select(from, to)), { discrete: true });
        if (UPDATES[step.do]) editor.update(() => UPDATES[step.do](step));
        else editor.dispatchCommand(...ACTIONS[step.do](step));
        await settled();
        read(() => {});
      }
    },
    close() {
      editor.dispose();
      awareness.destroy();
    },
  };
}

/** Editors on one document, which is a text or its notation. */
export function openEditors(start, clientIds = [1, 2]) {
  const editors = replicas(typeof start === 'string' ? parse(start) : start, clientIds).map((doc) => openEditor(doc));
  return Object.assign(editors, {
    async sync() {
      syncAll(editors.map(({ doc }) => doc));
      await settled();
    },
    close: () => editors.forEach((editor) => editor.close()),
  });
}

// Lexical keeps these for its own use; they are not part of what a node shows.
const UNSEEN = new Set(['textFormat', 'textStyle', 'value', 'colWidths']);

/** The whole tree, to compare with another editor's. */
export const treeOf = ({ editor }) =>
  JSON.parse(JSON.stringify(editor.getEditorState(), (name, value) => (UNSEEN.has(name) ? undefined : value)));

/** The first table, as the text of each cell. */
export const gridOf = ({ read }) =>
  read(() =>
    lexical
      .$getRoot()
      .getChildren()
      .find(table.$isTableNode)
      .getChildren()
      .map((row) => row.getChildren().map((cell) => cell.getTextContent())),
  );
