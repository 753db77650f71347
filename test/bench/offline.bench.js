// Opening a cached document, catching up after offline edits, and how soon faults are noticed and mended. In Chromium.
import assert from 'node:assert/strict';
import { fileURLToPath } from 'node:url';
import { launchBrowser, serveTestPage } from '../support/browser.js';
import { startProxy } from '../support/proxy.js';
import { spawnServer } from '../support/server.js';
import { interleave, report, short, time } from './measure.js';

const CHARACTERS = short ? 10_000 : 100_000;
const EDITS = short ? 500 : 10_000;
const LINE = `${'The quick brown fox jumps over the lazy dog. '.repeat(5).slice(0, 199)}\n`;
const LAST_WORDS = 'The end.';

const app = await serveTestPage(fileURLToPath(new URL('../browser/offline/session-page.js', import.meta.url)), {
  mode: 'production',
});
const server = await spawnServer({ args: ['--allow-origin', app.url] });
const proxy = await startProxy(server.url);
const browser = await launchBrowser();
let documents = 0;

async function newDocument(characters) {
  const name = `offline-${++documents}`;
  const body = LINE.repeat(characters / LINE.length) + LAST_WORDS;
  const response = await fetch(`${server.url}/api/docs/${name}/content?format=text`, { method: 'PUT', body });
  assert.ok(response.ok);
  return name;
}

async function openSession(url, name) {
  const page = await browser.open(app.url);
  await page.evaluate((options) => (window.session = new window.Session(options)).saved, { url, name });
  return page;
}

/** Notes when the document's last words are first in the editor, from the start of the navigation. */
function noteOpening(lastWords) {
  new MutationObserver((_, observer) => {
    if (!document.querySelector('[role=textbox]')?.lastElementChild?.textContent.includes(lastWords)) return;
    window.openedAt = performance.now();
    observer.disconnect();
  }).observe(document, { childList: true, subtree: true });
}

async function opening() {
  const page = await browser.open();
  await page.addInitScript(noteOpening, LAST_WORDS);
  await page.goto(`${proxy.url}/d/${await newDocument(CHARACTERS)}`);
  await page.waitForFunction(() => window.openedAt && navigator.serviceWorker.controller);
  async function reload(action, state) {
    proxy[action]();
    await page.reload();
    await page.locator(`[data-save-state=${state}]`).waitFor();
    return (await page.waitForFunction(() => window.openedAt)).jsonValue();
  }
  const { online, offline } = await interleave(
    { online: () => reload('restore', 'saved'), offline: () => reload('refuse', 'offline') },
    short ? 1 : 15,
  );
  const work = `Open a cached document of ${CHARACTERS.toLocaleString('en')} characters`;
  report({ work, measure: 'Offline', value: offline, unit: 'ms' });
  report({ work, measure: 'Offline ÷ online', value: offline / online, unit: '×', atMost: 1 });
}

/** Bursts of typing at scattered places, with one keystroke in ten a Backspace. */
function typeOffline(edits) {
  const text = window.session.doc.getText('text');
  for (let edit = 0, at = 0; edit < edits; edit++) {
    if (edit % 50 === 0) at = (edit * 7919) % text.length;
    if (edit % 10 === 9) text.delete(--at, 1);
    else text.insert(at++, 'x');
  }
}

async function catchUp(characters) {
  proxy.restore();
  const name = await newDocument(characters);
  const page = await openSession(proxy.url, name);
  proxy.refuse();
  await page.evaluate(typeOffline, EDITS);
  await page.waitForFunction(() => window.session.status.safeOnDevice);
  await fetch(`${server.url}/api/docs/${name}/content?format=text`, { method: 'POST', body: 'Meanwhile.' });

  proxy.restore();
  proxy.bytes.up = proxy.bytes.down = 0;
  const milliseconds = await page.evaluate(async () => {
    const start = performance.now();
    window.session.reconnect();
    await window.session.saved;
    return performance.now() - start;
  });
  const bytes = proxy.bytes.up + proxy.bytes.down;
  const { string } = await (await fetch(`${server.url}/api/docs/${name}/export?format=json`)).json();
  assert.equal(string, await page.evaluate(() => window.readText(window.session.doc).string));
  assert.ok(string.length > characters + EDITS * 0.8);
  await page.context().close();
  return { milliseconds, bytes };
}

async function catchingUp() {
  const { plain, tenfold } = await interleave({
    plain: () => catchUp(CHARACTERS),
    tenfold: () => catchUp(CHARACTERS * 10),
  });
  const work = `Catch up after ${EDITS.toLocaleString('en')} offline edits`;
  report({ work, measure: 'Time until saved', value: plain.milliseconds, unit: 'ms', atMost: 1000 });
  report({ work, measure: 'Bytes for each edit, both ways', value: plain.bytes / EDITS, unit: 'B' });
  const growth = tenfold.bytes / plain.bytes;
  report({ work, measure: 'Bytes in a document ten times the size', value: growth, unit: '×', atMost: 1.25 });
}

async function presence() {
  const name = await newDocument(LINE.length);
  const pages = [await openSession(server.url, name), await openSession(server.url, name)];
  const everyoneSees = (count) =>
    Promise.all(pages.map((page) => page.waitForFunction((n) => window.session.awareness.states.size === n, count)));
  const { restart } = await interleave({
    async restart() {
      await server.kill();
      await everyoneSees(1);
      await server.restart();
      return time(() => everyoneSees(2));
    },
  });
  report({ work: 'Restart the server', measure: 'Until carets are back', value: restart, unit: 'ms', atMost: 1000 });
}

async function blockedSockets() {
  const { ignore, refuse } = await interleave(
    Object.fromEntries(
      ['ignore', 'refuse'].map((how) => [
        how,
        async () => {
          proxy.blockUpgrades(how);
          const page = await browser.open(undefined, { serviceWorkers: 'block' });
          const told = page.getByText('blocking WebSocket');
          return time(() => page.goto(`${proxy.url}/d/blocked`).then(() => told.waitFor()));
        },
      ]),
    ),
  );
  const work = 'Open the page behind a proxy that blocks WebSockets';
  report({ work, measure: 'Until it says so, upgrades refused', value: refuse, unit: 'ms', atMost: 5000 });
  report({ work, measure: 'Until it says so, upgrades ignored', value: ignore, unit: 'ms', atMost: 5000 });
}

try {
  for (const measure of [catchingUp, presence, opening, blockedSockets]) {
    await measure();
    await browser.closePages();
    proxy.restore();
  }
} finally {
  await Promise.all([browser.close(), proxy.close(), server.close(), app.close()]);
}
