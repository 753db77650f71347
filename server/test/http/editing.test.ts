import { afterAll, expect, onTestFinished, test, vi } from 'vitest';
import * as Y from 'yjs';
import { temporaryFolder } from '../../../test/support/folders.js';
import { docPath, startApi } from './api.ts';

const api = await startApi({}, afterAll);

test('creates, replaces and appends', async () => {
  expect(await api.put('a', 'one')).toMatchObject({
    status: 201,
    json: { name: 'a', format: 'text', changed: true, warnings: [] },
  });
  expect((await api.put('a', 'two')).status).toBe(200);
  await api.append('a', 'three');
  expect(await api.string('a')).toBe('two\nthree');
});

test('an empty body makes an empty document, and empties one', async () => {
  expect((await api.put('empty', undefined)).status).toBe(201);
  expect(await api.string('empty')).toBe('');
  await api.put('empty', 'words');
  await api.put('empty', '');
  expect(await api.string('empty')).toBe('');
});

test("a replacement keeps a typist's caret and their concurrent words", async () => {
  await api.put('typed', 'The quick fox jumps');
  const typist = await api.connect('typed');
  const caret = Y.createRelativePositionFromTypeIndex(typist.text, 'The quick fox '.length);
  typist.provider.disconnect();
  typist.text.insert(typist.text.length, ' high');
  await api.put('typed', 'The quick brown fox jumps');
  typist.provider.connect();
  await expect.poll(typist.string).toBe('The quick brown fox jumps high');
  expect(Y.createAbsolutePositionFromRelativePosition(caret, typist.doc).index).toBe('The quick brown fox '.length);
  await expect.poll(() => api.string('typed')).toBe('The quick brown fox jumps high');
});

test('the same content 500 times does not grow the document', async () => {
  const markdown =
    '# Plan\n\nSome **bold** and a [link](https://example.com/).\n\n- a\n  - b\n\n| x | y |\n|---|---|\n| 1 | 2 |\n';
  const put = () => api.send('PUT', docPath('same', '/content?format=markdown'), markdown);
  const { headers } = await put();
  const before = await api.get(docPath('same'));
  for (let i = 1; i < 500; i++) await put();
  expect(await put()).toMatchObject({ json: { changed: false }, headers: { etag: headers.etag } });
  expect((await api.get(docPath('same'))).json).toEqual(before.json);
});

test('edits that arrive together are each applied once', async () => {
  await Promise.all([1, 2, 3, 4].map(() => api.put('together', 'once')));
  await Promise.all(['a', 'b', 'c'].map((line) => api.append('together', line)));
  expect((await api.string('together')).split('\n').sort()).toEqual(['a', 'b', 'c', 'once']);
});

test('If-Match passes until anyone edits, by API or by socket', async () => {
  const { etag } = (await api.put('tagged', 'one')).headers;
  expect((await api.export('tagged')).headers.etag).toBe(etag);
  // Merely opening the document is no edit.
  const typist = await api.connect('tagged');
  const second = await api.put('tagged', 'two', { 'if-match': `"other", W/${etag}` });
  expect(second.status).toBe(200);
  expect(await api.put('tagged', 'lost', { 'if-match': etag })).toMatchObject({
    status: 412,
    code: 'precondition-failed',
  });

  await expect.poll(typist.string).toBe('two');
  typist.text.delete(0, 1);
  await expect.poll(() => api.string('tagged')).toBe('wo');
  const stale = { 'if-match': second.headers.etag };
  expect((await api.put('tagged', 'lost', stale)).status).toBe(412);
  expect((await api.send('DELETE', docPath('tagged'), undefined, stale)).status).toBe(412);
  expect(await api.string('tagged')).toBe('wo');
});

test('* asks that the document exist, or that it not', async () => {
  expect((await api.put('starred', 'a', { 'if-match': '*' })).status).toBe(412);
  expect((await api.put('starred', 'b', { 'if-none-match': '*' })).status).toBe(201);
  expect((await api.put('starred', 'c', { 'if-none-match': '*' })).status).toBe(412);
  expect((await api.put('starred', 'd', { 'if-match': '*' })).status).toBe(200);
});

