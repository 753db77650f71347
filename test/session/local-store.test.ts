// The log that tabs share, on an IndexedDB in memory. Storage is named after the address, so each proxy is a device.
import 'fake-indexeddb/auto';
import { hashGlyph } from '@glyphsync/protocol/glyph';
import { openDB } from 'idb';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createToken } from '../../server/dist/access/index.js';
import { LocalStore, uploadInBackground } from '../../client/dist/session/index.js';
import { png } from '../support/images.js';
import {
  api,
  append,
  appendGlyph,
  base64,
  count,
  exported,
  servedText,
  newProxy,
  newServer,
  newSession,
  savedSession,
  SECRET,
  textOf,
} from './sessions.js';

const stored = (session) => expect.poll(() => session.status.safeOnDevice).toBe(true);
const listOf = ({ url }) => new LocalStore(url).list();

async function offlineDevice(server) {
  const proxy = await newProxy(server);
  proxy.refuse();
  return proxy;
}

async function leaveWork(device, name, text) {
  const session = newSession(device, { name, create: true });
  append(session, text);
  await stored(session);
  session.destroy();
}

test('two tabs that type through several compactions lose nothing, and the log stays short', async () => {
  const device = await offlineDevice(await newServer());
  const tabs = [newSession(device, { create: true }), newSession(device, { create: true })];
  for (let round = 0; round < 12; round++) {
    for (let key = 0; key < 70; key++) tabs.forEach((tab, index) => tab.doc.getText('text').insert(0, 'ab'[index]));
    await Promise.all(tabs.map(stored));
  }
  await expect.poll(() => tabs.map((tab) => textOf(tab).length)).toEqual([1680, 1680]);
  const reopened = newSession(device);
  await reopened.loaded;
  expect(textOf(reopened).split('').sort().join('')).toBe('a'.repeat(840) + 'b'.repeat(840));
  expect(reopened.status.pending).toBe(true);
  const rows = await (await openDB(`glyphsync ${device.url}`)).getAll('log');
  expect(rows.flat().length).toBeLessThan(700);
});

test('a tab that still holds a discarded copy cannot mix it into the document that took its name', async () => {
  const server = await newServer();
  const device = await newProxy(server);
  const [stale, discarding] = [await savedSession(device), await savedSession(device)];
  append(stale, 'Old');
  await stale.saved;
  await api(server, 'doc', { method: 'DELETE' });
  await api(server, 'doc/content?format=text', { method: 'PUT', body: 'New' });
  await expect.poll(() => stale.status.state).toBe('error');
  await discarding.discard();

  const fresh = await savedSession(device);
  append(stale, ' and older');
  await expect.poll(() => stale.status.storageProblem?.message).toContain('removed or replaced');
  append(fresh, '!');
  await fresh.saved;
  const reopened = await savedSession(device);
  expect([textOf(stale), textOf(reopened), await servedText(server)]).toEqual(['Old and older', 'New!', 'New!']);
});

test('a reader’s tab neither uploads nor writes off the work of a writer’s', async () => {
  const server = await newServer({ secret: SECRET });
  const device = await offlineDevice(server);
  await leaveWork(device, 'doc', 'Unsaved');
  device.restore();
  const reader = newSession(device, { token: await createToken({ secret: SECRET, role: 'read' }) });
  await expect(reader.saved).rejects.toMatchObject({ code: 'read-only' });
  await expect.poll(() => listOf(device)).toMatchObject([{ pending: true, problem: { code: 'read-only' } }]);

  const token = await createToken({ secret: SECRET, role: 'write' });
  await savedSession(device, { token });
  expect(await servedText(server, 'doc', token)).toBe('Unsaved');
  await expect.poll(() => reader.status.state).toBe('saved');
  await expect.poll(() => listOf(device)).toMatchObject([{ pending: false, problem: undefined }]);
});

test('a view-only link stays view-only offline, and does not bind another token on the device', async () => {
  const server = await newServer({ secret: SECRET });
  const device = await newProxy(server);
  const tokens = await Promise.all(['read', 'write'].map((role) => createToken({ secret: SECRET, role })));
  await savedSession(device, { token: tokens[0] });
  await expect.poll(() => listOf(device)).toHaveLength(1);

  device.refuse();
  const sessions = tokens.map((token) => newSession(device, { token: () => token }));
  await expect.poll(() => sessions.map(({ status }) => status.state)).toEqual(['offline', 'offline']);
  expect(sessions.map(({ status }) => status.editable)).toEqual([false, true]);
});

