import { createGlyph } from '@glyphsync/protocol/glyph';
import { afterAll, expect, onTestFinished, test } from 'vitest';
import { temporaryFolder } from '../../../test/support/folders.js';
import { png } from '../../../test/support/images.js';
import { versionsToThin } from '../../src/history/thinning.ts';
import { createToken } from '../../src/access/index.ts';
import { docPath, startApi } from '../http/api.ts';

const api = await startApi({}, afterAll);
const save = async (name, body?, who = api) => (await who.send('POST', docPath(name, '/versions'), body)).json;
const restore = (name, id, headers?) => api.send('POST', docPath(name, `/versions/${id}/restore`), undefined, headers);

test('a version exports with the glyphs that it had', async () => {
  const { hash } = createGlyph(png());
  const imageContent = Buffer.from(png()).toString('base64');
  const file = {
    string: 'a\ufffc',
    runs: [{ range: [1, 1], attributes: { glyph: hash } }],
    glyphs: { [hash]: { imageContent } },
  };
  await api.send('PUT', docPath('a', '/content'), file);
  const version = await save('a', { name: '<b>First</b> 🎉' });
  await api.put('a', 'later');
  expect(await api.versions('a')).toEqual([
    { id: version.id, kind: 'named', name: '<b>First</b> 🎉', createdAt: version.createdAt, authors: [] },
  ]);
  expect((await api.export('a', `version=${version.id}`)).json).toMatchObject(file);
  expect((await api.export('a', `format=html&version=${version.id}`)).text).toContain(imageContent);

  await restore('a', version.id);
  expect((await api.export('a')).json).toMatchObject(file);
});

test("a version is its own document's, until it is deleted", async () => {
  await Promise.all([api.put('b', 'b'), api.put('c', 'c')]);
  const { id } = await save('b');
  expect((await api.export('c', `version=${id}`)).code).toBe('version-not-found');
  expect((await restore('c', id)).code).toBe('version-not-found');
  expect((await restore('b', id, { 'if-match': '"stale"' })).status).toBe(412);
  expect((await restore('b', id)).json).toEqual({ restored: id });
  expect((await api.send('DELETE', docPath('b', `/versions/${id}`))).status).toBe(204);
  expect(await api.versions('b')).toEqual([]);
  expect((await save('absent')).error.code).toBe('document-not-found');
});

test("a restore gives everyone the old content once, with an offline person's new words", async () => {
  await api.put('story', 'Chapter one\nIt was dark.');
  const { id } = await save('story');
  await api.put('story', 'Chapter one\nRewritten badly.');
  const [online, offline] = [await api.connect('story'), await api.connect('story')];
  offline.provider.disconnect();
  offline.text.insert('Chapter one'.length, ', by Bo');

  const { previous } = (await restore('story', id)).json;
  await expect.poll(online.string).toBe('Chapter one\nIt was dark.');
  offline.provider.connect();
  const merged = 'Chapter one, by Bo\nIt was dark.';
  await expect
    .poll(async () => [online.string(), offline.string(), await api.string('story')])
    .toEqual([merged, merged, merged]);
  expect(previous.kind).toBe('before-restore');
  expect(await api.string('story', `&version=${previous.id}`)).toBe('Chapter one\nRewritten badly.');
});

const secret = 's';
const as = async (server, user) => server.as(await createToken({ secret, role: 'write', user }));

test('each version names who edited since the one before', async () => {
  const server = await startApi({ secret });
  const [ada, bo] = [await as(server, 'Ada'), await as(server, 'Bo')];
  await ada.put('a', 'one');
  (await bo.connect('a')).text.insert(3, ' two');
  await expect.poll(() => ada.string('a')).toBe('one two');
  expect((await save('a', {}, ada)).authors).toEqual(['Ada', 'Bo']);
  await bo.append('a', 'three');
  expect((await save('a', {}, ada)).authors).toEqual(['Bo']);
});

test('an automatic version follows a pause, also one that a restart interrupts', async () => {
  const first = await startApi({ secret, data: temporaryFolder(onTestFinished), history: { quietMs: 1000 } });
  await (await as(first, 'Ada')).put('a', 'one');
  await first.close();
  const bo = await as(await startApi({ secret, data: first.data, history: { quietMs: 40 } }), 'Bo');
  await expect.poll(() => bo.versions('a')).toMatchObject([{ kind: 'automatic', authors: ['Ada'] }]);
  await bo.put('a', 'two');
  await expect.poll(() => bo.versions('a')).toMatchObject([{ authors: ['Bo'] }, { authors: ['Ada'] }]);
  const texts = (await bo.versions('a')).map(({ id }) => bo.string('a', `&version=${id}`));
  expect(await Promise.all(texts)).toEqual(['two', 'one']);
});

test('a year of versions thins to hours, days and weeks, and named ones stay', () => {
  const MINUTE = 60_000;
  // The start of a period of every length.
  const now = 3000 * 7 * 24 * 60 * MINUTE;
  const made = Array.from({ length: 364 * 48 }, (_, i) => ({
    id: `${i}`,
    kind: 'automatic',
    createdAt: now - (30 * i + 1) * MINUTE,
  }));
  const versions = [...made, { id: 'named', kind: 'named', createdAt: made.at(-1).createdAt }];
  const thinned = new Set(versionsToThin(versions, now));
  const kept = versions.filter(({ id }) => !thinned.has(id));
  const [halfHours, hours, days, weeks, named] = [4, 46, 28, 48, 1];
  expect(kept).toHaveLength(halfHours + hours + days + weeks + named);
  expect(kept.slice(0, 7).map(({ id }) => id)).toEqual(['0', '1', '2', '3', '4', '6', '8']);
  expect(versionsToThin(kept, now)).toEqual([]);
});

test('a large document is saved whole, with the edits since its snapshot', async () => {
  const long = 'many words '.repeat(5000);
  await api.put('long', long);
  await api.append('long', 'the end');
  expect(await api.string('long', `&version=${(await save('long')).id}`)).toBe(`${long}\nthe end`);
});
