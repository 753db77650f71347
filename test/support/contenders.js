// Headless editors with the same extensions on each binding, and pairs of them that edit apart.
import { buildEditorFromExtensions } from '@lexical/extension';
import { LinkExtension } from '@lexical/link';
import { CheckListExtension } from '@lexical/list';
import { RichTextExtension } from '@lexical/rich-text';
import { TableExtension } from '@lexical/table';
import { configExtension } from 'lexical';
import { Awareness } from 'y-protocols/awareness';
import * as Y from 'yjs';
import { performSteps, settled } from './block-steps.js';
import { $buildBlocks, printBlocks } from './blocks.js';
import { exchange, send } from './replicas.js';
import { bindStock } from './stock-editor.js';

const NO_IMAGES = { watch: () => () => {}, peek: () => undefined, load: async () => undefined };

// Lexical warns of each table without it.
const theme = { tableScrollableWrapper: 'table' };

function build(dependencies, errors, nodes = []) {
  return buildEditorFromExtensions({
    name: 'test',
    dependencies,
    nodes,
    theme,
    onError: (error) => errors.push(error),
  });
}

/** Opens editors with a `GlyphsyncExtension`, which may be that of another release. */
export const glyphsyncEditors = (extension, nodes) => (doc, errors) => {
  const session = {
    doc,
    awareness: new Awareness(doc),
    glyphs: NO_IMAGES,
    status: { editable: true },
    subscribe: () => () => {},
  };
  return build([configExtension(extension, { session })], errors, nodes);
};

export const stockEditors = (binding) => (doc, errors) =>
  bindStock(build([RichTextExtension, CheckListExtension, LinkExtension, TableExtension], errors), binding, doc);

export function openPerson(openEditor, clientID, doc = new Y.Doc()) {
  const errors = [];
  const editor = openEditor(Object.assign(doc, { clientID }), errors);
  return {
    doc,
    editor,
    perform: (steps) => performSteps(editor, steps),
    shows() {
      if (errors.length > 0) throw errors[0];
      return printBlocks(editor);
    },
    close() {
      editor.dispose();
      doc.destroy();
    },
  };
}

/** A document that someone else has written, in the notation of blocks.js. */
export async function written(openEditor, notation) {
  const author = openPerson(openEditor, 1000);
  author.editor.update(() => $buildBlocks(notation), { discrete: true });
  await settled();
  author.editor.dispose();
  author.doc.destroy();
  return author.doc;
}

export async function join(openEditor, start, clientID) {
  const person = openPerson(openEditor, clientID);
  send(start, person.doc);
  await settled();
  return person;
}

const MAX_EXCHANGES = 12;

/** A binding may answer a remote change with repairs of its own, which must travel too. */
export async function syncPeople(people) {
  const docs = people.map(({ doc }) => doc);
  for (let round = 0; round < MAX_EXCHANGES; round++) {
    exchange(docs);
    await settled();
    if (docs.every((doc) => Y.equalSnapshots(Y.snapshot(doc), Y.snapshot(docs[0])))) return;
  }
  throw new Error(`The editors are still writing after ${MAX_EXCHANGES} exchanges.`);
}

/** Each sends what it had before it heard from the other, so both make their own repairs. */
function cross([a, b]) {
  const [fromA, fromB] = [a, b].map(({ doc }) => Y.encodeStateAsUpdate(doc));
  Y.applyUpdate(a.doc, fromB, 'remote');
  Y.applyUpdate(b.doc, fromA, 'remote');
}

/** What two editors show once they have edited apart and then synced, with their updates `crossing` or in turn. */
export async function merged(openEditor, start, { a, b }, clientIds, crossing = false) {
  const people = [await join(openEditor, start, clientIds[0]), await join(openEditor, start, clientIds[1])];
  try {
    await people[0].perform(a);
    await people[1].perform(b);
    if (crossing) cross(people);
    await syncPeople(people);
    return people.map((person) => person.shows());
  } finally {
    for (const person of people) person.close();
  }
}
