// Documents of other Yjs apps: the yjs format, restores, and what cannot be done to them.
import fc from 'fast-check';
import { afterAll, expect, test } from 'vitest';
import * as Y from 'yjs';
import { seeded } from '../../../test/support/arbitrary-text.js';
import { typed } from '../../../test/support/clients.js';
import { copyOf, paragraph } from '../../../test/support/other-apps.js';
import { restore } from '../../src/conversion/restore.ts';
import { createPassiveDoc } from '../../src/storage/stored-state.ts';
import { docPath, startApi } from './api.ts';

const api = await startApi({}, afterAll);
const put = (name, body, query = '', headers?) => api.send('PUT', docPath(name, `/content?${query}`), body, headers);
const upload = (name, doc) => put(name, Y.encodeStateAsUpdate(doc), 'format=yjs');
const download = async (name) => copyOf((await api.export(name, 'format=yjs')).bytes);
const xml = (doc) => doc.getXmlFragment('default').toJSON();
const codes = ({ headers }) => JSON.parse(headers['glyphsync-warnings'] ?? '[]').map(({ code }) => code);

function tiptap(...lines) {
  const doc = new Y.Doc();
  doc.getXmlFragment('default').insert(
    0,
    lines.map((line) => paragraph(line)),
  );
  return doc;
}

test('an update in either encoding is merged, once, and reaches those who are connected', async () => {
  const doc = tiptap('one');
  expect((await upload('merged', doc)).status).toBe(201);
  const [peer, before] = [await api.connect('merged'), Y.encodeStateVector(doc)];
  doc.getXmlFragment('default').push([paragraph('two')]);
  const send = () => api.send('POST', docPath('merged', '/content?format=yjs'), Y.encodeStateAsUpdateV2(doc, before));
  expect([(await send()).json, (await send()).json.changed]).toEqual([
    { name: 'merged', format: 'yjs', changed: true, warnings: [] },
    false,
  ]);
  await expect.poll(() => xml(peer.doc)).toBe('<paragraph>one</paragraph><paragraph>two</paragraph>');
  expect(Y.encodeStateVector(await download('merged'))).toEqual(Y.encodeStateVector(doc));
});

test('an update is never taken for text, and one that cannot be applied whole stores nothing', async () => {
  const [first, second] = typed(['Some ordinary words. '.repeat(100), 'more']);
  const plain = { 'content-type': 'text/plain; charset=latin1' };
  const answers = [
    await put('raw', first, 'format=text', plain),
    await put('raw', first.subarray(0, -5)),
    await put('raw', first.subarray(0, -5), '', plain),
    await put('raw', first.subarray(0, -5), 'format=yjs'),
    await put('raw', new Uint8Array(40), 'format=yjs'),
    await put('raw', second, 'format=yjs'),
    await api.export('raw'),
  ];
  expect(answers.map(({ code }) => code)).toEqual([
    'malformed',
    'unsupported',
    'unsupported',
    'malformed',
    'malformed',
    'missing-updates',
    'document-not-found',
  ]);
  expect((await put('raw', first, '', plain)).json.format).toBe('yjs');
  expect(await api.string('raw')).toBe('Some ordinary words. '.repeat(100));
});

test.each([
  ['Tiptap', (doc) => doc.getXmlFragment('default').push([paragraph('a')])],
  ['Tiptap under our name', (doc) => doc.getXmlFragment('text').push([paragraph('a')])],
  ['CodeMirror', (doc) => doc.getText('codemirror').insert(0, 'a')],
  ['a drawing', (doc) => doc.getMap('shapes').set('a', 1)],
  ['Lexical under another name', (doc) => doc.get('body', Y.XmlText).insertEmbed(0, new Y.XmlText('a'))],
])('%s cannot be exported or edited as text, and that is said', async (name, write) => {
  const doc = new Y.Doc();
  write(doc);
  await upload(name, doc);
  const answers = [
    await api.export(name, 'format=markdown'),
    await api.put(name, 'b'),
    await api.append(name, 'b'),
    await api.send('PATCH', docPath(name, '/content'), { edits: [{ find: 'a', replace: 'b' }] }),
  ];
  expect(answers.map(({ status, code }) => [status, code])).toEqual(Array(4).fill([409, 'foreign-document']));
  expect(Y.encodeStateVector(await download(name))).toEqual(Y.encodeStateVector(doc));
});

test("beside our text, another app's content is a warning, and our own records are not", async () => {
  await api.put('mixed', 'ours');
  const doc = await download('mixed');
  doc.getArray('glyphsync:later').push([1]);
  await upload('mixed', doc);
  expect(codes(await api.export('mixed'))).toEqual([]);
  doc.getMap('comments').set('a', 1);
  await upload('mixed', doc);
  expect([codes(await api.export('mixed')), codes(await api.put('mixed', 'new'))]).toEqual([
    ['foreign-content'],
    ['foreign-content'],
  ]);
});

