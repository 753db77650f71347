import { expect, test } from 'vitest';
import { corpusFile } from '../../../test/support/corpus.js';
import { renderForBrowser, verifyImage } from '../../src/glyphs/render.ts';
import { look } from './pixels.ts';

test("draws ImageIO's blue circle with transparent corners", async () => {
  const image = await look((await renderForBrowser(corpusFile('heic/imageio-glyph-blue-512.heic'), 128)).bytes);
  expect(image).toMatchObject({ format: 'png', width: 128, height: 128 });
  expect([image.at(0.5, 0.5), image.at(0, 0), image.at(0.99, 0.99)]).toEqual(['blue', 'clear', 'clear']);
});

test.each(['glyph-edge-1025', 'glyph-nine-images', 'glyph-two-1024', 'not-a-glyph-no-document-name'])(
  'decodes %s at the size that its container gives',
  async (name) => {
    const bytes = corpusFile(`heic/imageio-${name}.heic`);
    const { width, height } = await verifyImage(bytes);
    expect(await look((await renderForBrowser(bytes, 4096)).bytes)).toMatchObject({ width, height });
  },
);