test('a deleted document is gone, and its tag does not fit its successor', async () => {
  const { etag } = (await api.put('gone', 'old')).headers;
  await api.send('POST', docPath('gone', '/versions'));
  expect((await api.send('DELETE', docPath('gone'))).status).toBe(204);
  expect((await api.export('gone')).code).toBe('document-not-found');
  expect((await api.send('DELETE', docPath('gone'))).code).toBe('document-not-found');
  expect((await api.put('gone', 'new')).status).toBe(201);
  expect((await api.put('gone', 'lost', { 'if-match': etag })).status).toBe(412);
  expect([await api.string('gone'), await api.versions('gone')]).toEqual(['new', []]);
});

test('DELETE with If-Match spares an edit that commits after the tag was checked', async () => {
  const { etag } = (await api.put('spared', 'seen')).headers;
  const { documents } = api.store;
  const info = documents.info.bind(documents);
  vi.spyOn(documents, 'info').mockImplementationOnce(async (name) => {
    const checked = await info(name);
    await api.put('spared', 'unseen');
    return checked;
  });
  const remove = (tag) => api.send('DELETE', docPath('spared'), undefined, { 'if-match': tag });
  expect((await remove(etag)).status).toBe(412);
  expect(await api.string('spared')).toBe('unseen');
  expect((await remove((await api.export('spared')).headers.etag)).status).toBe(204);
});

test('a document over its limit is refused by name, and stays as it was', async () => {
  const small = await startApi({ limits: { documentBytes: 1000 } });
  await small.put('a', 'short');
  expect(await small.put('a', 'long '.repeat(1000))).toMatchObject({ status: 413, code: 'document-too-large' });
  expect(await small.string('a')).toBe('short');
  // What a replacement deletes makes room for what it adds.
  for (const letter of 'xyz') expect((await small.put('a', letter.repeat(700))).status).toBe(200);
});

test('never writes into a document of the stock Lexical binding', async () => {
  const { doc } = await api.connect('stock');
  const paragraph = new Y.XmlText();
  paragraph.setAttribute('__type', 'paragraph');
  doc.get('root', Y.XmlText).insertEmbed(0, paragraph);
  await expect.poll(async () => (await api.get(docPath('stock'))).json.byteLength).toBeGreaterThan(10);
  const answers = [
    await api.put('stock', 'a'),
    await api.append('stock', 'a'),
    await api.send('PATCH', docPath('stock', '/content'), { edits: [{ find: 'a', replace: 'b' }] }),
  ];
  expect(answers.map(({ code }) => code)).toEqual(Array(3).fill('stock-document'));
  expect(await api.string('stock')).toBe('');
});

test('an export says so when a stock editor has typed beside our text', async () => {
  await api.put('both', 'ours');
  const { doc } = await api.connect('both');
  const warnings = async (format = 'text') =>
    (await api.export('both', `format=${format}`)).headers['glyphsync-warnings'];
  const stored = async (change) => {
    const { etag } = (await api.export('both')).headers;
    change();
    await expect.poll(async () => (await api.export('both')).headers.etag).not.toBe(etag);
  };
  const paragraph = new Y.XmlText();
  await stored(() => doc.get('root', Y.XmlText).insertEmbed(0, paragraph));
  expect(await warnings()).toBeUndefined();
  await stored(() => paragraph.insert(0, 'theirs'));
  expect(await warnings()).toContain('content-left-out');
  expect([await api.string('both'), await warnings('bundle')]).toEqual(['ours', undefined]);
});

/** A server whose next commit waits for `release`, and an edit that has got that far. */
async function editHeldInCommit() {
  const server = await startApi({ data: temporaryFolder(onTestFinished) });
  const { documents } = server.store;
  const append = documents.append.bind(documents);
  let release;
  vi.spyOn(documents, 'append').mockImplementationOnce(
    (appends) => new Promise((resolve) => (release = () => resolve(append(appends)))),
  );
  const answered = vi.fn(({ status }) => status);
  const answer = server.put('a', 'words').then(answered);
  await expect.poll(() => release).toBeDefined();
  return { server, release, answered, answer };
}

test('the answer waits for the commit', async () => {
  const { server, release, answered, answer } = await editHeldInCommit();
  expect((await server.export('a')).status).toBe(404);
  expect(answered).not.toHaveBeenCalled();
  release();
  expect(await answer).toBe(201);
});

test('an edit in progress at shutdown is answered and kept', async () => {
  const { server, release, answer } = await editHeldInCommit();
  const closed = server.close();
  release();
  expect(await answer).toBe(201);
  await closed;
  expect(await (await startApi({ data: server.data })).string('a')).toBe('words');
});
