// What a page finds when it comes back to a server that has changed.
import { cpSync, rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { createToken } from '../../../server/dist/access/index.js';
import {
  api,
  append,
  base64,
  count,
  exported,
  servedText,
  newProxy,
  newServer,
  newServerProcess,
  savedSession,
  SECRET,
} from '../../session/sessions.js';
import { temporaryFolder } from '../../support/folders.js';
import { genmoji } from '../../support/images.js';
import {
  downloadCopy,
  dropImage,
  editorOf,
  expectBanner,
  expectSafeOffline,
  expectState,
  expectStoredAndSaved,
  expectText,
  openSaved,
  sharedBrowser,
  storedData,
  typeAtEnd,
} from './pages.js';

const browser = sharedBrowser();

const imagesIn = ({ glyphs }) => Object.values(glyphs).map(({ imageContent }) => imageContent);

async function editOffline(page, proxy, text) {
  proxy.refuse();
  await typeAtEnd(page, text);
  await expectSafeOffline(page);
}

async function paste(page, text) {
  await editorOf(page).focus();
  await page.keyboard.press('Control+End');
  await editorOf(page).evaluate((editor, pasted) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData('text/plain', pasted);
    editor.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
  }, text);
}

test('a server restored from an older backup gets back text, deletions and images, once', async () => {
  const server = await newServerProcess();
  const proxy = await newProxy(server);
  const pages = [await openSaved(browser, proxy), await openSaved(browser, proxy)];
  await typeAtEnd(pages[0], 'Old!');
  await expectText(pages[1], 'Old!');
  const backup = temporaryFolder(onTestFinished);
  await server.kill();
  cpSync(server.data, backup, { recursive: true });
  await server.restart();

  const original = genmoji();
  await pages[0].keyboard.press('Backspace');
  await typeAtEnd(pages[0], ' and new');
  await dropImage(pages[0], original);
  await expectState(pages[0], 'saved');
  await expectText(pages[1], 'Old and new');
  await expectStoredAndSaved(pages[0]);
  const latest = await exported(server);

  proxy.refuse();
  await server.kill();
  rmSync(server.data, { recursive: true });
  cpSync(backup, server.data, { recursive: true });
  await server.restart();
  expect(await servedText(server)).toBe('Old!');
  proxy.restore();
  // After a reload the image can only come from IndexedDB.
  for (const page of pages) await page.reload();
  for (const page of pages) await expectState(page, 'saved');
  expect(await exported(server)).toEqual(latest);
  expect(imagesIn(latest)).toEqual([base64(original)]);
});

test('a server that lost a blob gets it again', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const page = await openSaved(browser, proxy);
  const original = genmoji();
  await dropImage(page, original);
  await expectState(page, 'saved');

  const [{ hash }] = await server.store.blobs.list('doc');
  const { seq } = await server.store.documents.info('doc');
  expect(await server.store.blobs.unlink('doc', hash, { putBefore: Date.now() + 1, seq })).toBe(true);
  proxy.cut();
  await expect.poll(async () => imagesIn(await exported(server))).toEqual([base64(original)]);
});

test('a paste and a backlog that are over the message limit go in pieces', async () => {
  const server = await newServer({ limits: { messageBytes: 2000 } });
  const proxy = await newProxy(server);
  const page = await openSaved(browser, proxy);
  const long = 'A long paste 😀 '.repeat(1000);
  await paste(page, long);
  await expect.poll(() => servedText(server)).toBe(long);
  expect(count(proxy, /^UPGRADE/)).toBe(1);

  proxy.refuse();
  const days = ['Monday', 'Tuesday', 'Wednesday', 'Thursday', 'Friday'].map((day) => `${day} `.repeat(150));
  for (const day of days) await paste(page, day);
  await expectSafeOffline(page);
  proxy.requests.length = 0;
  proxy.restore();
  await expectState(page, 'saved');
  expect(await servedText(server)).toBe(long + days.join(''));
  expect(count(proxy, /^UPGRADE/)).toBe(1);
});

test('a document over the size limit stops with a named error, and can be downloaded', async () => {
  const proxy = await newProxy(await newServer({ limits: { documentBytes: 5000 } }));
  const page = await openSaved(browser, proxy);
  const long = 'Too long. '.repeat(1000);
  await paste(page, long);
  await expectState(page, 'error');
  await expectBanner(page, /documentBytes/);
  expect((await downloadCopy(page)).string).toBe(long);
  expect(count(proxy, /^UPGRADE/)).toBe(1);
});

