import { expect, test } from 'vitest';
import { png } from '../../support/images.js';
import { choose, chooseFile, move, press, upload, useSite } from './driver.js';

const site = useSite();

const spans = (text) => text.paragraphs.flatMap((paragraph) => paragraph.spans);
const firstStyle = (text) => spans(text)[0].attributes;
const paragraphStyles = (text) => text.paragraphs.map(({ attributes }) => attributes);

test('every character style can be set, shows as set, and can be cleared and undone', async () => {
  const { page, expectStored } = await site.start('word');
  await move(page, 'Shift+End');
  for (const label of ['Bold', 'Italic', 'Underline']) await press(page, label);
  for (const item of ['Strikethrough', 'Inline code', 'Superscript']) await choose(page, 'More formatting', item);
  await press(page, 'Text colour');
  await press(page, 'Red');
  await press(page, 'Highlight');
  await press(page, 'Yellow');
  await choose(page, 'Font size', '18 pt');
  const flags = { bold: true, italic: true, underline: true, strikethrough: true, code: true };
  const style = { ...flags, script: 'super', color: '#cf2a38', backgroundColor: '#fff0a0', fontSize: 18 };
  await expectStored(firstStyle).toEqual(style);
  expect(await page.getByRole('button', { name: 'Bold' }).getAttribute('aria-pressed')).toBe('true');
  await press(page, 'Font size');
  expect(await page.getByRole('menuitemcheckbox', { checked: true }).textContent()).toBe('18 pt');
  await page.keyboard.press('Escape');

  await choose(page, 'More formatting', 'Subscript');
  await expectStored(firstStyle).toEqual({ ...style, script: 'sub' });
  await choose(page, 'More formatting', 'Clear formatting');
  await expectStored(spans).toEqual([{ text: 'word', attributes: {} }]);
  await press(page, 'Undo');
  await expectStored(firstStyle).toEqual({ ...style, script: 'sub' });
  await press(page, 'Redo');
  await expectStored(firstStyle).toEqual({});
});

test('a colour chosen with nothing selected goes to what is typed next', async () => {
  const { page, expectStored } = await site.start();
  await page.keyboard.type('a');
  await press(page, 'Text colour');
  await press(page, 'Blue');
  await page.keyboard.type('b');
  await expectStored(spans).toEqual([
    { text: 'a', attributes: {} },
    { text: 'b', attributes: { color: '#2560d8' } },
  ]);
});

test('every paragraph style can be set', async () => {
  const { page, expectStored } = await site.start('line');
  const steps = [
    [() => choose(page, 'Paragraph style', 'Heading 3'), { block: 'h3' }],
    [() => choose(page, 'Paragraph style', 'Quote'), { quote: 1 }],
    [() => choose(page, 'Paragraph style', 'Text'), {}],
    [() => choose(page, 'Paragraph style', 'Code block'), { block: 'code' }],
    [() => choose(page, 'Code language', 'Swift'), { block: 'code', language: 'swift' }],
    [() => press(page, 'Numbered list'), { block: 'number' }],
    [() => press(page, 'Check list'), { block: 'check' }],
    [() => choose(page, 'Alignment', 'Tick or untick'), { block: 'check', checked: true }],
    [() => press(page, 'Bullet list'), { block: 'bullet' }],
    [() => choose(page, 'Alignment', 'Indent'), { block: 'bullet', indent: 1 }],
    [() => choose(page, 'Alignment', 'Outdent'), { block: 'bullet' }],
    [() => press(page, 'Bullet list'), {}],
    [() => choose(page, 'Alignment', 'Centre'), { align: 'center' }],
    [() => choose(page, 'Alignment', 'Right to left'), { align: 'center', direction: 'rtl' }],
    [() => choose(page, 'Alignment', 'Right to left'), { align: 'center' }],
  ] as const;
  for (const [step, attributes] of steps) {
    await step();
    await expectStored(paragraphStyles).toEqual([attributes]);
  }
});

