import { AttributedText } from '@glyphsync/protocol/text';
import { expect, test } from 'vitest';
import { pixelsOf } from '../../support/browser.js';
import { choose, editorOf, press, setName, useSite } from './driver.js';

const site = useSite();

const highlighted = (page, name) =>
  page.evaluate(
    (key) =>
      [...(CSS.highlights.get(key) ?? [])].map(({ startContainer, startOffset, endContainer, endOffset }) => {
        const range = new Range();
        range.setStart(startContainer, startOffset);
        range.setEnd(endContainer, endOffset);
        return range.toString();
      }),
    name,
  );

test('find highlights text across styles and glyph descriptions, follows edits, and writes nothing', async () => {
  const { page, name, editor, expectStored } = await site.start('A <b>Dia</>mond ◆¶- (diamond)¶dia¶mond');
  const version = async () => (await site.api(`/docs/${name}/export?format=json`)).headers.get('etag');
  const before = await version();
  const matches = () => page.getByLabel('Matches').textContent();
  await page.keyboard.press('Control+f');
  await page.keyboard.type('diamond');
  await expect.poll(matches).toBe('1 of 3');
  expect(await highlighted(page, 'find-match')).toEqual(['Diamond', 'diamond']);
  await page.keyboard.press('Enter');
  expect(await editor.locator('[data-find-current]').getAttribute('aria-label')).toBe('a diamond');
  await page.keyboard.press('Shift+Enter');
  await page.keyboard.press('Shift+Enter');
  expect(await highlighted(page, 'find-current')).toEqual(['diamond']);
  expect(await version()).toBe(before);

  await site.put(name, 'A <b>Dia</>mond ◆¶- (diamond)¶dia¶mond¶diamonds');
  await expect.poll(matches).toBe('3 of 4');
  await page.keyboard.type(')');
  await expect.poll(matches).toBe('1 of 1');
  await page.keyboard.press('Escape');
  expect(await highlighted(page, 'find-match')).toEqual([]);
  await page.keyboard.type('gem)');
  await expectStored().toBe('A <b>Dia</>mond ◆¶- (gem)¶dia¶mond¶diamonds');
});

test('find scrolls to a match far down the page', async () => {
  const { page, editor } = await site.start(`${'line¶'.repeat(200)}needle`);
  await press(page, 'Find');
  await page.keyboard.type('needle');
  await expect.poll(async () => (await editor.getByText('needle').boundingBox()).y).toBeLessThan(700);
});

test('words are counted across styles, blocks and scripts, and glyphs are not words', async () => {
  const { page } = await site.start("<b>One</>word don't ◆ –¶- two¶- three¶|a1| four¶|b1| five¶日本語");
  const count = () => page.locator('.word-count').textContent();
  await expect.poll(count).toBe('7 words');
  await page.keyboard.type('Yet ');
  await expect.poll(count).toBe('8 words');
});

test('people see who is here, by the name and colour that each chose and keeps', async () => {
  const { page, name } = await site.start('text');
  const other = await site.openDocument(name);
  const people = () => page.getByRole('button', { name: /^Who is here/ }).getAttribute('aria-label');
  await setName(other, '<i>Ben</i>');
  await other.getByRole('button', { name: /^Who is here/ }).click();
  await press(other, 'Slate');
  await expect.poll(people).toBe('Who is here: <i>Ben</i>, you');
  await other.reload();
  await editorOf(other).waitFor();
  await expect
    .poll(() =>
      page
        .locator('.glyphsync-caret')
        .evaluateAll((carets) => carets.map((caret) => [caret.textContent, caret.style.color])),
    )
    .toEqual([['<i>Ben</i>', 'rgb(97, 112, 137)']]);
  await other.close();
  await expect.poll(people).toBe('Who is here: you');
});

test('the theme follows the system until one is chosen, and black text stays readable in the dark', async () => {
  const { page, editor } = await site.start(AttributedText.from('███', { color: '#000000' }), { colorScheme: 'dark' });
  const background = () => page.evaluate(() => getComputedStyle(document.documentElement).backgroundColor);
  expect(await background()).toBe('rgb(23, 24, 29)');
  const [[red]] = await pixelsOf(editor.getByText('███'), [[0.5, 0.5]]);
  expect(red).toBeGreaterThan(200);
  await choose(page, 'Document menu', 'Light theme');
  await page.reload();
  await editor.waitFor();
  expect(await background()).toBe('rgb(255, 255, 255)');
});
