// How many of the merge cases each binding gets right, in both orders of client ids, through headless Lexical editors.
// Every binding is sent the same commands at the same places, and is judged by what its editors then show.
import { $createGlyphNode, $isGlyphNode, GlyphNode, GlyphsyncExtension } from '@glyphsync/client';
import { exportText, importText, replaceText } from '@glyphsync/protocol';
import { buildEditorFromExtensions } from '@lexical/extension';
import { $createHeadingNode } from '@lexical/rich-text';
import { $setBlocksType } from '@lexical/selection';
import * as lexical from 'lexical';
import { Awareness } from 'y-protocols/awareness';
import * as Y from 'yjs';
import { GLYPH, mergeCases, parse, print } from '../support/notation.js';
import { send } from '../support/replicas.js';
import { appendState, boundStockEditor } from '../support/stock-editor.js';
import { compare, note, report } from './measure.js';

const settled = () => new Promise((resolve) => setImmediate(resolve));

const stockContender = (binding) => ({
  open: (doc) => boundStockEditor(binding, doc, [GlyphNode]),
  async write(_doc, editor, text) {
    appendState(editor, JSON.parse(new TextDecoder().decode((await exportText(text, 'lexical')).bytes)));
  },
});

const OURS = 'Glyphsync';
const CONTENDERS = {
  [OURS]: {
    open(doc) {
      const awareness = new Awareness(doc);
      const glyphs = { watch: () => () => {}, peek: () => undefined, load: async () => undefined };
      const session = { doc, awareness, glyphs, status: { editable: true }, subscribe: () => () => {} };
      return buildEditorFromExtensions(lexical.configExtension(GlyphsyncExtension, { session }));
    },
    write: (doc, _editor, text) => replaceText(doc, text),
  },
  '@lexical/yjs': stockContender('default'),
  '@lexical/yjs V2': stockContender('experimental'),
};

/** The cases hold only paragraphs of text and glyphs. At a seam, a caret takes the text before it. */
function $setPoint(point, position, prefersNext) {
  let offset = position;
  for (const block of lexical.$getRoot().getChildren()) {
    if (offset > block.getTextContentSize()) {
      offset -= block.getTextContentSize() + 1;
      continue;
    }
    for (const child of block.getChildren()) {
      const size = child.getTextContentSize();
      const isHere = offset < size || (offset === size && !(prefersNext && child.getNextSibling()));
      if (isHere && !$isGlyphNode(child)) return point.set(child.getKey(), offset, 'text');
      if (isHere) return point.set(block.getKey(), child.getIndexWithinParent() + offset, 'element');
      offset -= size;
    }
    return point.set(block.getKey(), 0, 'element');
  }
  throw new RangeError(`No position ${position} in the document.`);
}

const ACTIONS = {
  type: (selection, { text }) => selection.insertText(text),
  delete: (selection) => selection.removeText(),
  enter: (selection) => selection.insertParagraph(),
  glyph: (selection) => selection.insertNodes([$createGlyphNode({ hash: GLYPH })]),
  bold: (selection) => selection.formatText('bold'),
  italic: (selection) => selection.formatText('italic'),
  heading: (selection) => $setBlocksType(selection, () => $createHeadingNode('h1')),
};

async function perform(editor, step) {
  const { at, from = at, to = at } = step;
  function $select() {
    const selection = lexical.$createRangeSelection();
    $setPoint(selection.anchor, from, from < to);
    $setPoint(selection.focus, to, false);
    const node = selection.anchor.getNode();
    if (lexical.$isTextNode(node)) selection.format = node.getFormat();
    lexical.$setSelection(selection);
  }
  editor.update($select, { discrete: true });
  editor.update(() => ACTIONS[step.do](lexical.$getSelection(), step), { discrete: true });
  await settled();
}

async function shownBy(editor) {
  const state = new TextEncoder().encode(JSON.stringify(editor.getEditorState()));
  return print((await importText(state, { format: 'lexical' })).text);
}

/** What the two editors show once they have edited apart and then synced. */
async function outcome(contender, { start, a, b }, clientIds) {
  const docs = [1000, ...clientIds].map((clientID) => Object.assign(new Y.Doc(), { clientID }));
  const editors = docs.map((doc) => contender.open(doc));
  await contender.write(docs[0], editors[0], parse(start));
  for (const doc of docs.slice(1)) send(docs[0], doc);
  await settled();
  for (const step of a) await perform(editors[1], step);
  for (const step of b) await perform(editors[2], step);
  // A binding may answer a remote change with repairs of its own, which must travel too.
  for (let round = 0; round < 3; round++) {
    send(docs[1], docs[2]);
    send(docs[2], docs[1]);
    await settled();
  }
  const shown = await Promise.all(editors.slice(1).map(shownBy));
  for (const editor of editors) editor.dispose?.();
  for (const doc of docs) doc.destroy();
  return shown;
}

async function score(name, contender) {
  let right = 0;
  for (const mergeCase of mergeCases) {
    const orders = [await outcome(contender, mergeCase, [1, 2]), await outcome(contender, mergeCase, [2, 1])];
    const wrong = orders.find(([a, b]) => a !== b || !mergeCase.want.includes(a));
    if (wrong) console.log(`  ${name}, ${mergeCase.name}: ${[...new Set(wrong)].join(' | ')}`);
    else right++;
  }
  return right;
}

const values = {};
for (const [name, contender] of Object.entries(CONTENDERS)) values[name] = await score(name, contender);

const withGlyphs = mergeCases.filter(({ a, b }) => [...a, ...b].some((step) => step.do === 'glyph')).length;
note(
  `In ${withGlyphs} of the cases someone inserts a glyph, which is an inline decorator node in every editor. The stock ` +
    'bindings merge those better if it is an ordinary character instead.',
);
const figure = { work: `${mergeCases.length} concurrent edits`, measure: 'Merged as intended', unit: 'cases' };
compare({ ...figure, values, moreIsBetter: true });
report({ ...figure, value: values[OURS], atLeast: mergeCases.length });
