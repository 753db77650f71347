import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { dropFile, pixelsOf } from '../../support/browser.js';
import { editorOf, move, press, saved, setName } from './driver.js';

async function expectBlueCircle(page, description) {
  const image = editorOf(page).getByAltText(description);
  await expect.poll(() => image.evaluate((element) => element.naturalWidth)).toBeGreaterThan(0);
  const fontSize = await image.evaluate((element) =>
    Number.parseFloat(getComputedStyle(element.closest('p')).fontSize),
  );
  const { width, height } = await image.boundingBox();
  expect(width).toBeCloseTo(height);
  expect(width / fontSize).toBeGreaterThanOrEqual(1);
  expect(width / fontSize).toBeLessThan(1.4);

  // On a white page, white corners would pass for transparent ones. Carets stand at a glyph's edge.
  await page.addStyleTag({ content: '.editor { background: #ff0 } .glyphsync-carets { display: none }' });
  const [[red, green, blue], ...corners] = await pixelsOf(image, [
    [0.5, 0.5],
    [0.05, 0.05],
    [0.95, 0.05],
    [0.05, 0.95],
    [0.95, 0.95],
  ]);
  expect(blue).toBeGreaterThan(Math.max(red, green) + 60);
  expect(corners).toEqual(Array.from(corners, () => [255, 255, 0]));
}

/** The whole product in one sitting, with the HEIC at `path`: a Genmoji of a blue circle. */
export async function twoPeopleEdit(site, path, description) {
  const bytes = readFileSync(path);
  const hash = createHash('sha256').update(bytes).digest('hex');
  const name = 'Plans / 計画?';

  const ada = await site.open('/');
  await ada.getByLabel('Name').fill(name);
  await press(ada, 'New document');
  await editorOf(ada).waitFor();
  await ada.keyboard.type('Hello');
  await setName(ada, 'Ada');
  await saved(ada);

  const ben = await site.open('/');
  await ben.getByRole('link', { name }).click();
  await editorOf(ben).getByText('Hello').waitFor();
  await setName(ben, 'Ben');
  await editorOf(ben).focus();
  await move(ben, 'End');
  await ben.keyboard.type(' there ');
  await editorOf(ada).getByText('Hello there').waitFor();
  await expect.poll(() => ada.locator('.glyphsync-caret').allTextContents()).toEqual(['Ben']);
  await expect.poll(() => ben.locator('.glyphsync-caret').allTextContents()).toEqual(['Ada']);

  let releaseUpload;
  const uploadHeld = new Promise((resolve) => (releaseUpload = resolve));
  await ada.route(`**/blobs/${hash}`, (route) => uploadHeld.then(() => route.continue()));
  await dropFile(editorOf(ada).locator('p'), path);

  const placeholder = editorOf(ben).locator('span[role=img]');
  await expect.poll(() => placeholder.getAttribute('aria-label')).toBe(description);
  const placeholderBox = await placeholder.boundingBox();
  await expectBlueCircle(ada, description);
  expect(await ada.locator('[data-save-state]').getAttribute('data-save-state')).toBe('saving');

  releaseUpload();
  await expectBlueCircle(ben, description);
  expect(await editorOf(ben).getByAltText(description).boundingBox()).toEqual(placeholderBox);
  await saved(ada);

  // With both windows gone, only the server's disk can supply what the next person sees.
  await site.server.kill();
  await ada.locator('[data-save-state=offline]').waitFor();
  await site.browser.closePages();
  await site.server.restart();
  const newcomer = await site.openDocument(name);
  expect(await editorOf(newcomer).textContent()).toBe('Hello there ');
  await expectBlueCircle(newcomer, description);

  const exported = await (await site.api(`/docs/${encodeURIComponent(name)}/export?format=json`)).json();
  expect(exported.string).toBe('Hello there \ufffc');
  expect(exported.glyphs[hash]).toMatchObject({
    contentType: 'image/heic',
    contentDescription: description,
    imageContent: bytes.toString('base64'),
  });
}
