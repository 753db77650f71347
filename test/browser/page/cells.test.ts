import { CELL_COLOR, cellOf, columnWidths, tableGrid } from '@glyphsync/protocol/text';
import { expect, test } from 'vitest';
import { read } from '../../support/formats.js';
import { png } from '../../support/images.js';
import { drawnTable } from '../../support/tables.js';
import { choose, chooseFile, editorOf, press, upload, useSite } from './driver.js';

const site = useSite();
const { text } = await read('html', '<p>top<table><tr><td>a<td>b<td>c<tr><td>d<td>e<td>f<tr><td>g<td>h<td>i</table>');

const cell = (page, content) => editorOf(page).locator('td, th').filter({ hasText: content });
const change = (page, item) => choose(page, 'Rows and columns', item);
const widths = ({ paragraphs }) => columnWidths(tableGrid(paragraphs.filter(cellOf)));
const colors = ({ paragraphs }) => paragraphs.flatMap(({ attributes }) => attributes[CELL_COLOR] ?? []);

test('headers are set and taken off, and cells are merged, typed in and taken apart', async () => {
  const { page, expectStored } = await site.start(text);
  await cell(page, 'a').click();
  await change(page, 'Header row');
  await change(page, 'Header column');
  await expectStored(drawnTable).toBe('*a|*b|*c;*d|e|f;*g|h|i');
  await change(page, 'Header row');
  await expectStored(drawnTable).toBe('*a|b|c;*d|e|f;*g|h|i');

  await cell(page, 'e').hover();
  await page.mouse.down();
  await cell(page, 'f').hover();
  await cell(page, 'i').hover();
  await page.mouse.up();
  await change(page, 'Merge cells');
  await expectStored(drawnTable).toBe('*a|b|c;*d|e¶f¶h¶i>2v2;*g');
  await page.keyboard.type('x');
  await change(page, 'Unmerge cells');
  await expectStored(drawnTable).toBe('*a|b|c;*d|xe¶f¶h¶i|;*g||');
});

test('a colour, a width and a picture in a cell reach another person', async () => {
  const { name, page, expectStored } = await site.start(text);
  const other = await site.openDocument(name, { colorScheme: 'dark' });
  await cell(page, 'e').click();
  await change(page, 'Cell colour…');
  await press(page, 'Green');
  await change(page, 'Column width…');
  await page.getByLabel('Width in points').fill('90');
  await page.keyboard.press('Enter');
  await chooseFile(page, () => choose(page, 'Insert', 'Picture…'), upload('dot.png', png()));
  await expectStored(colors).toEqual(['#cdf2d4']);
  await expectStored(widths).toEqual([undefined, 90, undefined]);

  await cell(other, 'e').locator('img').waitFor();
  const look = (element) => [element.offsetWidth, getComputedStyle(element).backgroundColor];
  await expect.poll(() => cell(other, 'e').evaluate(look)).toEqual([120, 'rgb(205, 242, 212)']);
  await change(page, 'Column width…');
  await press(page, 'Automatic');
  await expectStored(widths).toEqual([undefined, undefined, undefined]);
});
