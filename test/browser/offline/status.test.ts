import { expect, test } from 'vitest';
import {
  api,
  base64,
  count,
  exported,
  servedText,
  newProxy,
  newServer,
  newServerProcess,
} from '../../session/sessions.js';
import { genmoji } from '../../support/images.js';
import {
  dropImage,
  editorOf,
  expectBanner,
  expectBlueDisc,
  expectSafeOffline,
  expectState,
  expectText,
  indicatorOf,
  NO_WORKER,
  openSaved,
  openTab,
  sharedBrowser,
  stateOf,
  typeAtEnd,
} from './pages.js';

const browser = sharedBrowser();

test('typing or deleting on a stalled link is not saved, and once it is saved it survives kill -9', async () => {
  const server = await newServerProcess();
  const proxy = await newProxy(server);
  const page = await openSaved(browser, proxy);

  for (const [edit, result] of [
    [() => typeAtEnd(page, 'Hello!'), 'Hello!'],
    [() => page.keyboard.press('Backspace'), 'Hello'],
  ]) {
    proxy.stall();
    await edit();
    await expectText(page, result);
    expect(await stateOf(page)).not.toBe('saved');
    proxy.restore();
    await expectState(page, 'saved');

    // The page is kept away, so that it cannot send again what the server lost.
    const killed = server.kill();
    proxy.refuse();
    await killed.then(server.restart);
    expect(await servedText(server)).toBe(result);
    proxy.restore();
    await page.evaluate(() => dispatchEvent(new Event('online')));
    await expectState(page, 'saved');
  }
});

test('a glyph inserted offline follows its text after the tab is closed and the first uploads fail', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const other = await openSaved(browser, server);
  const first = await openSaved(browser, proxy);
  const original = genmoji({ description: 'a blue disc' });
  proxy.refuse();
  await dropImage(first, original);
  await expectSafeOffline(first);
  await first.close();

  proxy.restore();
  proxy.answer(/^PUT .*blobs/, { status: 500 });
  const second = await openTab(first.context(), `${proxy.url}/d/doc`);
  await editorOf(other).locator('span[role=img][aria-label="a blue disc"]').waitFor();
  await expect.poll(() => count(proxy, /^PUT/)).toBeGreaterThan(1);
  expect(await stateOf(second)).toBe('saving');
  expect(await editorOf(other).locator('img[alt="a blue disc"]').count()).toBe(0);

  proxy.restore();
  await expectState(second, 'saved');
  expect(Object.values((await exported(server)).glyphs)).toMatchObject([{ imageContent: base64(original) }]);
  await expectBlueDisc(other, 'a blue disc');
});

test('behind a proxy that refuses WebSockets the page says so, shows no empty document, and uploads later', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  await api(server, 'unseen/content?format=text', { method: 'PUT', body: 'Not empty' });
  const page = await openSaved(browser, proxy);
  proxy.blockUpgrades();
  proxy.cut();
  await typeAtEnd(page, 'Typed behind a proxy');
  await expectBanner(page, /blocking WebSocket/);
  await expectSafeOffline(page);

  const unseen = await openTab(page.context(), `${proxy.url}/d/unseen`);
  await expectBanner(unseen, /blocking WebSocket/);
  expect(await editorOf(unseen).count()).toBe(0);
  expect(await unseen.getByRole('main').textContent()).toContain('not on this device');

  proxy.restore();
  await expectText(unseen, 'Not empty');
  await expectState(page, 'saved');
  expect(await servedText(server)).toBe('Typed behind a proxy');
});

/** Whether closing the page asks first. It stays open if it does. */
function asksBeforeLeaving(page) {
  return new Promise((resolve, reject) => {
    page.once('dialog', (dialog) => dialog.dismiss().then(() => resolve(dialog.type() === 'beforeunload'), reject));
    page.once('close', () => resolve(false));
    page.close({ runBeforeUnload: true }).catch(reject);
  });
}

test('leaving does not ask when the work is safe on the device', async () => {
  const proxy = await newProxy(await newServer());
  const page = await openSaved(browser, proxy);
  proxy.refuse();
  await typeAtEnd(page, 'Safe');
  await expectSafeOffline(page);
  expect(await asksBeforeLeaving(page)).toBe(false);
});

const STORAGE_FAULTS = {
  'is refused': {
    warning: /not being kept on this device: No storage here/,
    cause: (page) =>
      page.addInitScript(() => {
        indexedDB.open = () => {
          throw new DOMException('No storage here.', 'SecurityError');
        };
      }),
  },
  'is full': {
    warning: /out of space/,
    async cause(page, origin) {
      const devtools = await page.context().newCDPSession(page);
      await devtools.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 1 });
    },
  },
  'belongs to a newer release': {
    warning: /newer release/,
    async cause(page, origin) {
      await page.route('**/blank', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
      await page.goto(`${origin}/blank`);
      const upgrade = (name) => new Promise((resolve) => (indexedDB.open(name, 2).onsuccess = () => resolve()));
      await page.evaluate(upgrade, `glyphsync ${origin}`);
    },
  },
};

test.for(Object.keys(STORAGE_FAULTS))('when IndexedDB %s the page warns, claims nothing and syncs', async (fault) => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const page = await browser.open(undefined, NO_WORKER);
  await STORAGE_FAULTS[fault].cause(page, proxy.url);
  await page.goto(`${proxy.url}/d/doc`);
  await typeAtEnd(page, 'Online');
  await expectBanner(page, STORAGE_FAULTS[fault].warning);
  await expectState(page, 'saved');
  expect(await servedText(server)).toBe('Online');

  proxy.refuse();
  await typeAtEnd(page, ', offline');
  await expect.poll(() => indicatorOf(page).textContent()).toMatch(/^Offline, not saved/i);
  expect(await asksBeforeLeaving(page)).toBe(true);
  proxy.restore();
  await expectState(page, 'saved');
  expect(await servedText(server)).toBe('Online, offline');
  expect(await asksBeforeLeaving(page)).toBe(false);
});

test('when IndexedDB works again, it catches up with what it missed', async () => {
  const server = await newServer();
  const proxy = await newProxy(server);
  const page = await openSaved(browser, proxy);
  proxy.blockUpgrades();
  proxy.cut();
  await page.evaluate(() => {
    const put = Object.getOwnPropertyDescriptor(IDBObjectStore.prototype, 'put');
    IDBObjectStore.prototype.put = () => {
      throw new DOMException('Full.', 'QuotaExceededError');
    };
    window.makeRoom = () => void Object.defineProperty(IDBObjectStore.prototype, 'put', put);
  });
  await typeAtEnd(page, 'Missed');
  await expectBanner(page, /out of space/);
  await page.evaluate(() => window.makeRoom());
  await typeAtEnd(page, ', then kept');
  await expectSafeOffline(page);
  await page.reload();
  await expectText(page, 'Missed, then kept');
});
