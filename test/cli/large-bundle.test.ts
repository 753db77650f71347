import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDoc, replaceText } from '@glyphsync/protocol/document';
import { hashGlyph } from '@glyphsync/protocol/glyph';
import { TextWriter } from '@glyphsync/protocol/text';
import { afterAll, beforeAll, expect, test } from 'vitest';
import * as Y from 'yjs';
import { docPath, startApi } from '../../server/test/http/api.ts';
import { glyphsync } from '../support/command.js';
import { temporaryFolder } from '../support/folders.js';
import { heavyPng } from '../support/images.js';

const images = Array.from({ length: 12 }, (_, seed) => heavyPng(4.5 * 2 ** 20, seed));
const hashes = images.map(hashGlyph).sort();
const cleanups = [];
const folder = temporaryFolder((removal) => cleanups.push(removal));
const file = join(folder, 'album.zip');
let api;

beforeAll(async () => {
  api = await startApi({}, (close) => cleanups.push(close));
  const [doc, writer] = [createDoc(), new TextWriter().text('Album')];
  for (const hash of hashes) writer.glyph(hash, { contentType: 'image/png', contentDescription: 'a disc' });
  replaceText(doc, writer.finish());
  await api.store.documents.append([{ name: 'album', generation: 0, update: Y.encodeStateAsUpdate(doc) }]);
  await api.store.blobs.put(
    'album',
    images.map((bytes) => ({ hash: hashGlyph(bytes), contentType: 'image/png', bytes })),
  );
  await glyphsync(['export', 'album', '--format', 'bundle', '--out', file, '--url', api.url]);
});
afterAll(() => Promise.all(cleanups.map((cleanup) => cleanup())));

test.each(['--url', '--data'])('a bundle past the limit on files comes back in through %s', async (flag) => {
  expect(statSync(file).size).toBeGreaterThan(54 * 2 ** 20);
  const place = flag === '--url' ? api.url : api.data;
  expect(await glyphsync(['import', file, '--doc', `by${flag}`, flag, place])).toMatchObject({ status: 0, stderr: '' });
  expect(await api.string(`by${flag}`, '&images=false')).toBe(`Album${'\ufffc'.repeat(12)}`);
  expect((await api.store.blobs.list(`by${flag}`)).map(({ hash }) => hash)).toEqual(hashes);
});

test('one that is damaged, cut off or over the quota stores nothing', async () => {
  const small = await startApi({ limits: { blobBytesPerDocument: 20 * 2 ** 20 } });
  const bytes = readFileSync(file);
  const put = (server, body) => server.send('PUT', docPath('copy', '/content'), body);
  expect((await put(small, bytes)).code).toBe('blob-quota');
  expect((await put(api, bytes.subarray(0, -100))).code).toBe('malformed');
  bytes[bytes.length - 2 ** 20] ^= 1;
  writeFileSync(join(folder, 'damaged.zip'), bytes);
  const { stderr } = await glyphsync(['import', join(folder, 'damaged.zip'), '--doc', 'copy', '--url', api.url]);
  expect(stderr).toContain('a file in the zip is damaged (blobs/');
  for (const { store } of [small, api]) {
    expect([await store.documents.info('copy'), await store.blobs.list('copy')]).toEqual([undefined, []]);
  }
});
