// An app's own nodes, with no configuration.
import { exportText, importText } from '@glyphsync/protocol';
import { createDoc, replaceText } from '@glyphsync/protocol/document';
import * as lexical from 'lexical';
import { afterEach, describe, expect, test, vi } from 'vitest';
import * as Y from 'yjs';
import * as app from '../../../test/support/app-nodes.js';
import { syncAll } from '../../../test/support/replicas.js';
import { INSERT_TEXT_COMMAND, NOTICE_COMMAND } from '../../src/editor/index.ts';
import { MOVE_BLOCKS_COMMAND } from '../../src/editor/moving/commands.ts';
import { openEditor, settled } from './headless.js';

const { APP_NODES, SAMPLES, callout, element, mark, mention, p, text } = app;
const { $getRoot, $nodesOfType } = lexical;

const opened = [];
afterEach(() => opened.splice(0).forEach((person) => person.close()));

function open(nodes = APP_NODES, doc = createDoc()) {
  const person = { ...openEditor(doc, { nodes }), notices: [] };
  person.editor.registerCommand(NOTICE_COMMAND, ({ message }) => person.notices.push(message) > 0, 0);
  opened.push(person);
  return person;
}

async function sync(...people) {
  syncAll(people.map(({ doc }) => doc));
  await settled();
}

const update = (person, $update) => person.perform({ do: 'update', $update: () => void $update() });

const isUnseen = (name) => ['textFormat', 'textStyle', 'rel'].includes(name) || name.startsWith('glyphsync');
const isEmpty = (value) => Object.keys(value).every(isUnseen);
const blocksOf = (state) =>
  JSON.parse(
    JSON.stringify(state, (name, value) => (isUnseen(name) || (name === '$' && isEmpty(value)) ? undefined : value)),
  ).root.children;
const shown = ({ editor, read }) => read(() => blocksOf(editor.getEditorState()));

/** As plain Lexical would give them back. */
const parsed = ({ editor }, blocks) => blocksOf(editor.parseEditorState({ root: element('root', {}, ...blocks) }));

/** An author who has written `blocks`, and someone who has received them. */
async function pair(blocks, nodes, authorNodes) {
  const [a, b] = [open(authorNodes), open(nodes)];
  await update(a, () =>
    $getRoot()
      .clear()
      .append(...structuredClone(blocks).map(lexical.$parseSerializedNode)),
  );
  await sync(a, b);
  return [a, b];
}

async function reopened({ doc }, nodes) {
  const copy = createDoc();
  Y.applyUpdate(copy, Y.encodeStateAsUpdate(doc));
  const person = open(nodes, copy);
  await settled();
  return person;
}

const $text = (words) =>
  $getRoot()
    .getAllTextNodes()
    .find((node) => node.getTextContent().includes(words));
const typeAfter = (person, words, typed) =>
  person.perform({ do: 'update', $update: () => $text(words).selectEnd() }, { do: 'type', text: typed });

