import { expect, test } from 'vitest';
import { genmoji, png, SVG } from '../../support/images.js';
import { chooseFile, editorOf, press, saved, upload, useSite } from './driver.js';

const site = useSite();

const descriptions = (text) => [...text.glyphs.values()].map((glyph) => glyph.contentDescription);

async function uploadGlyph(page, file) {
  await press(page, 'Glyph');
  await chooseFile(page, () => press(page, 'Upload…'), file);
}

test('all six starters insert by shortcode, in order, however fast the typing', async () => {
  const { page, expectStored } = await site.start();
  await page.keyboard.type(':star::rocket: a :party-cat: :cloud:\n:sprout: **:tea:** end');
  await expectStored((text) => text.string).toBe('\ufffc\ufffc a \ufffc \ufffc\n\ufffc \ufffc end');
  await expectStored((text) =>
    [...text.glyphs.values()].map(({ shortcode, imageContent }) => imageContent && shortcode),
  ).toEqual(['star', 'rocket', 'party-cat', 'cloud', 'sprout', 'tea']);
});

test('completion offers glyphs by shortcode or description, and leaves other colons alone', async () => {
  const { page, expectStored } = await site.start();
  await page.keyboard.type('At 10:30 :D\n:nothing: :ra');
  await expect.poll(() => page.getByRole('option').allTextContents()).toEqual([':cloud:a happy cloud with a rainbow']);
  await page.keyboard.press('Escape');
  await page.keyboard.type('\n:ro');
  await expect.poll(() => page.getByRole('option').locator('span').allTextContents()).toEqual([':rocket:', ':sprout:']);
  await page.keyboard.press('ArrowDown');
  await page.keyboard.type('\n!');
  await expectStored().toBe('At 10:30 :D¶:nothing: :ra¶◆!');
  await expectStored(descriptions).toEqual(['a seedling in a pot']);
});

test('an upload takes an edited description and a shortcode, and is then on offer everywhere', async () => {
  const { page, name, expectStored } = await site.start();
  const bytes = genmoji({ description: 'a blue disc' });
  await uploadGlyph(page, upload('disc.heic', bytes));
  expect(await page.getByLabel('Description').inputValue()).toBe('a blue disc');
  await page.getByLabel('Description').fill('our <b>logo</b>');
  await page.getByLabel('Shortcode').fill('two words');
  await page.keyboard.press('Enter');
  await page.getByRole('alert').getByText('A shortcode is up to 32 letters').waitFor();
  await page.getByLabel('Shortcode').fill(':logo:');
  await page.keyboard.press('Enter');
  await expectStored((text) => [...text.glyphs.values()]).toMatchObject([
    { contentDescription: 'our <b>logo</b>', shortcode: 'logo', imageContent: bytes },
  ]);
  await page.keyboard.type(' ');
  await saved(page);

  const other = await site.openDocument(name);
  await other.keyboard.type(':logo:');
  await expectStored().toBe('◆◆ ');

  // A glyph becomes recent a moment after it is inserted, and the picker lists what there was when it opened.
  const recent = page.getByRole('group', { name: 'Recent' }).getByRole('button', { name: 'our <b>logo</b>' });
  await expect
    .poll(async () => {
      await press(page, 'Glyph');
      await page.getByLabel('Search glyphs').waitFor();
      return recent.count().finally(() => page.keyboard.press('Escape'));
    })
    .toBe(1);
  await page.goto(`${site.server.url}/d/elsewhere`);
  await editorOf(page).waitFor();
  await press(page, 'Glyph');
  await recent.waitFor();
  await page.keyboard.type('LOGO our\n');
  await expect
    .poll(async () => [...((await site.text('elsewhere'))?.glyphs.values() ?? [])])
    .toMatchObject([{ contentDescription: 'our <b>logo</b>', imageContent: bytes }]);
});

test('an upload that is refused or cancelled adds nothing', async () => {
  const { page, expectStored } = await site.start('text');
  const uploads = [];
  page.on('request', (request) => request.method() === 'PUT' && uploads.push(request.url()));
  await uploadGlyph(page, upload('drawing.svg', SVG));
  expect(await page.locator('.toast').textContent()).toContain('SVG');
  await uploadGlyph(page, upload('private.png', png()));
  await press(page, 'Cancel');
  await page.getByRole('dialog').waitFor({ state: 'detached' });
  await page.keyboard.type('!');
  await expectStored().toBe('!text');
  await saved(page);
  expect(uploads).toEqual([]);
});
