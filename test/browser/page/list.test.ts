import { expect, test } from 'vitest';
import { chooseFile, editorOf, press, saved, upload, useSite } from './driver.js';

const site = useSite();

const listed = (page) => page.getByRole('listitem').getByRole('link').allTextContents();

test('documents are listed newest first, found by name, deleted here or elsewhere, and made again', async () => {
  await site.put('<img src=x> 100%', 'first');
  await site.put('Recipes', 'soup');
  const page = await site.open('/');
  await expect.poll(() => listed(page)).toEqual(['Recipes', '<img src=x> 100%']);
  await page.getByRole('link', { name: '100%' }).click();
  await editorOf(page).getByText('first').waitFor();
  expect(await page.title()).toBe('<img src=x> 100% · Glyphsync');

  await page.getByRole('link', { name: 'All documents' }).click();
  await page.getByLabel('Name').fill('Recipes');
  await expect.poll(() => listed(page)).toEqual(['Recipes']);
  await press(page, 'Open');
  await editorOf(page).getByText('soup').waitFor();

  await page.getByRole('link', { name: 'All documents' }).click();
  await press(page, 'Delete Recipes');
  await press(page, 'Delete');
  await expect.poll(() => listed(page)).toEqual(['<img src=x> 100%']);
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
  await expect.poll(() => listed(page)).toEqual(['<img src=x> 100%']);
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
  expect(await page.title()).toMatch(/^Notes \w+ ·/);
  expect((await site.text('Notes')).string).toBe('mine');
});
