import { expect, test } from 'vitest';
import { parse } from '../../support/notation.js';
import { withDisc } from '../editor/people.js';
import { chooseFile, editorOf, press, saved, upload, useSite } from './driver.js';

const site = useSite();

/** A title, and then a name. */
const FIRST = '<img src=y> first <img src=x> 100%';

const listed = (page) => page.getByRole('listitem').getByRole('link').allTextContents();

test('documents are listed newest first, found by name, deleted here or elsewhere, and made again', async () => {
  await site.put('<img src=x> 100%', '<img src=y> first');
  await site.put('Recipes', 'soup');
  const page = await site.open('/');
  await expect.poll(() => listed(page)).toEqual(['soup Recipes', FIRST]);
  await page.getByRole('link', { name: '100%' }).click();
  await editorOf(page).getByText('first').waitFor();
  expect(await page.title()).toBe('<img src=y> first · Glyphsync');

  await page.getByRole('link', { name: 'All documents' }).click();
  await page.getByLabel('Name').fill('Recipes');
  await expect.poll(() => listed(page)).toEqual(['soup Recipes']);
  await press(page, 'Open');
  await editorOf(page).getByText('soup').waitFor();

  await page.getByRole('link', { name: 'All documents' }).click();
  await press(page, 'Delete Recipes');
  await press(page, 'Delete');
  await expect.poll(() => listed(page)).toEqual([FIRST]);
  await page.getByLabel('Name').fill('..');
  await page.keyboard.press('Enter');
  expect(await page.locator('.toast').textContent()).toBe('A document cannot be called “..”.');
  await page.getByLabel('Name').fill('Recipes');
  await page.keyboard.press('Enter');
  await editorOf(page).waitFor();
  await page.keyboard.type('bread');
  await saved(page);
  expect((await site.text('Recipes')).string).toBe('bread');

  await page.getByRole('link', { name: 'All documents' }).click();
  await site.api('/docs/Recipes', { method: 'DELETE' });
  await page.reload();
  await expect.poll(() => listed(page)).toEqual([FIRST]);
  await page.getByLabel('Name').fill('Recipes');
  await page.keyboard.press('Enter');
  await saved(page);
  expect(await editorOf(page).textContent()).toBe('');
});

test('a file becomes a new document, with its warnings shown, and never replaces one', async () => {
  await site.put('Notes', 'mine');
  const page = await site.open('/');
  const file = upload('Notes.MD', '# Theirs\n\n![a chart](https://example.invalid/chart.png)');
  await chooseFile(page, () => press(page, 'Import…'), file);
  expect(await page.getByRole('dialog').getByRole('listitem').textContent()).toMatch(/image/);
  await press(page, 'OK');
  await editorOf(page).getByRole('heading', { name: 'Theirs' }).waitFor();
  expect(await page.locator('.title h1').textContent()).toMatch(/^Notes \w+$/);
  expect((await site.text('Notes')).string).toBe('mine');
});

test('the first line is the title in the list and the tab, with its glyphs, with or without a server', async () => {
  await site.put('trip', withDisc(parse('¶# To <b>Rome</> ◆¶Pack')));
  const page = await site.open('/');
  const row = page.getByRole('link', { name: 'To Rome a blue disc trip' });
  const expectDisc = () =>
    expect.poll(() => row.locator('img').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  await expectDisc();
  await page.getByLabel('Name').fill('rome');
  await expect.poll(() => listed(page)).toEqual(['To Rome  trip']);
  await row.click();
  await expect.poll(() => page.title()).toBe('To Rome [a blue disc] · Glyphsync');
  await expect.poll(() => page.locator('link[rel=icon]').getAttribute('href')).toMatch(/^blob:/);
  await saved(page);

  await page.route('**/api/**', (route) => route.abort());
  await page.getByRole('link', { name: 'All documents' }).click();
  await page.getByText('These are the documents on this device').waitFor();
  await expectDisc();

  await page.unrouteAll();
  await row.click();
  await saved(page);
  await page.keyboard.press('Control+Home');
  await page.keyboard.type('Paris');
  await expect.poll(() => page.title()).toBe('Paris · Glyphsync');
  expect(await page.locator('link[rel=icon]').getAttribute('href')).toMatch(/logo/);
  await saved(page);
  expect(await (await site.api('/docs/trip/title')).json()).toEqual({ title: [{ text: 'Paris' }] });
  await site.put('trip', '');
  await expect.poll(() => page.title()).toBe('trip · Glyphsync');
});
