import { fileURLToPath } from 'node:url';
import { createToken } from '@glyphsync/server';
import { afterAll, afterEach, beforeAll, expect, onTestFinished, test } from 'vitest';
import { launchBrowser, serveTestPage } from '../../support/browser.js';
import { startServer } from '../../support/server.js';

let browser, site, server;

beforeAll(async () => {
  const entry = fileURLToPath(new URL('page.jsx', import.meta.url));
  [browser, site, server] = await Promise.all([launchBrowser(), serveTestPage(entry), startServer()]);
});
afterEach(() => browser.closePages());
afterAll(() => Promise.all([browser.close(), site.close(), server.close()]));

async function open(first) {
  const page = await browser.open(site.url);
  const complaints = [];
  page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
  const show = (props) => page.evaluate((all) => window.show(all), props && { url: server.url, ...first, ...props });
  await show({});
  const editor = page.locator('[contenteditable]').first();
  return {
    page,
    editor,
    show,
    complaints,
    status: () => page.locator('output').innerText(),
    /** Of every session that the app was given, whether it is still open. */
    sessions: () => page.evaluate(() => [...window.sessions].map(({ status }) => status.problem?.code !== 'destroyed')),
    async type(text) {
      await page.locator('[contenteditable=true] > p').last().click();
      await page.keyboard.press('End');
      await page.keyboard.type(text);
    },
  };
}

const put = (name, format, body) =>
  fetch(`${server.url}/api/docs/${name}/content?format=${format}`, { method: 'PUT', body });
const stored = async (name) => (await (await fetch(`${server.url}/api/docs/${name}/export?format=text`)).text()).trim();

test('two people type, see each other, and undo only their own words', async () => {
  const [ada, bo] = [await open({ name: 'two', username: 'Ada' }), await open({ name: 'two', username: 'Bo' })];
  await ada.type('Hello');
  await expect.poll(() => bo.editor.innerText()).toBe('Hello');
  await expect.poll(() => bo.page.locator('.glyphsync-caret').allInnerTexts()).toEqual(['Ada']);
  await bo.type(' back');
  await expect.poll(() => ada.editor.innerText()).toBe('Hello back');
  await bo.page.keyboard.press('Control+z');
  await expect.poll(() => stored('two')).toBe('Hello');
  await expect.poll(ada.status).toBe('saved admin');
  expect([await ada.sessions(), ada.complaints]).toEqual([[true], []]);
});

test('another name opens another document and closes the first, and unmounting closes that', async () => {
  await Promise.all([put('first', 'text', 'One'), put('second', 'text', 'Two')]);
  const app = await open({ name: 'first' });
  await expect.poll(() => app.editor.innerText()).toBe('One');
  await app.show({ name: 'second' });
  await expect.poll(() => app.editor.innerText()).toBe('Two');
  await app.type('!');
  await expect.poll(() => stored('second')).toBe('Two!');
  expect([await stored('first'), await app.sessions()]).toEqual(['One', [false, true]]);
  await app.show(null);
  await expect.poll(app.sessions).toEqual([false, false]);
});

test('an editor mounted on a loaded session draws rules and merged cells, and React has no complaint', async () => {
  await put('blocks', 'html', '<hr><table><tr><td colspan=2>Wide<tr><td>a<td>b</table><p>End');
  const app = await open({ name: 'blocks' });
  await expect.poll(app.status).toBe('saved admin');
  await app.show({ editorKey: 'again' });
  await app.type('!');
  await expect.poll(() => stored('blocks')).toMatch(/Wide[^]*End!$/);
  expect(await app.editor.locator('td:visible').evaluateAll((all) => all.map((td) => td.colSpan))).toEqual([2, 1, 1]);
  expect([await app.editor.locator('hr').count(), app.complaints]).toEqual([1, []]);
});

test('an editor that the app made read-only stays so', async () => {
  await put('shown', 'text', 'Look');
  const app = await open({ name: 'shown', editable: false });
  await expect.poll(() => app.editor.innerText()).toBe('Look');
  expect(await app.editor.getAttribute('contenteditable')).toBe('false');
});

test('a new token, or a new token function, keeps the session', async () => {
  const secret = 'a secret that is long enough for a test';
  const guarded = await startServer({ secret });
  onTestFinished(() => guarded.close());
  const [read, write] = await Promise.all(['read', 'write'].map((role) => createToken({ secret, role })));
  const asking = await open({ url: guarded.url, name: 'd', askedToken: write });
  await asking.type('Hi');
  await asking.show({ username: 'Ada' });
  const app = await open({ url: guarded.url, name: 'd', token: read });
  await expect.poll(app.status).toBe('saved read');
  expect(await app.editor.getAttribute('contenteditable')).toBe('false');
  await app.show({ token: write });
  await app.type('!');
  await expect.poll(() => asking.editor.innerText()).toBe('Hi!');
  expect([await app.sessions(), await asking.sessions()]).toEqual([[true], [true]]);
});

test('an editor that lacks nodes is told which', async () => {
  await open({ name: 'lacking', lacksNodes: true });
  await expect.poll(() => browser.errors.join()).toMatch(/lacks the nodes .*heading.*GLYPHSYNC_NODES/);
  browser.errors.length = 0;
});
