// The session in a browser, in an app of its own on another origin.
import { fileURLToPath } from 'node:url';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { createToken } from '../../../server/dist/access/index.js';
import {
  append,
  appendGlyph,
  count,
  servedText,
  newProxy,
  newServer,
  savedSession,
  SECRET,
} from '../../session/sessions.js';
import { serveTestPage } from '../../support/browser.js';
import { png } from '../../support/images.js';
import { metric } from '../../support/server.js';
import { expectStoredAndSaved, sharedBrowser, storedData } from './pages.js';

const browser = sharedBrowser();
let app;
beforeAll(async () => void (app = await serveTestPage(fileURLToPath(new URL('session-page.js', import.meta.url)))));
afterAll(() => app.close());

const serverForApp = (options) => newServer({ allowOrigins: [app.url], ...options });

function openSession(page, { url }) {
  return page.evaluate(async (address) => {
    window.session = new window.Session({ url: address, name: 'doc', token: window.getToken });
    await window.session.saved;
  }, url);
}

const prepend = (page, text) =>
  page.evaluate((inserted) => window.editText(window.session.doc, [{ type: 'insert', at: 0, text: inserted }]), text);

const statusOf = (page) => page.evaluate(() => window.session.status);

test('a hundred reloads without edits leave the stored data as it was', async () => {
  const server = await serverForApp();
  const author = await savedSession(server);
  append(author, 'Some text, part of it deleted');
  author.doc.getText('text').delete(4, 5);
  await appendGlyph(author, png());
  await author.saved;
  const page = await browser.open(app.url);
  await openSession(page, server);
  await prepend(page, 'Mine. ');
  await expect.poll(() => servedText(server)).toContain('Mine.');
  await expectStoredAndSaved(page);
  const before = await storedData(page);
  expect(before.log).not.toEqual([]);

  for (let reloads = 0; reloads < 100; reloads++) {
    await page.reload();
    await openSession(page, server);
  }
  expect(await storedData(page)).toEqual(before);
});

test('a token that expired while offline is replaced by asking the app', async () => {
  const server = await serverForApp({ secret: SECRET });
  const proxy = await newProxy(server);
  const page = await browser.open(app.url);
  const [expired, fresh] = await Promise.all(
    [1, 600].map((ttl) => createToken({ secret: SECRET, role: 'write', ttl })),
  );
  const tokens = [expired, fresh];
  await page.exposeFunction('getToken', () => tokens.shift());
  proxy.refuse();
  const saved = openSession(page, proxy);
  await page.waitForFunction(() => window.session);
  await prepend(page, 'Carried on');
  const access = () => fetch(`${server.url}/api/access`, { headers: { authorization: `Bearer ${expired}` } });
  await expect.poll(async () => (await access()).status).toBe(401);

  proxy.restore();
  await saved;
  expect(tokens).toEqual([]);
  expect(await servedText(server, 'doc', fresh)).toBe('Carried on');
});

test('coming online reconnects at once, with no wait for the backoff', async () => {
  const server = await serverForApp();
  const proxy = await newProxy(server);
  const page = await browser.open(app.url);
  await openSession(page, proxy);
  // From here on no retry timer fires.
  await page.evaluate(() => void (window.setTimeout = () => 0));
  await page.context().setOffline(true);
  proxy.refuse();
  await prepend(page, 'Back');
  await expect.poll(() => statusOf(page)).toMatchObject({ state: 'offline', safeOnDevice: true });

  proxy.restore();
  await page.context().setOffline(false);
  await expect.poll(() => servedText(server)).toBe('Back');
  expect(count(proxy, /^UPGRADE/)).toBeLessThan(4);
});

test('a hundred destroyed sessions leave no object, socket or lock behind', async () => {
  const server = await serverForApp();
  const refusing = await newProxy(server);
  refusing.refuse();
  const page = await browser.open(app.url);
  await page.evaluate(
    async ([url, refusingUrl, image]) => {
      window.countAlive = await window.hundredSessions(url, refusingUrl, new Uint8Array(image));
    },
    [server.url, refusing.url, [...png()]],
  );
  await expect.poll(() => page.requestGC().then(() => page.evaluate(() => window.countAlive()))).toBe(0);
  await expect.poll(() => metric(server, 'sockets')).toBe(0);
  expect(await page.evaluate(() => navigator.locks.query())).toEqual({ held: [], pending: [] });
});