test('background upload gets past a document that was deleted, and leaves it pending with the reason', async () => {
  const server = await newServer();
  const device = await newProxy(server);
  const doomed = await savedSession(device, { name: 'a doomed one' });
  device.refuse();
  await appendGlyph(doomed, png());
  await stored(doomed);
  doomed.destroy();
  await api(server, 'a%20doomed%20one', { method: 'DELETE' });
  const names = ['b', 'c', 'd', 'e', 'f'];
  for (const name of names) await leaveWork(device, name, `Text of ${name}`);
  await new LocalStore(device.url).create('left empty');

  device.restore();
  onTestFinished(uploadInBackground({ url: device.url }));
  await expect
    .poll(async () => (await listOf(device)).filter(({ pending }) => pending))
    .toMatchObject([{ name: 'a doomed one', problem: { code: 'deleted' } }]);
  for (const name of names) expect(await servedText(server, name)).toBe(`Text of ${name}`);
  expect((await api(server, 'left%20empty')).status).toBe(200);
  expect([await exported(server, 'a doomed one'), count(device, /^PUT/)]).toEqual([{ status: 404 }, 0]);
});

test('many short separations do not push out the version from a long one', async () => {
  const server = await newServer();
  const device = await newProxy(server);
  const [mine, theirs] = [await savedSession(device), await savedSession(server, { local: false })];
  async function separate(text, whileApart = () => {}) {
    await expect.poll(() => listOf(device)).toMatchObject([{ pending: false }]);
    device.refuse();
    append(mine, text);
    append(theirs, '.');
    await Promise.all([stored(mine), theirs.saved]);
    whileApart();
    device.restore();
    mine.reconnect();
    await mine.saved;
  }

  vi.useFakeTimers({ toFake: ['Date'], shouldAdvanceTime: true });
  onTestFinished(() => void vi.useRealTimers());
  await separate('A week of work', () => vi.setSystemTime(Date.now() + 7 * 86_400_000));
  for (let blip = 0; blip < 12; blip++) await separate('x');
  const versions = await mine.localVersions();
  expect(versions).toHaveLength(10);
  expect(versions.at(-1).text.string).toBe('A week of work');
});

/** A database as format version 1 lays it out. Every later release must upload what it holds. */
async function writeVersion1(device, rows, image) {
  const database = await openDB(`glyphsync ${device.url}`, 1, {
    upgrade(created) {
      created.createObjectStore('documents', { keyPath: 'name' });
      for (const table of ['log', 'images', 'versions']) created.createObjectStore(table);
    },
  });
  const times = { unsavedSince: 1, updatedAt: 1 };
  const sizes = { head: rows.length, updateCount: rows.length };
  await database.put('documents', { name: 'doc', copyId: 'a', loaded: true, outbox: [image.hash], ...times, ...sizes });
  for (const [index, row] of rows.entries()) await database.put('log', [row], ['doc', index + 1]);
  await database.put('images', { bytes: image.bytes, contentType: 'image/png' }, ['doc', image.hash, 0]);
  database.close();
}

test('a version 1 store opens and uploads, even with a damaged row', async () => {
  const server = await newServer();
  const device = await newProxy(server);
  const image = { bytes: png(), hash: hashGlyph(png()) };
  // Client 1 writes "Hi" in the root "text".
  const hi = Uint8Array.of(1, 1, 1, 0, 4, 1, 4, ...Buffer.from('text'), 2, ...Buffer.from('Hi'), 0);
  await writeVersion1(device, [hi.slice(0, 5), hi], image);

  const session = newSession(device);
  await session.loaded;
  expect(session.status).toMatchObject({
    pending: true,
    storageProblem: { message: expect.stringContaining('damaged') },
  });
  await session.saved;
  expect(await servedText(server)).toBe('Hi');
  const blob = await api(server, `doc/blobs/${image.hash}`);
  expect(base64(await blob.arrayBuffer())).toBe(base64(image.bytes));
});
