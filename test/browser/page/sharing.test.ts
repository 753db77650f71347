import { createToken } from '@glyphsync/server';
import { expect, test } from 'vitest';
import { startServer } from '../../support/server.js';
import { editorOf, press, saved, useSite } from './driver.js';

const secret = 'a secret that is long enough for these tests';
const admin = await createToken({ secret, role: 'admin', user: 'Olive' });
const site = useSite(() => startServer({ secret }), admin);

async function makeLink(page, ability) {
  await page.getByLabel('People can').selectOption(ability);
  await press(page, 'Make link');
  return page.getByLabel(`${ability} link, until`).inputValue();
}

test('a view link shows live content and nothing that writes, an edit link edits, and revoking ends it', async () => {
  await site.put('plan', 'text');
  const owner = await site.openDocument(
    'plan',
    { permissions: ['clipboard-read', 'clipboard-write'] },
    `#token=${admin}`,
  );
  await press(owner, 'Share');
  const viewLink = await makeLink(owner, 'View');
  await press(owner, 'Copy');
  await owner.getByRole('button', { name: 'Copied' }).waitFor();
  expect(await owner.evaluate(() => navigator.clipboard.readText())).toBe(viewLink);
  const editLink = await makeLink(owner, 'Edit');

  const guest = await site.open(viewLink.replace(site.server.url, ''));
  await guest.getByText('View only').waitFor();
  await guest.getByRole('button', { name: 'Who is here: Olive, you' }).waitFor();
  await editorOf(guest).click();
  await guest.keyboard.type('no');
  expect(await guest.getByRole('toolbar').count()).toBe(0);
  await press(guest, 'Document menu');
  expect(await guest.getByRole('menuitem', { name: /Import|Export/ }).allTextContents()).toEqual(['Export…']);
  await guest.keyboard.press('Escape');
  await site.put('plan', 'text, live');
  await expect.poll(() => editorOf(guest).textContent()).toBe('text, live');

  await guest.evaluate((link) => location.assign(link), editLink);
  await guest.getByRole('toolbar').waitFor();
  await editorOf(guest).click();
  await guest.keyboard.type('!');
  await expect.poll(async () => (await site.text('plan')).string).toBe('text, live!');

  await owner.reload();
  await press(owner, 'Share');
  await owner.getByRole('button', { name: 'Revoke' }).first().click();
  await guest.locator('[data-save-state=error]').waitFor();
  expect(await guest.getByRole('alert').textContent()).toMatch(/revoked/);
});

test('a token leaves the address at once, is in no Referer, and still works after a reload', async () => {
  await site.put('private', 'words');
  const token = await createToken({ secret, role: 'write', document: 'private' });
  const context = await site.browser.newContext({ serviceWorkers: 'block' });
  const headers = [];
  context.on('request', (request) => headers.push(request.allHeaders()));
  const page = await context.newPage();
  await page.goto(`${site.server.url}/d/private?token=${token}`);
  await saved(page);
  expect(page.url()).toBe(`${site.server.url}/d/private`);
  expect(headers.length).toBeGreaterThan(3);
  expect((await Promise.all(headers)).filter(({ referer }) => referer)).toEqual([]);
  await page.reload();
  await editorOf(page).getByText('words').waitFor();
  await saved(page);
});

test('trying a view link does not cost its maker the right to edit', async () => {
  await site.put('mine', 'words');
  const page = await site.openDocument('mine', {}, `#token=${admin}`);
  const tab = await page.context().newPage();
  await tab.goto(`${site.server.url}/d/mine#token=${await createToken({ secret, role: 'read', document: 'mine' })}`);
  await tab.getByText('View only').waitFor();
  await tab.getByRole('link', { name: 'All documents' }).click();
  await tab.getByRole('link', { name: 'mine' }).click();
  await saved(tab);
  expect(await tab.getByRole('toolbar').count()).toBe(1);
});

test('with no token, neither page looks empty, and each asks for one', async () => {
  await site.put('locked', 'words');
  const page = await site.open('/d/locked');
  await page.getByText('This document cannot be opened.').waitFor();
  expect(await editorOf(page).count()).toBe(0);
  await page
    .getByLabel('Share link or access token')
    .fill(await createToken({ secret, role: 'read', document: 'locked' }));
  await press(page, 'Continue');
  await editorOf(page).getByText('words').waitFor();

  await site.put('another', 'words');
  await page.getByRole('link', { name: 'All documents' }).click();
  await page.getByLabel('Access token').fill(admin);
  await press(page, 'Continue');
  await page.getByRole('link', { name: 'another' }).waitFor();
});
