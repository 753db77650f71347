import { editText } from '@glyphsync/protocol/document';
import { AttributedText } from '@glyphsync/protocol/text';
import { $createParagraphNode, $createTextNode, $getRoot, $getSelection } from 'lexical';
import { expect, onTestFinished, test } from 'vitest';
import * as Y from 'yjs';
import { parse, print } from '../../../test/support/notation.js';
import { replicas } from '../../../test/support/replicas.js';
import { openEditor, openEditors, settled } from './headless.js';

function open(start, clientIds = [1]) {
  const editors = openEditors(start, clientIds);
  onTestFinished(editors.close);
  return editors;
}

test.each([
  ['a custom attribute survives a split', '<c>note</>', [{ do: 'enter', at: 2 }], '<c>no</>¶<c>te</>'],
  ['a glyph inside a custom attribute takes it', '<c>note</>', [{ do: 'glyph', at: 2 }], '<c>no◆te</>'],
  [
    'so does text of another format',
    '<c>note</>',
    [
      { do: 'bold', at: 2 },
      { do: 'type', text: 'x' },
    ],
    '<c>no</><bc>x</><c>te</>',
  ],
  ['a split quote is two quotes', '> > said', [{ do: 'enter', at: 2 }], '> > sa¶> > id'],
  ['a heading stays in its quote', '> said', [{ do: 'block', block: 'h2', at: 0 }], '> ## said'],
  ['an accent goes with its letter', 'cafe\u0301', [{ do: 'backspace', at: 5 }], 'caf'],
  ['pasted words join the line', '# ab', [{ do: 'paste', at: 1, text: '- <b>x</>' }], '# a<b>x</>b'],
  ['a pasted heading fills an empty line', '', [{ do: 'paste', at: 0, text: '# x' }], '# x'],
  ['pasted paragraphs split the line', '# ab', [{ do: 'paste', at: 1, text: 'x¶- y¶' }], '# ax¶- y¶# b'],
  ['a pasted table stands apart', 'ab', [{ do: 'paste', at: 1, text: '|a1| x¶|b1| y' }], 'a¶|a1| x¶|b1| y¶b'],
  ['a cell holds only paragraphs', '|a1| ab', [{ do: 'paste', at: 1, text: '# x¶- y' }], '|a1| ax¶|a1| yb'],
  [
    'typing follows a paste',
    'ab',
    [
      { do: 'paste', at: 1, text: 'x¶y' },
      { do: 'type', text: '!' },
    ],
    'ax¶y!b',
  ],
  ['undo right after opening changes nothing', '# one', [{ do: 'undo', at: 0 }], '# one'],
  [
    'undo takes one step, and puts the caret there',
    'ab',
    [
      { do: 'type', at: 1, text: 'x' },
      { do: 'enter', at: 3 },
      { do: 'undo', at: 0 },
      { do: 'type', text: '!' },
    ],
    'axb!',
  ],
  [
    'undo and redo bring back style and kind',
    '# <b>a</>¶- b',
    [{ do: 'delete', from: 0, to: 3 }, { do: 'undo' }, { do: 'redo' }, { do: 'undo' }],
    '# <b>a</>¶- b',
  ],
])('%s', async (_name, start, steps, want) => {
  const [editor] = open(start);
  await editor.perform(...steps);
  expect([print(editor.stored()), print(editor.shown())]).toEqual([want, want]);
});

test('a paragraph keeps its custom attributes and spacing when split or made a heading', async () => {
  const attributes = { section: { id: 4 }, lineSpacing: 3 };
  const [editor] = open(new AttributedText([{ attributes, spans: [{ text: 'ab', attributes: {} }] }]));
  await editor.perform({ do: 'enter', at: 1 }, { do: 'heading', at: 0 });
  expect(editor.stored().paragraphs.map((paragraph) => paragraph.attributes)).toEqual([
    { ...attributes, block: 'h1' },
    attributes,
  ]);
});

