import { TextWriter } from '@glyphsync/protocol/text';
import { afterAll, afterEach, beforeAll, expect, test } from 'vitest';
import { launchBrowser, pixelsOf } from '../support/browser.js';
import { GENMOJI, PICTURE, write } from '../support/formats.js';

const [FALLBACK_GREEN, WHITE] = [
  [0, 128, 0],
  [255, 255, 255],
];

let browser;
beforeAll(async () => (browser = await launchBrowser()));
afterEach(() => browser.closePages());
afterAll(() => browser.close());

async function openExport(writer) {
  const page = await browser.open(undefined, { offline: true });
  await page.setContent((await write('html', writer.finish())).source);
  return page;
}

test('with no server, the first use of a Genmoji and the 200th both show, at the size of their font', async () => {
  const writer = new TextWriter();
  for (let use = 0; use < 200; use++) writer.glyph(GENMOJI.hash, GENMOJI.glyph, { fontSize: 24 });
  const glyphs = (await openExport(writer)).getByRole('img', { name: GENMOJI.glyph.contentDescription });
  expect(await glyphs.count()).toBe(200);
  for (const glyph of [glyphs.first(), glyphs.last()]) {
    expect(await glyph.boundingBox()).toMatchObject({ width: 40, height: 40 });
    expect(
      await pixelsOf(glyph, [
        [0.5, 0.5],
        [0.02, 0.02],
      ]),
    ).toEqual([FALLBACK_GREEN, WHITE]);
  }
});

test('a TIFF picture shows at its own size, and spaces and empty lines are drawn', async () => {
  const page = await openExport(
    new TextWriter().text(' a  b\n\n').glyph(PICTURE.hash, PICTURE.glyph, { width: 90, height: 60 }),
  );
  expect(await page.locator('img').boundingBox()).toMatchObject({ width: 120, height: 80 });
  expect(await pixelsOf(page.locator('img'), [[0.5, 0.5]])).toEqual([FALLBACK_GREEN]);
  expect(await page.locator('p').first().innerText()).toBe(' a  b');
  expect((await page.locator('p').nth(1).boundingBox()).height).toBe(24);
});
