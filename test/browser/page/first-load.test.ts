import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { editorOf, saved, useSite } from './driver.js';

const site = useSite();

test('opening a document and typing in it takes at most 300 KB of gzipped script', async () => {
  await site.put('light', '# Title¶Some <b>text</> ◆');
  const context = await site.browser.newContext({ serviceWorkers: 'block' });
  const scripts = [];
  context.on('response', (response) => response.request().resourceType() === 'script' && scripts.push(response.body()));
  const page = await context.newPage();
  await page.goto(`${site.server.url}/d/light`);
  await editorOf(page).waitFor();
  await page.keyboard.type('A ');
  await saved(page);

  const bytes = (await Promise.all(scripts)).reduce((total, script) => total + gzipSync(script).length, 0);
  // Lexical and Yjs alone weigh more than this, so a lower figure means that scripts were missed.
  expect(bytes).toBeGreaterThan(100_000);
  expect(bytes).toBeLessThanOrEqual(300_000);
});