describe.each(Object.entries(SAMPLES))('%s', (_name, sample) => {
  const blocks = [p('Start'), ...sample, p('End')];

  test('reach another editor and a reload, and reading writes nothing', async () => {
    const [a, b] = await pair(blocks);
    for (const person of [a, b, await reopened(b)]) expect(shown(person)).toEqual(parsed(a, blocks));
    expect([...a.notices, ...b.notices]).toEqual([]);
    expect(Y.decodeStateVector(Y.encodeStateVector(b.doc)).has(b.doc.clientID)).toBe(false);
  });

  test.each([
    ['has the classes', APP_NODES],
    ['lacks the classes', []],
  ])('survive the typing of an editor that %s', async (_which, nodes) => {
    const [a, b] = await pair(blocks, nodes);
    expect(b.shown().paragraphs).toEqual(b.stored().paragraphs);
    await update(b, () => {
      for (const node of b.editor.getEditorState()._nodeMap.values()) node.markDirty();
      $text('Start').setTextContent('Start!');
    });
    await sync(a, b);
    expect(shown(a)).toEqual(parsed(a, blocks.with(0, p('Start!'))));
  });

  test('come back on undo', async () => {
    const [a, b] = await pair(blocks);
    await update(b, () =>
      $getRoot()
        .getChildren()
        .slice(1, -1)
        .forEach((node) => node.remove()),
    );
    await sync(a, b);
    expect(shown(a)).toEqual(parsed(a, [p('Start'), p('End')]));
    await b.perform({ do: 'undo' });
    await sync(a, b);
    for (const person of [a, b]) expect(shown(person)).toEqual(parsed(a, blocks));
  });

  test('can be moved', async () => {
    const [a, b] = await pair(blocks);
    await update(b, () => $getRoot().append(...$getRoot().getChildren().slice(1, -1)));
    await sync(a, b);
    expect(shown(a)).toEqual(parsed(a, [p('Start'), p('End'), ...sample]));
  });

  test('can be pasted right after themselves', async () => {
    const [a, b] = await pair(blocks);
    const copied = await importText((await exportText(b.stored(), 'html')).bytes, { format: 'html' });
    await update(b, () => $text('End').selectEnd());
    await b.perform({ do: 'command', command: INSERT_TEXT_COMMAND, payload: copied.text });
    await sync(a, b);
    expect(shown(a)).toEqual(parsed(a, [p('Start'), ...sample, p('EndStart'), ...sample, p('End')]));
  });

  test.each(['json', 'bundle', 'html', 'lexical'])('stay whole in %s, and through a restore', async (format) => {
    const [a, b] = await pair(blocks);
    const { bytes, warnings } = await exportText(a.stored(), format);
    const imported = await importText(bytes, { format });
    expect([...warnings, ...imported.warnings]).toEqual([]);
    await update(b, () => $getRoot().clear().append(lexical.$createParagraphNode()));
    replaceText(b.doc, imported.text);
    await sync(a, b);
    expect(shown(a)).toEqual(parsed(a, blocks));
  });

  test('are exported as the app would serialise them', async () => {
    const [a] = await pair(blocks);
    const { root } = JSON.parse(new TextDecoder().decode((await exportText(a.stored(), 'lexical')).bytes));
    expect(parsed(a, root.children)).toEqual(parsed(a, blocks));
  });
});

describe.each([
  [app.ChipNode, [p({ type: 'chip' })], { label: 'x' }, { count: 2 }],
  [app.VideoNode, [{ type: 'video', muted: true }], { url: 'x' }, { muted: false }],
  [app.MentionNode, [p(mention('al'))], { user: 'x' }, { seen: true }],
  [app.NoteNode, [element('note', {}, 'a')], { author: 'x' }, { pinned: true }],
  [app.CalloutNode, [callout('tip', p('a'), p('b'))], { tone: 'x' }, { open: false }],
])('two people change different fields of one node (%#)', (Node, blocks, one, other) => {
  test('and both get their way', async () => {
    const [a, b] = await pair(blocks);
    await update(a, () => $nodesOfType(Node)[0].set(one));
    await update(b, () => $nodesOfType(Node)[0].set(other));
    await sync(a, b);
    for (const { read } of [a, b])
      expect(read(() => $nodesOfType(Node).map((node) => node.exportJSON()))).toMatchObject([{ ...one, ...other }]);
  });
});

test("a container's new field holds for a paragraph that someone put first in it meanwhile", async () => {
  const [a, b] = await pair([p('Start'), callout('tip', p('a'))]);
  await update(a, () => $nodesOfType(app.CalloutNode)[0].set({ tone: 'warn' }));
  await update(b, () => $nodesOfType(app.CalloutNode)[0].splice(0, 0, [lexical.$parseSerializedNode(p('new'))]));
  await sync(a, b);
  for (const person of [a, b])
    expect(shown(person)).toEqual(parsed(a, [p('Start'), callout('warn', p('new'), p('a'))]));
});

