import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { GLYPH, GLYPH_RECORD, parse, print } from '../../../test/support/notation.js';
import { replicas, send } from '../../../test/support/replicas.js';
import { createDoc, editText, glyphsInUse, LiveText, readText, setGlyphRecord } from '../../src/document/index.ts';
import { perform } from './model-editor.js';

const open = (notation) => replicas(parse(notation), [7])[0];
const delta = (doc) => doc.getText('text').toDelta();

test('a stock Yjs client sees the documented layout', () => {
  const stock = new Y.Doc();
  send(open('# <b>Hi</> ◆¶- next'), stock);
  expect(stock.getText('text').getAttributes()).toEqual({ block: 'h1' });
  expect(delta(stock)).toEqual([
    { insert: 'Hi', attributes: { 'bold@1.1000': true } },
    { insert: ' ' },
    { insert: { glyph: GLYPH } },
    { insert: '\n', attributes: { 'block@2.1000': 'bullet' } },
    { insert: 'next' },
  ]);
  expect(stock.getMap('glyphs').toJSON()).toEqual({ [GLYPH]: GLYPH_RECORD });
});

test('an empty Y.Text is one empty paragraph, and reading writes nothing', () => {
  const doc = createDoc();
  expect(readText(doc).paragraphs).toEqual([{ attributes: {}, spans: [] }]);
  expect(doc.store.clients.size).toBe(0);
});

test('the highest stamp wins, and a bare key ranks below every stamp', () => {
  const doc = createDoc();
  const text = doc.getText('text');
  text.insert(0, 'a', { bold: true });
  text.insert(1, 'b', { bold: true, 'bold@0.0': false });
  text.insert(2, 'c', { 'bold@9.5': false, 'bold@10.1': true });
  text.insert(3, 'd', { 'bold@3.10': false, 'bold@3.9': true });
  text.setAttribute('block', 'h1');
  text.setAttribute('block@1.1', 'h2');
  expect(print(readText(doc))).toBe('## <b>a</>b<b>c</>d');
});

test('a new stamp outranks any counter', () => {
  const doc = createDoc();
  doc.getText('text').insert(0, 'abc', { [`bold@${'9'.repeat(30)}.1`]: true });
  editText(doc, [{ type: 'format', from: 1, to: 2, attributes: { bold: false } }]);
  expect(print(readText(doc))).toBe('<b>a</>b<b>c</>');
});

test('ordinary typing writes no marker', () => {
  const doc = open('<b>ab</>cd');
  const before = Y.encodeStateVector(doc);
  for (const at of [2, 3, 6]) perform(doc, { do: 'type', at, text: 'x' });
  const { structs } = Y.decodeUpdate(Y.encodeStateAsUpdate(doc, before));
  expect(structs.map(({ content }) => content.str).join('')).toBe('xxx');
  expect(Y.getState(doc.store, 7)).toBe(3);
  expect(print(readText(doc))).toBe('<b>abxx</>cdx');
});

test('toggling a style 2,000 times leaves one key', () => {
  const doc = open('The fox');
  for (let count = 0; count < 2000; count++) perform(doc, { do: 'bold', from: 4, to: 7 });
  expect(delta(doc)).toEqual([{ insert: 'The ' }, { insert: 'fox', attributes: { 'bold@2000.7': false } }]);
});

test('custom attributes belong to the text or to the paragraph, never both', () => {
  const doc = open('one¶two');
  editText(doc, [
    { type: 'format', from: 1, to: 6, attributes: { comment: { id: 1 } } },
    { type: 'paragraph', at: 2, attributes: { 'odd@1.2': 5, constructor: 'x' } },
  ]);
  editText(doc, [{ type: 'insert', at: 2, text: '\n' }]);
  const comment = { comment: { id: 1 } };
  expect(readText(doc).paragraphs).toEqual([
    {
      attributes: { 'odd@1.2': 5, constructor: 'x' },
      spans: [
        { text: 'o', attributes: {} },
        { text: 'n', attributes: comment },
      ],
    },
    { attributes: {}, spans: [{ text: 'e', attributes: comment }] },
    {
      attributes: {},
      spans: [
        { text: 'tw', attributes: comment },
        { text: 'o', attributes: {} },
      ],
    },
  ]);
});

test('pictures keep their size, and unknown embeds are kept whole', () => {
  const doc = createDoc();
  const text = doc.getText('text');
  text.insertEmbed(0, { glyph: GLYPH, width: 30, height: 20 });
  text.insertEmbed(1, { video: 'intro' }, { bold: true });
  text.insert(2, '\ufffc', { glyph: 'b'.repeat(64) });
  expect(readText(doc).paragraphs[0].spans.map(({ attributes }) => attributes)).toEqual([
    { glyph: GLYPH, width: 30, height: 20 },
    { embed: { video: 'intro' }, bold: true },
    {},
  ]);
  expect([...glyphsInUse(doc)]).toEqual([GLYPH]);
});

test('a record keeps the fields of a newer client, and stays after its last use', () => {
  const doc = open('◆');
  doc.getMap('glyphs').set(GLYPH, { ...GLYPH_RECORD, author: 'Ada' });
  setGlyphRecord(doc, GLYPH, { ...GLYPH_RECORD, contentDescription: 'a kite' });
  editText(doc, [{ type: 'delete', from: 0, to: 1 }]);
  expect(doc.getMap('glyphs').get(GLYPH)).toEqual({ ...GLYPH_RECORD, contentDescription: 'a kite', author: 'Ada' });
  expect(glyphsInUse(doc).size).toBe(0);
});

test.each([
  [{ type: 'delete', from: 1, to: 9 }, /1\.\.9 in a text of length 4/],
  [{ type: 'delete', from: 3, to: 1 }, /3\.\.1/],
  [{ type: 'insert', at: 2, text: 'x' }, /surrogate pair/],
  [{ type: 'format', from: 0, to: 1, attributes: { block: 'h1' } }, /"block" is an attribute of paragraphs/],
])('a bad edit is refused with the others of its call: %j', (edit, message) => {
  const doc = open('a😀b');
  expect(() => editText(doc, [{ type: 'insert', at: 0, text: 'lost' }, edit])).toThrow(message);
  expect(readText(doc).string).toBe('a😀b');
});

test("Yjs's own methods still find their place after our edits", () => {
  const doc = createDoc();
  const text = doc.getText('text');
  for (let count = 0; count < 200; count++) text.insert(0, 'x');
  text.insert(150, 'a');
  editText(doc, [{ type: 'insert', at: 0, text: '12345' }]);
  text.insert(156, 'b');
  expect(text.toJSON().indexOf('ab')).toBe(155);
});

test('live paragraphs keep their identity until they change, also when an observer edits', () => {
  const doc = open('one¶two¶three');
  const text = doc.getText('text');
  text.observe(() => text.toJSON().includes('!?') || !text.toJSON().includes('!') || text.insert(9, '?'));
  const live = new LiveText(doc, () => {});
  const [one, , three] = live.paragraphs;
  editText(doc, [{ type: 'insert', at: 7, text: 's' }]);
  editText(doc, [{ type: 'insert', at: 8, text: '!' }]);
  expect(print(live)).toBe('one¶twos!?¶three');
  expect(live.paragraphs[0]).toBe(one);
  expect(live.paragraphs[2]).toBe(three);
});
