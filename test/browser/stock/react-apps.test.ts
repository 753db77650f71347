import { fileURLToPath } from 'node:url';
import { FORMATS, importText } from '@glyphsync/protocol/formats';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { createToken } from '@glyphsync/server';
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { launchBrowser, pixelsOf, serveTestPage } from '../../support/browser.js';
import { genmoji, png } from '../../support/images.js';
import { print } from '../../support/notation.js';
import { startServer } from '../../support/server.js';

const GENMOJI = createGlyph(genmoji({ description: 'a blue disc' }));
const BLUE = [[0, 0, 255]].map((rgb) => rgb.map((value) => expect.closeTo(value, -1.5)));

let browser, site, server;

beforeAll(async () => {
  const entry = fileURLToPath(new URL('page.jsx', import.meta.url));
  [browser, site, server] = await Promise.all([launchBrowser(), serveTestPage(entry), startServer()]);
});
afterEach(() => browser.closePages());
afterAll(() => Promise.all([browser.close(), site.close(), server.close()]));

async function open(app, doc, more) {
  const address = `${site.url}/?${new URLSearchParams({ app, doc, server: server.socketUrl, ...more })}`;
  const page = await browser.open(address, { permissions: ['clipboard-read', 'clipboard-write'] });
  const editor = page.getByRole('textbox');
  await editor.locator('p').first().click();
  return { page, editor, keyboard: page.keyboard, text: () => editor.innerText() };
}

const api = (doc, path, init) => fetch(`${server.url}/api/docs/${encodeURIComponent(doc)}${path}`, init);
const exported = async (doc, format = 'json') =>
  new Uint8Array(await (await api(doc, `/export?format=${format}`)).arrayBuffer());
const stored = async (doc) =>
  (await api(doc, '/export?format=json')).status === 200 && (await importText(await exported(doc))).text;
const expectStored = (doc, notation) =>
  expect.poll(async () => print((await stored(doc)) || { paragraphs: [] })).toBe(notation);

/** Pastes a file, or HTML in which `IMAGE` stands for a `blob:` address of the bytes. */
const paste = ({ editor }, bytes, html) =>
  editor.evaluate(
    (element, [content, markup]) => {
      const clipboardData = new DataTransfer();
      const file = new File([new Uint8Array(content)], 'image');
      if (markup) clipboardData.setData('text/html', markup.replaceAll('IMAGE', URL.createObjectURL(file)));
      else clipboardData.items.add(file);
      element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
    },
    [[...bytes], html],
  );

async function expectBlue({ page }, description = 'a blue disc') {
  const image = page.getByAltText(description).first();
  await image.evaluate((element) => element.decode());
  expect(await pixelsOf(image, [[0.5, 0.5]])).toEqual(BLUE);
}

