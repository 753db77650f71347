// Chromium skips the parts of a long document, and the rows of a long table, that are far from the screen.
import { TextWriter } from '@glyphsync/protocol/text';
import { describe, expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../../support/browser.js';
import { editorOf, move, useSite } from './driver.js';

const site = useSite();

const WORDS = Array.from({ length: 600 }, (_, index) => `word${index}.`);
const linesOf = ({ string }) => string.split('\n');

function written(words, attributesAt) {
  const writer = new TextWriter().text('Top');
  for (const [index, word] of words.entries()) writer.newParagraph(attributesAt(index)).text(word);
  return writer.newParagraph().finish();
}

const inCell = (index) => ({ block: 'cell', cell: { table: 't', row: `r${index >> 1}`, column: `c${index % 2}` } });

describe.each([
  ['prose', () => ({}), 1],
  ['a table', inCell, 2],
])('%s', (_name, attributesAt, perLine) => {
  const isDrawn = (line) => line.evaluate((element) => element.checkVisibility({ contentVisibilityAuto: true }));

  test('a screen reader, the browser’s find, printing and the word count reach what is skipped', async () => {
    const browser = await launchBrowser('--force-renderer-accessibility=screen-reader');
    onTestFinished(() => browser.close());
    await site.put('read', written(WORDS, attributesAt));
    const page = await browser.open(`${site.server.url}/d/read`, { serviceWorkers: 'block' });
    const far = editorOf(page).getByText('word450.');
    await expect.poll(() => isDrawn(far)).toBe(false);
    await page.getByText('601 words').waitFor();

    const devtools = await page.context().newCDPSession(page);
    const { nodes } = await devtools.send('Accessibility.getFullAXTree');
    const byId = new Map(nodes.map((node) => [node.nodeId, node]));
    const inOrder = (node) => (node ? [node, ...node.childIds.flatMap((id) => inOrder(byId.get(id)))] : []);
    const withRole = (wanted) =>
      inOrder(nodes[0])
        .filter(({ role }) => role?.value === wanted)
        .map(({ name }) => name.value);
    expect(withRole('StaticText').filter((name) => name.startsWith('word'))).toEqual(WORDS);
    expect(withRole('row')).toHaveLength(perLine === 1 ? 0 : 300);

    await page.emulateMedia({ media: 'print' });
    await expect.poll(() => isDrawn(far)).toBe(true);
    await page.emulateMedia({ media: 'screen' });
    expect(await page.evaluate(() => window.find('word450.') && String(getSelection()))).toBe('word450.');
  });

  test('keys go on from a caret that was scrolled away, and others’ edits are shown', async () => {
    const { name, page, editor, expectStored } = await site.start(written(WORDS, attributesAt));
    // In prose this is the last line of a chunk.
    await editor.getByText('word62.').click();
    await move(page, 'Home');
    await page.evaluate(() => scrollTo(0, 1e6));
    await expect.poll(() => isDrawn(editor.getByText('word66.'))).toBe(false);
    await move(page, 'ArrowDown', 'Home');
    await page.keyboard.type('new ');
    const typed = WORDS.with(62 + perLine, `new word${62 + perLine}.`);
    await expectStored(linesOf).toEqual(['Top', ...typed, '']);
    await page.getByText('602 words').waitFor();

    const replaced = typed.toSpliced(100, 300, 'x', 'y');
    await site.put(name, written(replaced, attributesAt));
    await expect.poll(() => editor.locator('p').allTextContents()).toEqual(['Top', ...replaced, '']);
    expect(await editor.locator('p').evaluateAll((all) => all.every((line) => line.checkVisibility()))).toBe(true);
  });
});

test('a click in the margin or between two chunks finds the nearest line', async () => {
  const { page, editor, expectStored } = await site.start(written(WORDS, () => ({})));
  const line = editor.getByText('word30.');
  await line.evaluate((element) => element.scrollIntoView({ block: 'center' }));
  const { y, height } = await line.boundingBox();
  await page.mouse.click(1050, y + height / 2);
  await move(page, 'Shift');
  await page.keyboard.type('a');
  await page.mouse.click(20, y + height + 12);
  await move(page, 'Shift');
  await page.keyboard.type('b');
  await expectStored((text) => linesOf(text).slice(31, 33)).toEqual(['word30.a', 'bword31.']);
});
