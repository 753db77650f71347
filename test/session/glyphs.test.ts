import { editText } from '@glyphsync/protocol/document';
import { inspectImage } from '@glyphsync/protocol/glyph';
import { expect, test } from 'vitest';
import { genmoji, png, SVG } from '../support/images.js';
import {
  append,
  appendGlyph,
  base64,
  count,
  exported,
  servedText,
  newProxy,
  newServer,
  savedSession,
} from './sessions.js';

/** What a watcher was last told. */
function watched(session, hash, size = 32) {
  const seen = {};
  session.glyphs.watch(hash, size, (image) => Object.assign(seen, image));
  return seen;
}

const bytesAt = async (url) => new Uint8Array(await (await fetch(url)).arrayBuffer());

test('a Genmoji is a placeholder until its bytes are stored, then one download serves every watcher', async () => {
  const server = await newServer();
  const [up, down] = [await newProxy(server), await newProxy(server)];
  const [author, viewer] = [await savedSession(up), await savedSession(down)];
  const original = genmoji({ description: 'a blue disc' });
  up.answer(/^PUT/, { status: 503 });
  const hash = await appendGlyph(author, original);

  const watchers = [16, 32, 200].map((size) => watched(viewer, hash, size));
  await expect.poll(() => count(up, /^PUT/)).toBeGreaterThan(1);
  await expect.poll(() => watchers[0]).toMatchObject({ url: undefined, record: { contentDescription: 'a blue disc' } });
  expect(author.status).toMatchObject({ state: 'saving', pending: true });

  up.restore();
  await author.saved;
  expect((await exported(server)).glyphs[hash].imageContent).toBe(base64(original));
  await expect.poll(() => watchers[0].url).toBeDefined();
  expect(inspectImage(await bytesAt(watchers[0].url))).toMatchObject({ contentType: 'image/png', width: 160 });
  expect([...watchers, watched(viewer, hash)].map(({ url }) => url)).toEqual(Array(4).fill(watchers[0].url));
  // One miss, and one download: nothing polled in between.
  expect(count(down, /^GET .*blobs/)).toBe(2);

  expect(viewer.glyphs.peek(hash).imageContent).toBeUndefined();
  expect(base64(await viewer.glyphs.load(hash))).toBe(base64(original));
  expect(base64(viewer.glyphs.peek(hash).imageContent)).toBe(base64(original));
});

test('a small PNG is downloaded once for showing and copying, and a portal’s page is not taken for it', async () => {
  const server = await newServer();
  const author = await savedSession(server);
  const hash = await appendGlyph(author, png());
  await author.saved;

  const proxy = await newProxy(server);
  proxy.answer(/^GET .*blobs/, { status: 200, body: '<h1>Sign in to this network</h1>', times: 1 });
  const viewer = await savedSession(proxy);
  const seen = watched(viewer, hash);
  await expect.poll(() => seen.url).toBeDefined();
  expect(base64(await bytesAt(seen.url))).toBe(base64(png()));
  expect(base64(await viewer.glyphs.load(hash))).toBe(base64(png()));
  expect(count(proxy, /^GET .*blobs/)).toBe(2);
});

test('bytes that arrived while a viewer was away appear when it returns', async () => {
  const server = await newServer();
  const [up, down] = [await newProxy(server), await newProxy(server)];
  const [author, viewer] = [await savedSession(up), await savedSession(down)];
  down.refuse();
  const hash = await appendGlyph(author, png());
  const seen = watched(viewer, hash);
  await author.saved;
  down.restore();
  await expect.poll(() => seen.url).toBeDefined();
  expect(inspectImage(await bytesAt(seen.url))).toMatchObject({ contentType: 'image/png', width: 48, height: 32 });
});

test('an image that the server refuses is an error for as long as it is in the text', async () => {
  const server = await newServer({ limits: { blobBytesPerDocument: 10 } });
  const proxy = await newProxy(server);
  const session = await savedSession(proxy);
  await appendGlyph(session, png(), { contentDescription: 'disc' });
  await expect(session.saved).rejects.toMatchObject({
    code: 'glyph-refused',
    message: expect.stringContaining('“disc” was not saved'),
  });

  append(session, 'text goes on');
  await expect.poll(() => servedText(server)).toBe('\ufffctext goes on');
  editText(session.doc, [{ type: 'delete', from: 0, to: 1 }]);
  await session.saved;
  expect(count(proxy, /^PUT/)).toBe(1);
});

test('a file that is no image is refused before anything is written', async () => {
  const session = await savedSession(await newServer());
  await expect(session.glyphs.add(SVG)).rejects.toThrow('SVG');
  expect(session.status.state).toBe('saved');
  expect(session.doc.getMap('glyphs').size).toBe(0);
});

test('adding an image again keeps the description and shortcode that it was given', async () => {
  const session = await savedSession(await newServer());
  const hash = await session.glyphs.add(png(), { contentDescription: 'my disc', shortcode: 'disc' });
  await session.glyphs.add(png(), { fileName: 'IMG_1.png' });
  expect(session.glyphs.peek(hash)).toMatchObject({ contentDescription: 'my disc', shortcode: 'disc' });
});

test('with no server, a copy uses the rendition of a Genmoji whose original was never here', async () => {
  const server = await newServer();
  const author = await savedSession(server);
  const hash = await appendGlyph(author, genmoji({ description: 'a blue disc' }));
  await author.saved;
  const proxy = await newProxy(server);
  const viewer = await savedSession(proxy);
  const seen = watched(viewer, hash);
  await expect.poll(() => seen.url).toBeDefined();

  proxy.refuse();
  const [glyph] = (await viewer.localCopy()).glyphs.values();
  expect(glyph).toMatchObject({ contentDescription: 'a blue disc', contentType: 'image/png' });
  expect(base64(glyph.imageContent)).toBe(base64(await bytesAt(seen.url)));
});

test.each([
  ['a redirect to its page', { status: 303, headers: { location: '/healthz' } }],
  ['its page', { status: 200, body: '<h1>Sign in</h1>' }],
  ['an error of its own', { status: 405, body: '<h1>Not allowed</h1>' }],
])('an image is not saved while a sign-in proxy answers with %s', async (_, answer) => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const session = await savedSession(proxy);
  proxy.answer(/^PUT/, answer);
  const hash = await appendGlyph(session, png());
  await expect.poll(() => count(proxy, /^PUT/)).toBeGreaterThan(1);
  expect(session.status).toMatchObject({ state: 'saving', pending: true });
  proxy.restore();
  await session.saved;
  expect(await server.store.blobs.missing('doc', [hash])).toEqual([]);
});
