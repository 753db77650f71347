import axe from 'axe-core';
import { expect, test } from 'vitest';
import { png } from '../../support/images.js';
import { choose, chooseFile, editorOf, press, upload, useSite } from './driver.js';

const site = useSite();

const EVERYTHING =
  '# Title¶Some <b>bold</> and <l>a link</> ◆¶- bullet¶→- nested¶1. number¶[x] done¶[ ] to do¶> quote¶` code¶---¶|a1| cell¶|b1| cell¶end';

async function findings(page) {
  if (await page.evaluate(() => !('axe' in window))) await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => window.axe.run({ resultTypes: ['violations'] }));
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}

/** How to open each thing that lies over the document. */
const overlays = (page) => ({
  menu: () => press(page, 'Document menu'),
  styles: () => page.getByRole('button', { name: 'Paragraph style' }).click(),
  colours: () => press(page, 'Highlight'),
  link: () => press(page, 'Link'),
  people: () => page.getByRole('button', { name: 'Who is here' }).click(),
  picker: () => press(page, 'Glyph'),
  upload: () => press(page, 'Glyph').then(() => chooseFile(page, () => press(page, 'Upload…'), upload('a.png', png()))),
  completion: () =>
    editorOf(page)
      .focus()
      .then(() => page.keyboard.type(' :ro')),
  find: () => choose(page, 'Document menu', 'Find'),
  share: () => press(page, 'Share'),
  shortcuts: () => choose(page, 'Document menu', 'Keyboard shortcuts'),
  history: () =>
    choose(page, 'Document menu', 'History').then(() => page.getByRole('region').getByText('Title').waitFor()),
});

const PHONE = { viewport: { width: 320, height: 640 }, isMobile: true, hasTouch: true };

test.each([
  ['a light desktop', { colorScheme: 'light' }],
  ['a dark phone', { colorScheme: 'dark', ...PHONE }],
])('on %s, everything fits the screen and axe has no serious finding', async (_, options) => {
  const { page, name } = await site.start(EVERYTHING, options);
  await site.api(`/docs/${name}/versions`, { method: 'POST' });
  const { width, height } = page.viewportSize();
  const found = {};
  async function check(what) {
    const problems = await findings(page);
    if ((await page.evaluate(() => document.documentElement.scrollWidth)) > width) problems.push('scrolls sideways');
    if (problems.length > 0) found[what] = problems;
  }

  await check('document');
  const overlay = page.locator('.popover:not(.link-card), dialog, .find');
  for (const [what, open] of Object.entries(overlays(page))) {
    await open();
    await overlay.waitFor();
    const box = await overlay.boundingBox();
    expect({
      what,
      fits: box.x >= 0 && box.y >= 0 && box.x + box.width <= width && box.y + box.height <= height,
    }).toEqual({ what, fits: true });
    await check(what);
    await page.keyboard.press('Escape');
    await overlay.waitFor({ state: 'detached' });
  }
  await page.getByRole('link', { name: 'All documents' }).click();
  await page.getByRole('link', { name }).waitFor();
  await check('list');
  expect(found).toEqual({});
});