test('what a newer client wrote survives editing around it', async () => {
  const spans = [
    { text: 'a', attributes: { script: 'ruby', fontSize: 'huge' } },
    { text: '\ufffc', attributes: { embed: { video: 'intro' } } },
  ];
  const attributes = { block: 'callout', align: 'diagonal', indent: 0 };
  const [editor] = open(new AttributedText([{ attributes, spans }]));
  await editor.perform({ do: 'type', at: 1, text: 'b' });
  expect(editor.stored().paragraphs).toEqual([{ attributes, spans: [{ ...spans[0], text: 'ab' }, spans[1]] }]);
});

test('after undoing back to empty, typing and Enter sync once', async () => {
  const editors = open('', [1, 2]);
  await editors[0].perform({ do: 'type', at: 0, text: 'gone' }, { do: 'undo' }, { do: 'undo' });
  await editors.sync();
  await editors[0].perform({ do: 'type', text: 'new' }, { do: 'enter' });
  await editors.sync();
  expect(print(editors[1].shown())).toBe('new¶');
});

test('a remote change touches only the paragraphs in it', async () => {
  const editors = open('one¶- two¶- three¶four', [1, 2]);
  const touched = [];
  editors[0].editor.registerUpdateListener(({ editorState, dirtyLeaves }) => {
    touched.push(...[...dirtyLeaves].map((key) => editorState._nodeMap.get(key).__text));
  });
  await editors[1].perform({ do: 'type', at: 7, text: '!' });
  await editors.sync();
  await editors[1].perform({ do: 'enter', at: 11 });
  await editors.sync();
  expect(touched.sort((a, b) => a.localeCompare(b))).toEqual(['ree', 'th', 'two!']);
});

test('a selection keeps to its text while others type at its edges', async () => {
  const editors = open('one two three', [1, 2]);
  await editors[0].perform({ do: 'select', from: 4, to: 7 });
  await editors[1].perform({ do: 'type', at: 7, text: ']' }, { do: 'type', at: 4, text: '[' });
  await editors.sync();
  expect(editors[0].selection()).toEqual({ anchor: 5, focus: 8 });
});

test('an edit made just before a remote change is drawn lands in the right place, and spares the new text', async () => {
  const [{ doc, editor, perform, shown }] = open('one two three');
  await perform({ do: 'select', from: 4, to: 7 });
  editor.update(() => $getSelection().insertText('2'));
  editText(doc, [
    { type: 'insert', at: 0, text: 'zero\n' },
    { type: 'insert', at: 5, text: 'X' },
  ]);
  await settled();
  await perform({ do: 'type', text: '!' });
  expect(print(shown())).toBe('zero¶one 2!X three');
});

test("an app's initial content is never written", async () => {
  const [doc] = replicas(parse('kept'), [1]);
  const $initialEditorState = () => $getRoot().append($createParagraphNode().append($createTextNode('template')));
  const editor = openEditor(doc, { $initialEditorState });
  onTestFinished(() => editor.close());
  await settled();
  expect(print(editor.shown())).toBe('kept');
  expect(Y.getState(doc.store, 1)).toBe(0);
});

test('setEditorState is an edit like any other', async () => {
  const [[source], [target]] = [open('# one¶two more'), open('one¶two')];
  target.editor.setEditorState(target.editor.parseEditorState(JSON.stringify(source.editor.getEditorState())));
  await settled();
  expect(print(target.stored())).toBe('# one¶two more');
});

test('typing on sends no presence update', async () => {
  const [editor] = open('ab');
  await editor.perform({ do: 'type', at: 1, text: 'x' });
  const state = editor.awareness.getLocalState();
  await editor.perform({ do: 'type', text: 'y' });
  expect(editor.awareness.getLocalState()).toBe(state);
  expect(Y.createAbsolutePositionFromRelativePosition(state.focusPos, editor.doc).index).toBe(3);
});
