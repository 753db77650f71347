import { expect, onTestFinished, test } from 'vitest';
import {
  api,
  append,
  appendGlyph,
  base64,
  exported,
  servedText,
  newProxy,
  newServer,
  savedSession,
} from '../../session/sessions.js';
import { launchProfile } from '../../support/browser.js';
import { temporaryFolder } from '../../support/folders.js';
import { genmoji } from '../../support/images.js';
import {
  appIsCached,
  downloadJson,
  dropImage,
  expectBlueDisc,
  expectSafeOffline,
  expectState,
  expectStoredAndSaved,
  expectText,
  openSaved,
  openTab,
  sharedBrowser,
  storedData,
  typeAtEnd,
} from './pages.js';

const browser = sharedBrowser();

const waiting = (page) => page.getByRole('listitem').filter({ hasText: 'Waiting to upload' }).getByRole('link');

test('with the server down a person works on, quits, and all of it uploads from the list on a later visit', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const author = await savedSession(server, { name: 'seen' });
  await appendGlyph(author, genmoji({ description: 'theirs' }));
  append(author, 'Seen before');
  await author.saved;
  const folder = temporaryFolder(onTestFinished);
  const mine = genmoji({ description: 'mine' });

  let profile = await launchProfile(folder);
  onTestFinished(() => profile.close());
  const page = await openSaved(profile, proxy, 'seen');
  await expectBlueDisc(page, 'theirs');
  await appIsCached(page);
  await (await profile.context.newCDPSession(page)).send('Network.clearBrowserCache');
  proxy.refuse();

  await page.reload();
  await expectText(page, 'Seen before');
  await expectBlueDisc(page, 'theirs');
  await typeAtEnd(page, ', edited');
  await expectSafeOffline(page);

  await page.goto(proxy.url);
  await page.getByLabel('Name').fill('new');
  await page.getByRole('button', { name: 'New document' }).click();
  await typeAtEnd(page, 'Made offline');
  await dropImage(page, mine);
  await expectBlueDisc(page, 'mine');
  await expectSafeOffline(page);

  await page.getByRole('button', { name: 'Document menu' }).click();
  await page.getByRole('menuitem', { name: 'Export' }).click();
  const copy = await downloadJson(page);
  expect(copy.string.replace('\ufffc', '')).toBe('Made offline');
  expect(Object.values(copy.glyphs)).toMatchObject([{ imageContent: base64(mine) }]);
  await profile.close();

  profile = await launchProfile(folder);
  const list = await profile.open(proxy.url);
  await expect
    .poll(async () => (await waiting(list).allTextContents()).sort())
    .toEqual(['Made offline new', 'Seen before, edited seen']);
  proxy.restore();
  await expect.poll(() => waiting(list).count()).toBe(0);
  expect(await servedText(server, 'seen')).toBe('\ufffcSeen before, edited');
  expect(await exported(server, 'new')).toEqual(copy);
});

test('two tabs agree offline, and one uploads the work of the other after it closes', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const first = await openSaved(browser, proxy, 'doc', {});
  await appIsCached(first);
  const second = await openTab(first.context(), `${proxy.url}/d/doc`);
  await expectState(second, 'saved');
  proxy.refuse();

  await typeAtEnd(first, 'One');
  await expectText(second, 'One');
  await typeAtEnd(second, ' two');
  await expectText(first, 'One two');
  const original = genmoji({ description: 'a blue disc' });
  await dropImage(first, original);
  await expectBlueDisc(second, 'a blue disc');
  await first.close();

  proxy.restore();
  await expectState(second, 'saved');
  const { string, glyphs } = await exported(server);
  expect(string.replace('\ufffc', '')).toBe('One two');
  expect(Object.values(glyphs)).toMatchObject([{ imageContent: base64(original) }]);
  await expectStoredAndSaved(second);
});

test('a new release replaces the cached one, and pending work is still there', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const page = await openSaved(browser, proxy, 'doc', {});
  await appIsCached(page);
  proxy.refuse();
  await typeAtEnd(page, 'Pending');
  await expectSafeOffline(page);

  const [html, worker] = await Promise.all(
    ['/d/doc', '/service-worker.js'].map(async (path) => (await fetch(server.url + path)).text()),
  );
  for (const release of ['second', 'third']) {
    proxy.restore();
    proxy.blockUpgrades();
    proxy.answer(/^GET \/d\/(doc)?$/, {
      status: 200,
      headers: { 'content-type': 'text/html' },
      body: html.replace('<html', `<html data-release="${release}"`),
    });
    proxy.answer(/^GET \/service-worker.js/, {
      status: 200,
      headers: { 'content-type': 'text/javascript' },
      body: worker.replace(/"id":"\w+"/, `"id":"${release}"`),
    });
    await page.evaluate(async () => {
      const takenOver = new Promise((resolve) => (navigator.serviceWorker.oncontrollerchange = resolve));
      await (await navigator.serviceWorker.ready).update();
      await takenOver;
    });
  }
  await expect.poll(() => page.evaluate(() => caches.keys())).toEqual(['glyphsync-app-second', 'glyphsync-app-third']);

  proxy.refuse();
  await page.reload();
  expect(await page.locator('html').getAttribute('data-release')).toBe('third');
  await expectText(page, 'Pending');
  proxy.restore();
  await expectState(page, 'saved');
  expect(await servedText(server)).toBe('Pending');
});

test('the page opens from its cache behind a gateway whose server is down, and on a stalled link', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  await api(server, 'doc/content?format=text', { method: 'PUT', body: 'Cached' });
  const page = await openSaved(browser, proxy, 'doc', {});
  await appIsCached(page);

  for (const fault of [() => proxy.answer(/^GET/, { status: 502 }), () => proxy.stall()]) {
    proxy.restore();
    proxy.blockUpgrades();
    fault();
    await page.reload();
    await expectText(page, 'Cached');
    await expectState(page, 'offline');
  }
});

test('reloading the page without editing writes nothing', async () => {
  const page = await openSaved(browser, await newServer());
  await typeAtEnd(page, 'Text');
  await dropImage(page, genmoji({ description: 'a blue disc' }));
  await expectBlueDisc(page, 'a blue disc');
  await expectState(page, 'saved');
  await expectStoredAndSaved(page);
  const before = await storedData(page);
  for (let reloads = 0; reloads < 3; reloads++) {
    await page.reload();
    await expectState(page, 'saved');
  }
  await expectBlueDisc(page, 'a blue disc');
  expect(await storedData(page)).toEqual(before);
});