test('marks that two people put over overlapping text are both kept', async () => {
  const [a, b] = await pair([p('one two three')]);
  const $wrap = (id, from, to) => {
    const node = $text('one').splitText(from, to)[from === 0 ? 0 : 1];
    node.insertBefore(lexical.$parseSerializedNode(mark(id))).append(node);
  };
  await update(a, () => $wrap('a', 0, 7));
  await update(b, () => $wrap('b', 4, 13));
  await sync(a, b);
  const $marked = (id) =>
    $getRoot()
      .getAllTextNodes()
      .filter((node) => node.getParents().some((parent) => parent.hasID?.(id)));
  const $words = (id) =>
    $marked(id)
      .map((node) => node.getTextContent())
      .join('');
  for (const { read } of [a, b]) expect(read(() => ['a', 'b'].map($words))).toEqual(['one two', 'two three']);
  expect(shown(a)).toEqual(shown(b));
});

test("the link command keeps a link's target and title", async () => {
  const [a, b] = await pair([p('one two')]);
  const fields = { url: 'https://a.example/', target: '_blank', title: 'One' };
  await a.perform({ do: 'link', from: 0, to: 3, url: fields });
  await sync(a, b);
  expect(shown(b)).toEqual(parsed(a, [p(element('link', fields, 'one'), ' two')]));
});

test('a block that is moved by the keyboard passes a container whole', async () => {
  const box = callout('tip', p('one'), p('two'));
  const [a, b] = await pair([p('Start'), box, p('End')]);
  await a.perform({ do: 'command', at: 0, command: MOVE_BLOCKS_COMMAND, payload: 'down' });
  await sync(a, b);
  expect(shown(b)).toEqual(parsed(a, [box, p('Start'), p('End')]));
});

test('a copy takes a container that is selected, and not one that the selection is in', async () => {
  const [a] = await pair([callout('tip', { type: 'card', $slots: { title: p('one') } })]);
  await update(a, () => {
    const selection = lexical.$createNodeSelection();
    selection.add($nodesOfType(app.CardNode)[0].getKey());
    lexical.$setSelection(selection);
  });
  const clipboard = new Map();
  const event = { preventDefault() {}, clipboardData: { setData: (type, data) => clipboard.set(type, data) } };
  await a.perform({ do: 'command', command: lexical.COPY_COMMAND, payload: event });
  const copied = await importText(new TextEncoder().encode(clipboard.get('text/html')), { format: 'html' });
  expect(copied.text.paragraphs[0].attributes['glyphsync:block:path']).toMatchObject([{ type: 'card', slot: 'title' }]);
});

test('typing in a slot merges', async () => {
  const card = (title) => ({ type: 'card', $slots: { title: p(title) } });
  const [a, b] = await pair([card('one')]);
  const $title = () => lexical.$getSlot($nodesOfType(app.CardNode)[0], 'title');
  await a.perform({ do: 'update', $update: () => $title().selectEnd() }, { do: 'type', text: '!' });
  await b.perform({ do: 'update', $update: () => $title().selectStart() }, { do: 'type', text: '¡' });
  await sync(a, b);
  for (const person of [a, b]) expect(shown(person)).toEqual(parsed(a, [card('¡one!')]));
});

test('typing in a nested editor is saved', async () => {
  const [a, b] = await pair(SAMPLES['a nested editor']);
  const captionOf = ({ read }) => read(() => $nodesOfType(app.FigureNode)[0].__caption);
  captionOf(b).update(() => void $text('Caption').setTextContent('Changed'));
  await settled();
  await sync(a, b);
  expect(captionOf(a).read(() => $getRoot().getTextContent())).toBe('Changed');
});

test("a decorator is the same node after someone's typing, styling, Enter and move", async () => {
  const [a, b] = await pair([p('one two', { type: 'chip' }, 'x'), { type: 'video' }, p('End')]);
  const keys = () =>
    a.read(() => [app.ChipNode, app.VideoNode].flatMap((Node) => $nodesOfType(Node).map((node) => node.getKey())));
  const before = keys();
  const move = { do: 'update', $update: () => $getRoot().append($nodesOfType(app.VideoNode)[0]) };
  for (const step of [
    { do: 'type', at: 1, text: 'y' },
    { do: 'bold', from: 0, to: 10 },
    { do: 'enter', at: 4 },
    move,
  ]) {
    await b.perform(step);
    await sync(a, b);
    expect(keys()).toEqual(before);
  }
});

