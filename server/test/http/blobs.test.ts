import { hashGlyph } from '@glyphsync/protocol/glyph';
import { afterAll, expect, test } from 'vitest';
import { genmoji, IMAGES, png, SVG } from '../../../test/support/images.js';
import { look } from '../glyphs/pixels.ts';
import { docPath, startApi } from './api.ts';

const api = await startApi({}, afterAll);
const blobPath = (name, bytes, query = '') => docPath(name, `/blobs/${hashGlyph(bytes)}${query}`);

test('stores a Genmoji untouched, whatever type the request claims, and reads its metadata', async () => {
  const bytes = genmoji({ identifier: 'ID-1', description: 'a blue circle' });
  const stored = await api.send('PUT', blobPath('a', bytes), bytes, { 'content-type': 'application/json' });
  expect(stored.status).toBe(201);
  expect(stored.json).toEqual({
    hash: hashGlyph(bytes),
    contentType: 'image/heic',
    byteLength: bytes.length,
    width: 160,
    height: 160,
    contentIdentifier: 'ID-1',
    contentDescription: 'a blue circle',
  });
  expect((await api.upload('a', bytes)).status).toBe(200);

  const original = await api.get(blobPath('a', bytes));
  expect(original.bytes).toEqual(new Uint8Array(bytes));
  expect(original.headers).toMatchObject({ 'content-type': 'image/heic', 'x-content-type-options': 'nosniff' });
  expect((await api.send('HEAD', blobPath('a', bytes))).headers['content-length']).toBe(`${bytes.length}`);
});

test('serves immutable renditions at the next size up', async () => {
  await api.upload('b', genmoji());
  const [first, second] = await Promise.all([50, 64].map((size) => api.get(blobPath('b', genmoji(), `?size=${size}`))));
  expect(first.headers).toMatchObject({
    'content-type': 'image/png',
    'cache-control': 'private, max-age=31536000, immutable',
  });
  const image = await look(first.bytes);
  expect([image.width, image.at(0.5, 0.5), image.at(0, 0)]).toEqual([64, 'blue', 'clear']);
  expect(second.bytes).toEqual(first.bytes);
});

test.each(['0', '-1', '4097', '1.5', 'large'])('refuses the size %s', async (size) => {
  const { status, json } = await api.get(blobPath('b', genmoji(), `?size=${size}`));
  expect([status, json.error.message]).toEqual([400, expect.stringContaining('size')]);
});

const oversized = Buffer.concat([png(), Buffer.alloc(5 * 2 ** 20)]);

test.each([
  ['SVG', SVG, 415, 'unsupported-image', 'SVG'],
  ['an empty file', new Uint8Array(), 415, 'unsupported-image', 'empty'],
  ['a cut-off HEIC', genmoji().subarray(0, -100), 422, 'damaged-image', 'HEIC'],
  ['damaged pixels', Buffer.from(png()).fill(0x55, 45, 70), 422, 'damaged-image', 'pixels'],
  ['a side over 4096 px', png({ width: 4097, height: 1 }), 413, 'too-many-pixels', '4096'],
  ['more than 5 MiB', oversized, 413, 'too-many-bytes', '5 MiB'],
])('refuses %s, names the cause and stores nothing', async (_, bytes, status, code, cause) => {
  expect(await api.upload('bad', bytes)).toMatchObject({
    status,
    json: { error: { code, message: expect.stringContaining(cause) } },
  });
  const after = await api.get(blobPath('bad', bytes));
  expect([after.code, after.headers['cache-control']]).toEqual(['blob-not-found', 'no-store']);
});

test('refuses too long a body that does not declare its length', async () => {
  const { status, code } = await api.send('PUT', blobPath('bad', oversized), new Blob([oversized]).stream());
  expect([status, code]).toEqual([413, 'too-many-bytes']);
});

test('refuses bytes under the wrong hash, and a hash that is none', async () => {
  expect(await api.send('PUT', blobPath('bad', IMAGES.gif), IMAGES.png)).toMatchObject({
    status: 400,
    code: 'hash-mismatch',
  });
  expect((await api.get(blobPath('bad', IMAGES.gif))).status).toBe(404);
  expect((await api.get(docPath('bad', '/blobs/abc'))).status).toBe(400);
});

test("a hash neither opens another document's image nor shows that it exists", async () => {
  const [held, unknown] = [png({ color: [1, 2, 3] }), png({ color: [3, 2, 1] })];
  await api.upload('owner', held);
  expect((await api.get(blobPath('owner', held, '?size=32'))).status).toBe(200);
  const probe = async (bytes) => {
    const hash = hashGlyph(bytes);
    const file = { string: '\ufffc', runs: [{ range: [0, 1], attributes: { glyph: hash } }] };
    await api.send('PUT', docPath('stranger', '/content?format=json'), file);
    return [
      (await api.get(blobPath('stranger', bytes))).json,
      (await api.get(blobPath('stranger', bytes, '?size=32'))).json,
      (await api.export('stranger')).json.glyphs[hash].imageContent,
      (await api.send('POST', docPath('stranger', '/blobs/missing'), { hashes: [hash] })).json.missing.length,
      (await api.upload('stranger', bytes)).status,
    ];
  };
  const notFound = { error: { code: 'blob-not-found', message: 'This document has no image with that hash.' } };
  expect(await probe(held)).toEqual([notFound, notFound, undefined, 1, 201]);
  expect(await probe(unknown)).toEqual([notFound, notFound, undefined, 1, 201]);
});

test('holds a document to its quota, also when uploads come together', async () => {
  const images = [10, 20, 30, 40].map((red) => png({ color: [red, 0, 0] }));
  const small = await startApi({ limits: { blobBytesPerDocument: Math.floor(images[0].length * 2.5) } });
  const answers = await Promise.all(images.map((bytes) => small.upload('a', bytes)));
  expect(answers.map(({ code }) => String(code ?? 'stored')).sort()).toEqual([
    'blob-quota',
    'blob-quota',
    'stored',
    'stored',
  ]);
  expect((await small.upload('a', images[answers.findIndex(({ code }) => !code)])).status).toBe(200);
  expect((await small.upload('b', images[3])).status).toBe(201);
});
