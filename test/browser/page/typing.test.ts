import { expect, test } from 'vitest';
import { move, useSite } from './driver.js';

const site = useSite();

const lastParagraph = (text) => text.paragraphs.at(-1);

test('Markdown at the start of a line makes each kind of block', async () => {
  const { page, expectStored } = await site.start();
  const typed = ['# One', '## Two', '- a\nb\n', '1. c\n', '[] d\n', '- [x] e\n', '> f\n', '---g'];
  await page.keyboard.type(typed.join('\n'));
  await expectStored().toBe('# One¶## Two¶- a¶- b¶1. c¶[ ] d¶[x] e¶> f¶---¶g');
  await page.keyboard.type('\n7. h');
  await expectStored((text) => lastParagraph(text).attributes).toEqual({ block: 'number', start: 7 });
  await page.keyboard.type('\n\n```Swift\n# *x* :star:');
  await expectStored(lastParagraph).toEqual({
    attributes: { block: 'code', language: 'swift' },
    spans: [{ text: '# *x* :star:', attributes: {} }],
  });
});

test('Markdown inside a line styles it, and the typing after it is plain', async () => {
  const { page, expectStored } = await site.start();
  await page.keyboard.type('**b** *i* ~~s~~ `c` [l](example.com).');
  await expectStored((text) => lastParagraph(text).spans.filter((span) => span.text !== ' ')).toEqual([
    { text: 'b', attributes: { bold: true } },
    { text: 'i', attributes: { italic: true } },
    { text: 's', attributes: { strikethrough: true } },
    { text: 'c', attributes: { code: true } },
    { text: 'l', attributes: { link: 'https://example.com' } },
    { text: '.', attributes: {} },
  ]);
});

test('Markdown around a glyph styles the glyph alone', async () => {
  const { page, editor, expectStored } = await site.start();
  await page.keyboard.type('**:star:');
  await editor.locator('img').waitFor();
  await page.keyboard.type('** plain');
  await expectStored((text) => lastParagraph(text).spans).toEqual([
    { text: '\ufffc', attributes: { glyph: expect.any(String), bold: true } },
    { text: ' plain', attributes: {} },
  ]);
});

test('text that only resembles Markdown stays as typed, and undo takes a shortcut back', async () => {
  const { page, expectStored } = await site.start();
  await page.keyboard.type('2024. a_b_c 2 * 3 * 4 - a[0](1)\n# 1. Title\n- ');
  await expectStored().toBe('2024. a_b_c 2 * 3 * 4 - a[0](1)¶# 1. Title¶- ');
  await expectStored(lastParagraph).toEqual({ attributes: { block: 'bullet' }, spans: [] });
  await page.keyboard.press('Control+z');
  await expectStored(lastParagraph).toEqual({ attributes: {}, spans: [{ text: '- ', attributes: {} }] });
});

test('shortcuts style the text and the paragraph', async () => {
  const { page, expectStored } = await site.start('word');
  await move(page, 'Shift+End');
  for (const keys of ['b', 'i', 'u', 'Shift+X', 'e', '.', 'Alt+2', 'Shift+E'])
    await page.keyboard.press(`Control+${keys}`);
  const style = { bold: true, italic: true, underline: true, strikethrough: true, code: true, script: 'super' };
  await expectStored(lastParagraph).toEqual({
    attributes: { block: 'h2', align: 'center' },
    spans: [{ text: 'word', attributes: style }],
  });
  for (const keys of ['\\', 'Shift+Digit9', 'Enter', ']']) await page.keyboard.press(`Control+${keys}`);
  await expectStored((text) => text.paragraphs).toEqual([
    {
      attributes: { block: 'check', checked: true, indent: 1, align: 'center' },
      spans: [{ text: 'word', attributes: {} }],
    },
  ]);
});

test('the toolbar, its menus and the picker work by keyboard alone, and give the caret back', async () => {
  const { page, expectStored } = await site.start();
  const keys = async (...names) => {
    for (const name of names) await page.keyboard.press(name);
  };
  const focused = () => page.evaluate(() => document.activeElement.ariaLabel ?? document.activeElement.textContent);
  await page.keyboard.type('one');
  await keys('Alt+F10');
  expect(await focused()).toBe('Undo');
  await keys('End', 'ArrowRight', 'ArrowRight', 'ArrowRight', 'ArrowRight', 'ArrowRight');
  expect(await focused()).toBe('Paragraph style: Text');
  await keys('Enter', 'ArrowDown', 'Escape');
  expect(await focused()).toBe('Paragraph style: Text');
  await keys('Enter', 'ArrowDown', 'ArrowDown', 'Enter');
  await page.keyboard.type(' two');
  await keys('Shift+Tab');
  expect(await focused()).toBe('Paragraph style: Heading 2');
  await keys('Escape', 'Control+;');
  await page.getByLabel('Search glyphs').waitFor();
  await keys('ArrowDown', 'ArrowRight');
  expect(await focused()).toBe('a rocket taking off');
  await keys('Enter');
  await page.getByAltText('a rocket taking off').waitFor();
  await page.keyboard.type('!');
  await expectStored().toBe('## one two◆!');
});

test('the caret is where it was after any panel or dialog is dismissed, even if others edit meanwhile', async () => {
  const { page, name, expectStored } = await site.start('first¶()');
  await move(page, 'Control+End', 'ArrowLeft');
  const openers = [
    () => page.keyboard.press('Control+k'),
    () => page.keyboard.press('Control+;'),
    () => page.keyboard.press('Control+f'),
    () => page.keyboard.press('Control+/'),
  ];
  let typed = '';
  for (const [index, open] of openers.entries()) {
    await open();
    const overlay = page.locator('.panel, dialog, .find');
    await overlay.waitFor();
    await expectStored((text) => text.string).toContain(`(${typed})`);
    await site.put(name, `edit ${index} first¶(${typed})`);
    await page.getByText(`edit ${index}`).waitFor();
    expect(await overlay.evaluate((element) => element.contains(document.activeElement))).toBe(true);
    await page.keyboard.press('Escape');
    await overlay.waitFor({ state: 'detached' });
    await page.keyboard.type(String(index));
    typed += index;
  }
  await expectStored().toBe('edit 3 first¶(0123)');
});
