import { expect, test } from 'vitest';
import { pixelsOf } from '../../support/browser.js';
import { move, useSite } from './driver.js';

const site = useSite();

test.each([
  ['a desktop', {}],
  ['a phone', { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true }],
])('the toolbar of %s stays still as the caret moves', async (_name, device) => {
  const { page, editor } = await site.start('text¶## heading¶` code¶|a1| cell¶> quote', device);
  const places = () =>
    page.locator('.toolbar > *').evaluateAll((all) => all.map((each) => each.getBoundingClientRect().toJSON()));
  const before = await places();
  for (const [text, label] of [
    ['heading', 'Paragraph style: Heading 2'],
    ['code', 'Code language: Plain text'],
    ['cell', 'Rows and columns'],
    ['quote', 'Paragraph style: Quote'],
  ]) {
    await editor.getByText(text).click();
    await move(page, 'End');
    await page.getByRole('button', { name: label, disabled: false }).waitFor();
    expect(await places()).toEqual(before);
  }
});

test('the bar of a quote is unbroken, whatever blocks it holds', async () => {
  const blocks = ['a', '# b', 'c', '## d', '- e', '→- f', '[ ] g', '` h', '---', '> i', '|a1| j', '1. k', 'l'];
  const { page, editor } = await site.start(blocks.map((block) => `> ${block}`).join('¶'), {
    viewport: { width: 1000, height: 1200 },
  });
  const [box, first, last] = await Promise.all(
    [page.locator('html'), editor.locator('> *').first(), editor.locator('> *').last()].map((each) =>
      each.boundingBox(),
    ),
  );
  const rows = Array.from({ length: last.y + last.height - first.y - 2 }, (_, index) => first.y + 1 + index);
  const points = rows.map((y) => [(first.x - 15) / box.width, y / box.height]);
  const colours = await pixelsOf(page.locator('html'), points);
  expect(colours[0]).not.toEqual([255, 255, 255]);
  expect(rows.filter((_, index) => String(colours[index]) !== String(colours[0]))).toEqual([]);
});

test.each([11, 24])('all %i columns of a table are printed', async (count) => {
  const cells = Array.from({ length: count }, (_, index) => `|${String.fromCharCode(97 + index)}1| Column${index}`);
  // The width of A4 inside its margins.
  const { page, editor } = await site.start(cells.join('¶'), { viewport: { width: 700, height: 900 } });
  await page.emulateMedia({ media: 'print' });
  const edges = await editor
    .locator('td span')
    .evaluateAll((all) => all.map((text) => text.getBoundingClientRect().right));
  expect(edges).toHaveLength(count);
  expect(Math.max(...edges)).toBeLessThanOrEqual(700);
});
