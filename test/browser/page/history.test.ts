import { expect, test } from 'vitest';
import { startServer } from '../../support/server.js';
import { downloaded, editorOf, move, press, useSite } from './driver.js';

// An automatic version must not come between the two that a test compares.
const site = useSite(() => startServer({ history: { quietMs: 3_600_000, longestMs: 3_600_000 } }));

const changes = (page) =>
  page.locator('[data-change]').evaluateAll((marks) => marks.map((mark) => [mark.dataset.change, mark.textContent]));

const pick = (page, version) =>
  page.getByRole('group', { name: 'Versions' }).getByText(version, { exact: true }).click();

test('versions are named, previewed with their changes, exported and restored for everyone', async () => {
  const { page, name, expectStored } = await site.start('one two');
  const other = await site.openDocument(name);
  await press(page, 'History');
  await page.getByLabel('Name the current version').fill('Draft <1>');
  await page.keyboard.press('Enter');
  await pick(page, 'Draft <1>');
  await press(page, 'Close');

  await editorOf(page).focus();
  await move(page, 'Home', 'Control+Shift+ArrowRight');
  await page.keyboard.press('Backspace');
  await move(page, 'End');
  await page.keyboard.type(' three');
  await press(page, 'History');
  await page.getByLabel('Name the current version').fill('Final');
  await page.keyboard.press('Enter');
  await pick(page, 'Final');
  await expect
    .poll(() => changes(page))
    .toEqual([
      ['removed', 'one'],
      ['added', ' three'],
    ]);

  await pick(page, 'Draft <1>');
  await page.getByRole('dialog').getByLabel('Highlight').selectOption('current');
  await expect
    .poll(() => changes(page))
    .toEqual([
      ['added', 'one'],
      ['removed', ' three'],
    ]);
  await press(page, 'Export…');
  expect(new TextDecoder().decode((await downloaded(page, 'Plain text')).bytes).trim()).toBe('one two');

  await press(page, 'Restore this version');
  await expect.poll(() => editorOf(other).textContent()).toBe('one two');
  await expectStored().toBe('one two');
  await press(page, 'History');
  await pick(page, 'Before a restore');
  await page.getByRole('dialog').getByLabel('Highlight').selectOption('none');
  await expect.poll(() => page.getByRole('region', { name: 'Preview' }).textContent()).toBe(' two three');
});