test('a link is made, shown, edited and removed, and a script address is refused', async () => {
  const { page, expectStored } = await site.start('site');
  await move(page, 'Shift+End');
  await press(page, 'Link');
  await page.keyboard.type('javascript:alert(1)\n');
  const address = page.getByLabel('Address');
  expect(await address.evaluate((input) => input.validationMessage)).toBe('Enter a web or email address.');
  await address.fill('example.com/a');
  await page.keyboard.press('Enter');
  await expectStored(spans).toEqual([{ text: 'site', attributes: { link: 'https://example.com/a' } }]);

  await move(page, 'Home', 'ArrowRight');
  expect(await page.getByRole('link', { name: 'example.com/a' }).getAttribute('href')).toBe('https://example.com/a');
  await press(page, 'Edit link');
  await page.keyboard.type('me@example.com\n');
  await expectStored(spans).toEqual([{ text: 'site', attributes: { link: 'mailto:me@example.com' } }]);
  await press(page, 'Remove link');
  await expectStored(spans).toEqual([{ text: 'site', attributes: {} }]);

  await move(page, 'End');
  await page.keyboard.press('Control+k');
  await page.keyboard.type('localhost:3000\n!');
  await expectStored(spans).toEqual([
    { text: 'site', attributes: {} },
    { text: 'localhost:3000', attributes: { link: 'https://localhost:3000' } },
    { text: '!', attributes: {} },
  ]);
});

test('a table gains and loses rows and columns around the caret', async () => {
  const { page, editor, name, expectStored } = await site.start();
  await choose(page, 'Insert', 'Table');
  await page.keyboard.type('x');
  expect(await page.getByRole('button', { name: 'Paragraph style' }).isDisabled()).toBe(true);
  const reader = await site.openDocument(name);
  const grid = () =>
    reader
      .locator('tr')
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent || '.').join('')));
  await expect.poll(grid).toEqual(['x..', '...', '...']);

  const steps = {
    'Add row above': ['...', 'x..', '...', '...'],
    'Add column before': ['....', '.x..', '....', '....'],
    'Add row below': ['....', '.x..', '....', '....', '....'],
    'Add column after': ['.....', '.x...', '.....', '.....', '.....'],
    'Delete row': ['.....', '.....', '.....', '.....'],
  };
  for (const [item, rows] of Object.entries(steps)) {
    await editor.getByText('x').click();
    await choose(page, 'Rows and columns', item);
    await expect.poll(grid).toEqual(rows);
  }
  await choose(page, 'Rows and columns', 'Delete column');
  await expect.poll(grid).toEqual(['....', '....', '....', '....']);
  await choose(page, 'Rows and columns', 'Delete table');
  await expectStored((text) => paragraphStyles(text).filter(({ cell }) => cell)).toEqual([]);
});

test.each([
  ['an empty line', 'above\n'],
  ['a line of text', 'above'],
])('a table inserted on %s comes straight after the text, with the caret in it', async (_, typed) => {
  const { page, expectStored } = await site.start();
  await page.keyboard.type(typed);
  await choose(page, 'Insert', 'Table');
  await page.keyboard.type('x');
  await expectStored((text) => text.string).toBe(`above\nx${'\n'.repeat(9)}`);
});

test('a picture keeps its own size even if it is small and square, and a rule can follow', async () => {
  const { page, expectStored } = await site.start();
  await chooseFile(page, () => choose(page, 'Insert', 'Picture…'), upload('Map.png', png({ width: 200, height: 200 })));
  await expectStored((text) => spans(text)[0]?.attributes).toEqual({
    glyph: expect.any(String),
    width: 150,
    height: 150,
  });
  expect(await page.getByAltText('Map').boundingBox()).toMatchObject({ width: 200, height: 200 });
  await choose(page, 'Insert', 'Rule');
  await page.keyboard.type('after');
  await expectStored().toBe('◆¶---¶after');
});
