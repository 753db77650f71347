// People at editors in Chromium, on a real server.
import { fileURLToPath } from 'node:url';
import { exportText, formatNamed } from '@glyphsync/protocol/formats';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { AttributedText } from '@glyphsync/protocol/text';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchBrowser, serveTestPage } from '../../support/browser.js';
import { png } from '../../support/images.js';
import { GLYPH, parse, print } from '../../support/notation.js';
import { startServer } from '../../support/server.js';

export const DISC = createGlyph(png({ width: 48, height: 48 }), { contentDescription: 'a blue disc' });

const BODY = '<main style="margin: 40px; font: 16px sans-serif"><div id="editor"></div></main><input id="other">';

/** The notation's `◆` stands for an image that really exists. */
export function withDisc({ paragraphs }) {
  return new AttributedText(
    JSON.parse(JSON.stringify(paragraphs).replaceAll(GLYPH, DISC.hash)),
    new Map([[DISC.hash, DISC.glyph]]),
  );
}

function person(page) {
  const evaluate = (name) => page.evaluate((global) => window[global](), name);
  const self = {
    page,
    editor: page.locator('#editor'),
    stored: async () => print(await evaluate('stored')),
    offsets: () => evaluate('offsets'),
    async select(from, to = from) {
      await page.evaluate((range) => window.select(...range), [from, to]);
      await expect.poll(self.offsets).toEqual([from, to]);
    },
    type: (text) => page.keyboard.type(text),
    async press(...keys) {
      for (const key of keys) await page.keyboard.press(key);
    },
    /** Pastes these flavours, and files given as `[name, type, bytes]`. */
    paste: (flavours, files = []) =>
      self.editor.evaluate(
        (element, [strings, contents]) => {
          const clipboardData = new DataTransfer();
          for (const [type, value] of Object.entries(strings)) clipboardData.setData(type, value);
          for (const [name, type, bytes] of contents)
            clipboardData.items.add(new File([new Uint8Array(bytes)], name, { type }));
          element.dispatchEvent(new ClipboardEvent('paste', { clipboardData, bubbles: true, cancelable: true }));
        },
        [flavours, files.map(([name, type, bytes]) => [name, type, [...bytes]])],
      ),
    /** Drags from the cell that holds one text to the cell that holds the other. */
    async selectCells(from, to) {
      const centre = async (name) => {
        const { x, y, width, height } = await self.editor.getByRole('cell', { name, exact: true }).boundingBox();
        return [x + width / 2, y + height / 2];
      };
      await page.mouse.move(...(await centre(from)));
      await page.mouse.down();
      await page.mouse.move(...(await centre(to)), { steps: 4 });
      await page.mouse.up();
      await self.editor.locator('td.glyphsync-selected').nth(1).waitFor();
    },
    dispatch: (name, payload) =>
      page.evaluate(
        ([command, value]) => window.editor.dispatchCommand(window.glyphsync[command], value),
        [name, payload],
      ),
    saved: () => page.evaluate(() => window.session.saved),
    /** Waits until both the document and the editor say this. */
    async expectText(notation) {
      await expect.poll(self.stored).toBe(notation);
      await expect.poll(async () => print(await evaluate('shown'))).toBe(notation);
    },
  };
  return self;
}

/** Call once in a test file. */
export function useEditors() {
  const world = {};
  let count = 0;
  beforeAll(async () => {
    world.site = await serveTestPage(fileURLToPath(new URL('app.js', import.meta.url)), { body: BODY });
    world.server = await startServer({ allowedOrigins: [world.site.url] });
    world.browser = await launchBrowser();
  });
  afterEach(() => world.browser.closePages(world.kept));
  afterAll(async () => {
    await world.browser?.close();
    await Promise.all([world.server?.close(), world.site?.close()]);
  });

  /** Makes a document from a text or its notation, and gives its name. */
  world.create = async (start) => {
    const name = `document-${++count}`;
    const { bytes } = await exportText(withDisc(typeof start === 'string' ? parse(start) : start), formatNamed('json'));
    const response = await fetch(`${world.server.url}/api/docs/${name}/content?format=json`, {
      method: 'PUT',
      body: bytes,
    });
    if (!response.ok) throw new Error(await response.text());
    return name;
  };
  world.join = async (name, { url = world.server.url, who = { name: 'Ada', color: '#b00' } } = {}) => {
    const page = await world.browser.open(world.site.url, { permissions: ['clipboard-read', 'clipboard-write'] });
    await page.evaluate((args) => window.start(...args), [url, name, who]);
    await page.waitForFunction(() => window.editor.isEditable());
    return person(page);
  };
  /** For tables of cases: one page, kept for the whole file, that is given a new document each time. */
  world.next = async (start) => {
    const name = await world.create(start);
    world.kept ??= await world.browser.open(world.site.url, { permissions: ['clipboard-read', 'clipboard-write'] });
    await world.kept.evaluate((args) => window.start(...args), [world.server.url, name, {}]);
    await world.kept.waitForFunction(() => window.editor.isEditable());
    return person(world.kept);
  };
  world.alone = async (start) => world.join(await world.create(start));
  world.together = async (start) => {
    const name = await world.create(start);
    return Promise.all([world.join(name), world.join(name, { who: { name: 'Bo', color: '#05a' } })]);
  };
  return world;
}