describe('an app on the stock CollaborationPlugin', () => {
  test('works unchanged: text, carets, a reload and export', async () => {
    const ana = await open('Unchanged', 'plain', { user: 'Ana' });
    await ana.keyboard.type('Hello ');
    await ana.keyboard.press('Control+b');
    await ana.keyboard.type('you');
    await expectStored('plain', 'Hello <b>you</>');

    const ben = await open('Unchanged', 'plain', { user: 'Ben' });
    await ben.keyboard.press('End');
    await ben.keyboard.type('\nHi');
    await expect.poll(ana.text).toBe('Hello you\n\nHi');
    await ana.page.getByText('Ben').waitFor({ state: 'attached' });
    await ben.page.reload();
    await expect.poll(ben.text).toBe('Hello you\n\nHi');
  });

  test('gains Genmoji, as a plugin or an extension, and is exported in every format', async () => {
    const doc = 'team/notes 1';
    const ana = await open('WithPlugin', doc);
    await ana.keyboard.type('Look ');
    await expectStored(doc, 'Look ');
    const ben = await open('WithExtension', doc);

    // Ben asks for the image before the server has it.
    const upload = new Promise((resolve) => void ana.page.route('**/blobs/*', resolve, { times: 1 }));
    const refusal = ben.page.waitForResponse((response) => response.status() === 404);
    await paste(ana, GENMOJI.glyph.imageContent);
    await refusal;
    await ben.page.getByTitle('a blue disc').waitFor();
    await (await upload).continue();
    await expectBlue(ben);
    await expectBlue(ana);

    await ana.keyboard.type(' here');
    await expectStored(doc, 'Look ◆ here');
    expect((await stored(doc)).glyphs.get(GENMOJI.hash)).toEqual(GENMOJI.glyph);
    for (const format of FORMATS.filter(({ name }) => name !== 'yjs')) {
      const { text } = await importText(await exported(doc, format.name), { format });
      expect(text.string, format.name).toMatch(/^Look (\ufffc|\[a blue disc\]) here$/);
    }

    await ben.keyboard.press('Home');
    for (let step = 0; step < 'Look ◆'.length; step++) await ben.keyboard.press('Delete');
    await expectStored(doc, ' here');
  });

  test.each(['WithPlugin', 'WithExtension'])(
    'copies a glyph with its image into another document (%s)',
    async (app) => {
      const source = await open('WithPlugin', `from ${app}`);
      await source.keyboard.type('a ');
      await paste(
        source,
        png(),
        '<picture><source type="image/x-apple-adaptive-glyph" srcset="IMAGE"><img alt="a dot"></picture>',
      );
      await expectBlue(source, 'a dot');
      await source.keyboard.type(' b');
      await expectStored(`from ${app}`, 'a ◆ b');
      await source.keyboard.press('Control+a');
      await source.keyboard.press('Control+x');
      await expect.poll(() => source.page.evaluate(() => navigator.clipboard.readText())).toBe('a [a dot] b');
      await source.page.close();
      await api(`from ${app}`, '', { method: 'DELETE' });

      const target = await open(app, `to ${app}`);
      await target.keyboard.press('Control+v');
      await expectBlue(target, 'a dot');
      await target.keyboard.type('!');
      await expectStored(`to ${app}`, 'a ◆ b!');
      await expect.poll(async () => [...(await stored(`to ${app}`)).glyphs.values()][0].imageContent).toEqual(png());
    },
  );

  test('uploads an image that was added offline', async () => {
    const ana = await open('WithExtension', 'offline');
    await ana.page.evaluate(() => provider.disconnect());
    await paste(ana, png({ width: 32 }));
    await ana.page.locator('img[alt]:not([alt=""])').waitFor();
    await ana.page.evaluate(() => provider.connect());
    await expectStored('offline', '◆');
    await expect
      .poll(async () => [...(await stored('offline')).glyphs.values()][0].imageContent)
      .toEqual(png({ width: 32 }));
  });

  test("reaches images with the provider's token", async () => {
    const secret = 'a secret that only this test knows, and long enough';
    const locked = await startServer({ secret, allowedOrigins: [site.url] });
    onTestFinished(locked.close);
    const settings = { server: locked.socketUrl, token: await createToken({ secret, role: 'write' }) };
    const ana = await open('WithExtension', 'locked', settings);
    await paste(ana, GENMOJI.glyph.imageContent);
    await expectBlue(await open('WithPlugin', 'locked', settings));
  });

  test('is followed by our page, and written to by neither that nor the API', async () => {
    const ana = await open('WithPlugin', 'moving');
    await ana.keyboard.type('Old ');
    await paste(ana, GENMOJI.glyph.imageContent);
    await expectStored('moving', 'Old ◆');
    await expectBlue(ana);

    const page = await browser.open(`${server.url}/d/moving`);
    await expectBlue({ page });
    await ana.keyboard.type(' home');
    await expect.poll(() => page.locator('.glyphsync-view').textContent()).toBe('Old  home');
    expect(await page.locator('[contenteditable=true]').count()).toBe(0);
    expect((await api('moving', '/content?format=text', { method: 'POST', body: 'more' })).status).toBe(409);
    expect(await ana.page.evaluate(() => provider.doc.store.clients.size)).toBe(1);
  });
});

test('GlyphsyncExtension works under React, in strict mode and after a remount', async () => {
  const [ana, ben] = await Promise.all([open('Editor', 'ours'), open('Editor', 'ours')]);
  await ana.keyboard.type('One ');
  await paste(
    ana,
    GENMOJI.glyph.imageContent,
    '<picture><source type="image/x-apple-adaptive-glyph" srcset="IMAGE"><img></picture>',
  );
  await expectBlue(ben);

  await ben.page.evaluate(() => mount('second'));
  await ben.editor.click();
  await ben.keyboard.press('End');
  await ben.keyboard.type(' two');
  await expectStored('ours', 'One ◆ two');
  await ben.keyboard.press('Control+z');
  await expect.poll(() => ana.editor.textContent()).toBe('One ');
});
