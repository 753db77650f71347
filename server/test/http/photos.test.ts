import { importText } from '@glyphsync/protocol/formats';
import { hashGlyph } from '@glyphsync/protocol/glyph';
import { afterAll, expect, test } from 'vitest';
import { png } from '../../../test/support/images.js';
import {
  copyOf,
  heicPhoto,
  jpegPhoto,
  MEGAPIXELS_24,
  MEGAPIXELS_48,
  PLACE,
  UPRIGHT_COPY,
} from '../../../test/support/photos.js';
import { look } from '../glyphs/pixels.ts';
import { startServer } from '../../../test/support/server.js';

const server = await startServer();
afterAll(() => server.close());

const put = (path, body) => fetch(`${server.url}/api/docs/${path}`, { method: 'PUT', body });

async function imported(name, file) {
  const { warnings } = await (await put(`${name}/content`, file)).json();
  const exported = await fetch(`${server.url}/api/docs/${name}/export?format=json`);
  const { text } = await importText(new Uint8Array(await exported.arrayBuffer()));
  return { codes: warnings.map(({ code }) => code), text, stored: [...text.glyphs.values()][0].imageContent };
}

test.each([
  ['jpeg', () => jpegPhoto(MEGAPIXELS_48)],
  ['heic', () => heicPhoto(MEGAPIXELS_48)],
])('a 48 megapixel %s is stored smaller, upright and without its location', async (name, take) => {
  const photo = await take();
  expect(Buffer.from(photo).includes(PLACE)).toBe(true);
  const { codes, stored } = await imported(name, photo);
  expect([codes, await copyOf(stored)]).toEqual([['picture-scaled'], UPRIGHT_COPY]);
});

test('a photo inside a page keeps the size that the page gives it', async () => {
  const data = Buffer.from(await jpegPhoto(MEGAPIXELS_24)).toString('base64');
  const { text, stored } = await imported('page', `<p>Desk<img width=300 src="data:image/jpeg;base64,${data}">`);
  expect([text.attributesAt(4), await copyOf(stored)]).toMatchObject([{ width: 225, height: 300 }, UPRIGHT_COPY]);
});

test('a photo of few pixels but over 5 MiB is scaled too', async () => {
  const { stored } = await imported(
    'heavy',
    Buffer.concat([await jpegPhoto({ width: 400, height: 300 }), Buffer.alloc(6 * 2 ** 20)]),
  );
  expect(await copyOf(stored)).toEqual({ ...UPRIGHT_COPY, width: 225, height: 300 });
});

test('a wide picture keeps its transparency', async () => {
  const { format, width, at } = await look((await imported('wide', png({ width: 5000, height: 50 }))).stored);
  expect([format, width, at(0, 0), at(0.5, 0.5)]).toEqual(['png', 4096, 'clear', 'blue']);
});

test('the blob route keeps its limits', async () => {
  const photo = heicPhoto(MEGAPIXELS_24);
  await put('blobs/content?format=text', 'a');
  expect(await (await put(`blobs/blobs/${hashGlyph(photo)}`, photo)).json()).toMatchObject({
    error: { code: 'too-many-pixels' },
  });
});
