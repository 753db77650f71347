// What the page's suites share: one browser and one server for a file, and ways to read what the server holds.
import { readFileSync } from 'node:fs';
import { exportText, formatNamed, importText } from '@glyphsync/protocol/formats';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchBrowser } from '../../support/browser.js';
import { parse, print } from '../../support/notation.js';
import { startServer } from '../../support/server.js';

export const editorOf = (page) => page.getByRole('textbox', { name: 'Document' });

export const saved = (page) => page.locator('[data-save-state=saved]').waitFor();

export const press = (page, label) => page.getByRole('button', { name: label, exact: true }).click();

/** Opens a menu by its button, whose name may go on to give the current choice, and picks an item. */
export async function choose(page, menu, item) {
  await page.getByRole('button', { name: menu }).click();
  await page.getByRole('menu').getByText(item, { exact: true }).click();
}

/** Presses keys that move the caret, and waits until the editor has heard of each move. */
export async function move(page, ...keys) {
  for (const key of keys) {
    await page.keyboard.press(key);
    await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  }
}

export const upload = (name, content) => ({ name, mimeType: '', buffer: Buffer.from(content) });

export async function chooseFile(page, open, file) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), open()]);
  await chooser.setFiles(file);
}

/** Picks an item of the open menu, and gives the file that it downloads. */
export async function downloaded(page, item) {
  const [download] = await Promise.all([
    page.waitForEvent('download'),
    page.getByRole('menu').getByText(item, { exact: true }).click(),
  ]);
  return { name: download.suggestedFilename(), bytes: new Uint8Array(readFileSync(await download.path())) };
}

export async function setName(page, name) {
  await page.getByRole('button', { name: /^Who is here/ }).click();
  await page.getByLabel('Your name').fill(name);
  await page.keyboard.press('Enter');
}

/** Registers the hooks of a suite. `token` is what the test itself presents to a server that has a secret. */
export function useSite(start = () => startServer(), token = '') {
  let count = 0;
  const site = {
    api: (path, init = {}) =>
      fetch(`${site.server.url}/api${path}`, {
        ...init,
        headers: { ...(token && { authorization: `Bearer ${token}` }), ...init.headers },
      }),

    /** Makes the document equal to an `AttributedText`, or to one written in the notation. */
    async put(name, content) {
      const { bytes } = await exportText(typeof content === 'string' ? parse(content) : content, formatNamed('json'));
      const response = await site.api(`/docs/${encodeURIComponent(name)}/content?format=json`, {
        method: 'PUT',
        body: bytes,
      });
      if (!response.ok) throw new Error(await response.text());
    },

    async text(name) {
      const response = await site.api(`/docs/${encodeURIComponent(name)}/export?format=json`);
      return response.ok ? (await importText(new Uint8Array(await response.arrayBuffer()))).text : undefined;
    },

    /** The service worker would fetch the whole app for every page, which only the offline suites need. */
    open: (path, options) => site.browser.open(site.server.url + path, { serviceWorkers: 'block', ...options }),

    async openDocument(name, options, fragment = '') {
      const page = await site.open(`/d/${encodeURIComponent(name)}${fragment}`, options);
      await editorOf(page).waitFor();
      await saved(page);
      return page;
    },

    /** A new document in a page. `expectStored()` polls the server's copy, in the notation or as `read` gives it. */
    async start(content, options) {
      const name = `document ${++count}`;
      if (content) await site.put(name, content);
      const page = await site.openDocument(name, options);
      const expectStored = (read = print) => expect.poll(async () => read((await site.text(name)) ?? parse('')));
      return { name, page, editor: editorOf(page), expectStored };
    },
  };
  beforeAll(async () => {
    [site.browser, site.server] = await Promise.all([launchBrowser(), start()]);
  });
  afterEach(() => site.browser.closePages());
  afterAll(() => Promise.all([site.browser.close(), site.server.close()]));
  return site;
}
