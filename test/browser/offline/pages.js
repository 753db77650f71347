// Drives the real page for the offline tests.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { FORMATS } from '@glyphsync/protocol/formats';
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from 'vitest';
import { dropFile, launchBrowser, pixelsOf } from '../../support/browser.js';
import { temporaryFolder } from '../../support/folders.js';
import { editorOf } from '../page/driver.js';

export { editorOf };

/** One browser for a test file. Its members are there once the tests start. */
export function sharedBrowser() {
  const browser = {};
  beforeAll(async () => void Object.assign(browser, await launchBrowser()));
  afterEach(() => browser.closePages());
  afterAll(() => browser.close());
  return browser;
}

/** For tests that never reload offline, which need not wait for the app to be cached. */
export const NO_WORKER = { serviceWorkers: 'block' };

export const indicatorOf = (page) => page.locator('[data-save-state]');
export const stateOf = (page) => indicatorOf(page).getAttribute('data-save-state');

export const expectState = (page, state) => expect.poll(() => stateOf(page)).toBe(state);
export const expectText = (page, text) => expect.poll(() => editorOf(page).textContent()).toBe(text);
export const expectBanner = (page, text) => expect.poll(() => page.locator('.banners').textContent()).toMatch(text);

export async function expectSafeOffline(page) {
  await expect.poll(() => indicatorOf(page).textContent()).toBe('Offline, saved on this device');
}

export async function openSaved(device, { url }, name = 'doc', options = NO_WORKER) {
  const page = await device.open(`${url}/d/${name}`, options);
  await expectState(page, 'saved');
  return page;
}

export async function openTab(context, url) {
  const page = await context.newPage();
  await page.goto(url);
  return page;
}

export async function typeAtEnd(page, text) {
  await editorOf(page).focus();
  await page.keyboard.press('Control+End');
  await page.keyboard.type(text);
}

export async function dropImage(page, bytes, fileName = 'glyph.heic') {
  const path = join(temporaryFolder(onTestFinished), fileName);
  writeFileSync(path, bytes);
  const glyphs = editorOf(page).locator('.glyphsync-glyph');
  const before = await glyphs.count();
  await dropFile(editorOf(page), path);
  await expect.poll(() => glyphs.count()).toBe(before + 1);
}

/** The image is on the screen: blue in the middle, and the white page at its corner. */
export async function expectBlueDisc(page, description) {
  const image = editorOf(page).locator(`img[alt="${description}"]`);
  await image.evaluate((element) => element.decode());
  const [[red, , blue], corner] = await pixelsOf(image, [
    [0.5, 0.5],
    [0.08, 0.08],
  ]);
  expect(blue - red).toBeGreaterThan(100);
  expect(Math.min(...corner)).toBeGreaterThan(200);
}

export const appIsCached = (page) => page.waitForFunction(() => navigator.serviceWorker.controller);

export async function downloadCopy(page) {
  await page.getByRole('button', { name: 'Download a copy' }).click();
  return downloadJson(page);
}

/** From an open menu of formats. */
export async function downloadJson(page) {
  const item = page.getByRole('menuitem', { name: FORMATS.find(({ name }) => name === 'json').label });
  const [download] = await Promise.all([page.waitForEvent('download'), item.click()]);
  return JSON.parse(readFileSync(await download.path(), 'utf8'));
}

/** Every key and value in the origin's IndexedDB, with bytes given as their length. */
export function storedData(page) {
  return page.evaluate(async () => {
    const resultOf = (request) => new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const contents = {};
    for (const { name } of await indexedDB.databases()) {
      const database = await resultOf(indexedDB.open(name));
      for (const table of database.objectStoreNames) {
        const store = database.transaction(table).objectStore(table);
        const [keys, values] = await Promise.all([resultOf(store.getAllKeys()), resultOf(store.getAll())]);
        contents[table] = keys.map((key, index) => ({ key, value: values[index] }));
      }
      database.close();
    }
    return JSON.parse(JSON.stringify(contents, (_, value) => (value instanceof Uint8Array ? value.length : value)));
  });
}

/** The device has caught up with the screen, and holds nothing that waits for the server. */
export async function expectStoredAndSaved(page) {
  const isSettled = ({ value }) => value.loaded && value.unsavedSince === undefined && value.outbox.length === 0;
  await expect.poll(async () => (await storedData(page)).documents.map(isSettled)).not.toContain(false);
}