test('a replaced class is used for what others write, and its fields are kept', async () => {
  const { FancyParagraphNode: Fancy } = app;
  const nodes = [Fancy, { replace: lexical.ParagraphNode, with: () => new Fancy(), withKlass: Fancy }];
  const [a, b] = await pair([p('one'), p('two')], nodes);
  await update(b, () =>
    $nodesOfType(Fancy)
      .find((node) => node.getTextContent() === 'two')
      .set({ flair: 2 }),
  );
  await sync(a, b);
  expect(shown(a)).toEqual(parsed(a, [p('one'), element('fancy', { flair: 2 }, 'two')]));
  expect(shown(await reopened(b, nodes))).toMatchObject([
    { type: 'fancy', flair: 0 },
    { type: 'fancy', flair: 2 },
  ]);
});

test('an editor that lacks the classes shows the text, says so, and edits inside them', async () => {
  const blocks = (end) => [callout('tip', p(mention('al'), mark('1', `hi${end}`), { type: 'chip', label: 'x' }))];
  const [a, b] = await pair(blocks(''), []);
  expect(
    b.notices
      .map((message) => /"(\w+)" is kept but cannot be shown/.exec(message)[1])
      .sort((x, y) => x.localeCompare(y)),
  ).toEqual(['callout', 'chip', 'mark', 'mention']);
  await typeAfter(b, 'hi', '!');
  await sync(a, b);
  expect(shown(a)).toEqual(parsed(a, blocks('!')));
});

test('a class that throws on the data is reported, and the data is kept', async () => {
  class Broken extends app.ChipNode {
    static getType = () => 'chip';
    static clone = (node) => new Broken(node.__key);
    static importJSON() {
      throw new Error('bad label');
    }
  }
  const [a, b] = await pair([p('a', { type: 'chip', label: 'x' })], [Broken]);
  expect(b.notices).toEqual(['The node "chip" is kept but cannot be shown: bad label']);
  await typeAfter(b, 'a', 'b');
  await sync(a, b);
  expect(shown(a)).toEqual(parsed(a, [p('ab', { type: 'chip', label: 'x' })]));
});

test('a field that a class does not know outlives a change to another', async () => {
  const [a, b] = [open(), open()];
  const file = JSON.stringify({ root: element('root', {}, p(text('a'), { type: 'chip', newer: 1 })) });
  replaceText(a.doc, (await importText(new TextEncoder().encode(file), { format: 'lexical' })).text);
  await sync(a, b);
  await update(b, () => $nodesOfType(app.ChipNode)[0].set({ label: 'x' }));
  const { root } = JSON.parse(new TextDecoder().decode((await exportText(b.stored(), 'lexical')).bytes));
  expect(root.children[0].children[1]).toMatchObject({ newer: 1, label: 'x' });
});

test.each(['root', 'table', 'text', 'glyph', 'listitem'])(
  'a stored node of the type %s, which cannot be one, hides no text',
  async (type) => {
    const a = open();
    const { AttributedText } = await import('@glyphsync/protocol');
    const spans = [
      { text: 'one', attributes: { 'glyphsync:inline:a': { type } } },
      { text: '\ufffc', attributes: { embed: { node: type, id: 'b' } } },
    ];
    const paragraphs = [
      { attributes: { 'glyphsync:block:path': [{ type, id: 'c' }], 'glyphsync:block:own': { type } }, spans },
    ];
    replaceText(a.doc, new AttributedText(paragraphs));
    await vi.waitFor(() => expect(a.notices).toHaveLength(1));
    expect(a.shown().paragraphs).toEqual(paragraphs);
  },
);

test('what cannot be stored is reported at once', async () => {
  const [a] = await pair([p({ type: 'chip' })]);
  await update(a, () => $nodesOfType(app.ChipNode)[0].set({ data: new Map() }));
  await update(a, () => lexical.$setState($getRoot(), lexical.createState('x', { parse: Number }), 1));
  expect(a.notices).toEqual([
    'A field of the node "chip" holds a value that JSON cannot, and is not saved.',
    'Node state on the root is not saved.',
  ]);
});