test('a bundle of another layout replaces a document of that layout, and is refused by ours', async () => {
  await Promise.all([
    upload('source', tiptap('from the bundle')),
    upload('theirs', tiptap('old')),
    api.put('ours', 'kept'),
  ]);
  const { bytes } = await api.export('source', 'format=bundle');
  expect([(await put('ours', bytes)).code, await api.string('ours')]).toEqual(['foreign-document', 'kept']);
  expect((await put('theirs', (await api.export('ours', 'format=bundle')).bytes)).code).toBe('foreign-document');
  expect([(await put('theirs', bytes)).json.changed, (await put('theirs', bytes)).json.changed]).toEqual([true, false]);
  expect(xml(await download('theirs'))).toBe('<paragraph>from the bundle</paragraph>');
});

test('a restore brings back every root, as an edit that connected and offline clients merge with', async () => {
  const doc = tiptap('first 😀 line', 'second');
  const [fragment, quill, shapes, list] = [
    doc.getXmlFragment('default'),
    doc.getText('text'),
    doc.getMap('shapes'),
    doc.getArray('list'),
  ];
  quill.insert(0, 'bold', { bold: true });
  shapes.set('box', new Y.Map([['x', 1]]));
  list.push([1, { a: 2 }, Uint8Array.of(3)]);
  await upload('restored', doc);
  const { id } = (await api.send('POST', docPath('restored', '/versions'))).json;
  const offline = copyOf(Y.encodeStateAsUpdate(doc));
  offline.getXmlFragment('default').get(0).get(0).insert(0, 'My ');

  fragment.get(0).get(0).delete(6, 3);
  fragment.get(0).setAttribute('align', 'right');
  fragment.delete(1);
  fragment.push([paragraph('later')]);
  quill.format(0, 4, { bold: null });
  shapes.delete('box');
  list.delete(1, 2);
  doc.getMap('new').set('a', 1);
  await upload('restored', doc);
  const peer = await api.connect('restored');
  const restoreIt = async () => (await api.send('POST', docPath('restored', `/versions/${id}/restore`))).json;
  expect([(await restoreIt()).previous?.kind, (await restoreIt()).previous]).toEqual(['before-restore', undefined]);
  await upload('restored', offline);

  await expect.poll(() => xml(peer.doc)).toBe('<paragraph>My first 😀 line</paragraph><paragraph>second</paragraph>');
  expect([
    peer.text.toDelta(),
    peer.doc.getMap('shapes').toJSON(),
    peer.doc.getArray('list').toJSON(),
    peer.doc.getMap('new').size,
  ]).toEqual([[{ insert: 'bold', attributes: { bold: true } }], { box: { x: 1 } }, [1, { a: 2 }, Uint8Array.of(3)], 0]);
});

test('after any edits, a restore gives the version', () => {
  const steps = fc.array(fc.tuple(fc.nat(8), fc.nat(30), fc.nat(3)), { maxLength: 25 });
  function play(doc, [kind, place, size]) {
    const [text, list, map, fragment] = [
      doc.getText('quill'),
      doc.getArray('list'),
      doc.getMap('map'),
      doc.getXmlFragment('default'),
    ];
    const at = ({ length }) => place % (length + 1);
    const span = (type) => Math.min(size, type.length - at(type));
    const inner = fragment.get(place % (fragment.length || 1))?.get(0) ?? text;
    [
      () => text.insert(at(text), 'abc'.slice(size) || 'é'),
      () => text.format(at(text), span(text), { bold: size % 2 ? true : null }),
      () => [text, list, fragment, inner].slice(size, size + 1).forEach((type) => type.delete(at(type), span(type))),
      () => list.insert(at(list), [size, place, new Y.Map([['n', size]])]),
      () => map.set(`${size}`, place % 2 ? Y.Array.from([place]) : place),
      () => map.delete(`${size}`),
      () => fragment.insert(at(fragment), [paragraph('words', size ? {} : { em: {} })]),
      () => inner.insert(at(inner), 'x'),
      () => text.insertEmbed(at(text), { image: size }),
    ][kind]();
  }
  const contentOf = (doc) => [
    doc.getText('quill').toDelta(),
    doc.getArray('list').toJSON(),
    doc.getMap('map').toJSON(),
    xml(doc),
  ];
  const passive = (doc) => {
    const copy = createPassiveDoc();
    Y.applyUpdate(copy, Y.encodeStateAsUpdate(doc));
    return copy;
  };
  fc.assert(
    fc.property(steps, steps, (before, after) => {
      const doc = new Y.Doc();
      for (const step of before) play(doc, step);
      const [wanted, version] = [contentOf(doc), passive(doc)];
      for (const step of after) play(doc, step);
      const server = passive(doc);
      restore(server, version);
      Y.applyUpdate(doc, Y.encodeStateAsUpdate(server));
      expect(contentOf(doc)).toEqual(wanted);
    }),
    seeded(300),
  );
});
