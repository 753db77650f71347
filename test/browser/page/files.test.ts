import { exportText, formatNamed, FORMATS, importText } from '@glyphsync/protocol/formats';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { TextWriter } from '@glyphsync/protocol/text';
import { expect, test } from 'vitest';
import { genmoji } from '../../support/images.js';
import { print } from '../../support/notation.js';
import { choose, chooseFile, downloaded, move, press, upload, useSite } from './driver.js';

const site = useSite();

const { hash, glyph } = createGlyph(genmoji({ description: 'a blue disc' }));
const withGenmoji = new TextWriter().text('Hi ', { bold: true }).glyph(hash, glyph).finish();

const importFile = (page, file) => chooseFile(page, () => choose(page, 'Document menu', 'Import…'), file);

async function exportAs(page, format) {
  await choose(page, 'Document menu', 'Export…');
  return downloaded(page, formatNamed(format).label);
}

test('a file is imported with its Genmoji, inserted or put in place of everything, and undone', async () => {
  const { page, expectStored } = await site.start();
  await importFile(page, upload('from-iphone.rtfd', (await exportText(withGenmoji, formatNamed('rtfd'))).bytes));
  await expectStored((text) => text.glyphs.get(hash)?.imageContent).toEqual(glyph.imageContent);
  await expectStored().toBe('<b>Hi </>◆');

  await move(page, 'Home');
  await importFile(page, upload('more.txt', 'Oh '));
  await press(page, 'Insert at the cursor');
  await expectStored((text) => text.string).toBe('Oh Hi \ufffc');

  await importFile(page, upload('new.md', '# New\n\n- item'));
  await press(page, 'Replace everything');
  await expectStored().toBe('# New¶- item');
  await press(page, 'Undo');
  await expectStored((text) => text.string).toBe('Oh Hi \ufffc');
});

test('a long file goes in by parts, whole and as one step', async () => {
  const { page, expectStored } = await site.start('# ab');
  const blocks = (index) =>
    `${'**a** b '.repeat(20)}${index}\n\n1. one\n2. two\n\n| c |\n|-|\n| d |\n\n\`\`\`\ne\n\`\`\``;
  const markdown = `${Array.from({ length: 140 }, (_, index) => blocks(index)).join('\n\n')}\n\nend`;
  await move(page, 'End', 'ArrowLeft');
  await importFile(page, upload('long.md', markdown));
  await page.evaluate(() => {
    const note = () => (window.hadProgress ||= document.querySelector('progress') !== null);
    new MutationObserver(note).observe(document.body, { childList: true });
  });
  await press(page, 'Insert at the cursor');
  await page.waitForFunction(() => window.hadProgress && !document.querySelector('progress'));
  await page.keyboard.type('!');

  const outline = ({ paragraphs }) => paragraphs.map(({ attributes, spans }) => [attributes.block, spans]);
  const { text } = await importText(Buffer.from(`# a${markdown.replace(/end$/, '# end!b')}`));
  await expectStored(outline).toEqual(outline(text));
  await press(page, 'Undo');
  await press(page, 'Undo');
  await expectStored().toBe('# ab');
});

test('a damaged file is refused by name and changes nothing, and what a file loses is listed', async () => {
  const { page, expectStored } = await site.start('kept');
  await importFile(page, upload('cut.json', '{"version": 1, "string": "unfinished'));
  expect(await page.locator('.toast').textContent()).toContain('Cannot read json');
  await importFile(page, upload('remote.html', '<p>Chart<img src="https://example.invalid/chart.png"></p>'));
  await press(page, 'Insert at the cursor');
  expect(await page.getByRole('dialog', { name: 'Imported, with warnings' }).textContent()).toMatch(/image/);
  await expectStored((text) => text.string).toMatch(/^Chart.*kept$/s);
});

test('the export menu offers every format, and lists what one cannot carry', async () => {
  const { page, name } = await site.start(withGenmoji);
  await choose(page, 'Document menu', 'Export…');
  const labels = () => page.getByRole('menu', { name: 'Export' }).locator('span').allTextContents();
  await expect.poll(labels).toEqual(FORMATS.map(({ label }) => label));
  const file = await downloaded(page, formatNamed('rtfd').label);
  expect(file.name).toBe(`${name}.rtfd`);
  expect((await importText(file.bytes)).text.glyphs.get(hash).imageContent).toEqual(glyph.imageContent);

  await exportAs(page, 'rtf');
  expect(await page.getByRole('dialog', { name: 'Exported, with warnings' }).textContent()).toMatch(/glyph|image/i);
});

test('work that the server lacks is in the export, with a PNG for browsers that cannot show HEIC', async () => {
  const { page } = await site.start();
  // The proxy suites cover real outages. Here only the upload of the image is held up.
  await page.route('**/blobs/**', () => {});
  await importFile(page, upload('a.json', (await exportText(withGenmoji, formatNamed('json'))).bytes));
  await page.getByAltText('a blue disc').waitFor();
  const { bytes } = await exportAs(page, 'html');
  expect(new TextDecoder().decode(bytes)).toContain('src="data:image/png;base64,');
  const { text } = await importText(bytes);
  expect([print(text), text.glyphs.get(hash).imageContent]).toEqual(['<b>Hi </>◆', glyph.imageContent]);
});