test('a revoked token stops the retries and keeps the work, which a new link then saves', async () => {
  const server = await newServer({ secret: SECRET });
  const proxy = await newProxy(server);
  const [token, admin] = await Promise.all(['write', 'admin'].map((role) => createToken({ secret: SECRET, role })));
  const page = await openSaved(browser, proxy, `doc#token=${token}`);
  await editOffline(page, proxy, 'My work');
  await fetch(`${server.url}/api/revocations`, {
    method: 'POST',
    headers: { authorization: `Bearer ${admin}`, 'content-type': 'application/json' },
    body: JSON.stringify({ token }),
  });

  proxy.restore();
  await expectBanner(page, /revoked/);
  proxy.requests.length = 0;
  await page.evaluate(() => dispatchEvent(new Event('online')));
  expect((await downloadCopy(page)).string).toBe('My work');
  expect(count(proxy, /^UPGRADE/)).toBe(0);

  await page.reload();
  await expectState(page, 'error');
  await expectText(page, 'My work');
  await page.goto(`${proxy.url}/d/doc#token=${admin}`);
  await expectState(page, 'saved');
  expect(await servedText(server, 'doc', admin)).toBe('My work');
});

test.for([
  { fate: 'deleted', successor: undefined, told: /was deleted\./ },
  { fate: 'deleted and made again', successor: 'Another document', told: /another now has its name/ },
])('a document $fate while I was away is not merged with mine, which I keep', async ({ successor, told }) => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const page = await openSaved(browser, proxy);
  const original = genmoji();
  await dropImage(page, original);
  await expectState(page, 'saved');
  await editOffline(page, proxy, 'Mine');
  await api(server, 'doc', { method: 'DELETE' });
  if (successor) await api(server, 'doc/content?format=text', { method: 'PUT', body: successor });

  proxy.restore();
  await page.reload();
  await expectBanner(page, told);
  await expectText(page, 'Mine');
  await page.getByRole('button', { name: 'Keep my copy as a new document' }).click();
  await page.getByRole('dialog').getByLabel('Name').fill('kept');
  await page.keyboard.press('Enter');
  await page.waitForURL('**/d/kept');
  await expectState(page, 'saved');
  const kept = await exported(server, 'kept');
  expect([kept.string, imagesIn(kept)]).toEqual(['\ufffcMine', [base64(original)]]);
  expect((await exported(server)).string).toBe(successor);

  expect((await storedData(page)).documents.map(({ key }) => key)).toEqual(['kept']);
  await page.goto(`${proxy.url}/d/doc`);
  await expectState(page, 'saved');
  await expectText(page, successor ?? '');
});

test('the version I had before a merge stays in History, also after a reload', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const page = await openSaved(browser, proxy);
  const other = await savedSession(server);
  append(other, 'Shared.');
  await expectText(page, 'Shared.');
  await editOffline(page, proxy, ' Mine.');
  other.doc.getText('text').delete(0, 'Shared'.length);
  await other.saved;

  proxy.restore();
  await expectText(page, '. Mine.');
  await expectStoredAndSaved(page);
  await page.reload();
  await page.getByRole('button', { name: 'History' }).click();
  await page.getByRole('button', { name: 'Before syncing, on this device' }).click();
  await page.getByRole('combobox', { name: 'Highlight' }).selectOption('none');
  await expect.poll(() => page.getByRole('region', { name: 'Preview' }).textContent()).toBe('Shared. Mine.');
});

test('a reload leaves one presence for each person, even if the old socket died unheard', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const observer = await savedSession(server);
  const page = await openSaved(browser, proxy);
  const others = () => [...observer.awareness.getStates().keys()].filter((client) => client !== observer.doc.clientID);
  await expect.poll(others).toHaveLength(1);

  for (const fault of [() => {}, proxy.strand]) {
    const [old] = others();
    fault();
    await page.reload();
    await expect.poll(() => others().some((client) => client !== old)).toBe(true);
    // By the time that the new one is there, the old one has gone.
    expect(others()).toHaveLength(1);
  }
});
