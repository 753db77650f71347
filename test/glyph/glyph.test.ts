import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import { createGlyph, GLYPH_LIMITS, hashGlyph, ImageError, inspectImage } from '@glyphsync/protocol/glyph';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../support/arbitrary-text.js';
import { utf8 } from '../support/formats.js';
import { genmoji, IMAGES, png, SVG } from '../support/images.js';
import { mutationsOf } from '../support/mutations.js';

const sha256 = (bytes) => createHash('sha256').update(bytes).digest('hex');

function refusal(bytes) {
  try {
    inspectImage(bytes);
    return undefined;
  } catch (error) {
    if (error instanceof ImageError) return `${error.code}: ${error.message}`;
    throw error;
  }
}

test('a hash is the SHA-256 of the bytes, in Node and by the code that browsers run', async () => {
  const inBrowsers = await import(
    createRequire(import.meta.url)
      .resolve('lib0/package.json')
      .replace('package.json', 'hash/sha256.js')
  );
  for (let length = 0; length < 200; length++) {
    const bytes = IMAGES.avif.subarray(3, 3 + length);
    expect([hashGlyph(bytes), Buffer.from(inBrowsers.digest(bytes)).toString('hex')]).toEqual([
      sha256(bytes),
      sha256(bytes),
    ]);
  }
});

test.each([
  ['png', 'image/png', 48, 32, false],
  ['apng', 'image/png', 48, 32, true],
  ['gif', 'image/gif', 48, 32, true],
  ['webp', 'image/webp', 48, 32, false],
  ['animatedWebp', 'image/webp', 48, 32, true],
  ['avif', 'image/avif', 48, 32, false],
  ['tiff', 'image/tiff', 48, 32, false],
  ['jpeg', 'image/jpeg', 48, 32, false],
  ['sidewaysJpeg', 'image/jpeg', 32, 48, false],
])('%s is %s of %i × %i', (name, ...expected) => {
  const { contentType, width, height, animated = false } = inspectImage(IMAGES[name]);
  expect([contentType, width, height, animated]).toEqual(expected);
});

describe('a Genmoji', () => {
  test('has the size of its largest strike, which is not the first', () => {
    expect(inspectImage(genmoji({ identifier: 'ID0', description: 'a cat' }))).toEqual({
      contentType: 'image/heic',
      width: 160,
      height: 160,
      animated: false,
      strikes: [64, 160, 96].map((side, index) => ({ itemId: 4 * index + 1, width: side, height: side })),
      contentIdentifier: 'ID0',
      contentDescription: 'a cat',
    });
  });

  test.each([
    [{ exifDescription: '??', xmpDescription: '猫 <&> 😺' }, '猫 <&> 😺'],
    [{ exifDescription: 'chat grisé', xmpDescription: '' }, 'chat grisé'],
    [{ description: '' }, undefined],
    [{ description: `a${'😺'.repeat(600)}` }, `a${'😺'.repeat(511)}`],
  ])('is described by its XMP, or else its Exif (%#)', (metadata, description) => {
    expect(inspectImage(genmoji(metadata)).contentDescription).toBe(description);
  });

  test('is an ordinary image without a document name', () => {
    expect(inspectImage(genmoji({ identifier: '' }))).not.toHaveProperty('contentIdentifier');
  });
});

test('a record takes what the caller says, then what the file says, then the file name', () => {
  const { png: bytes } = IMAGES;
  expect(createGlyph(bytes, { fileName: 'my.cat.PNG', contentType: 'text/html', byteLength: 1 }).glyph).toEqual({
    contentIdentifier: sha256(bytes),
    contentDescription: 'my.cat',
    contentType: 'image/png',
    byteLength: bytes.length,
    imageContent: bytes,
  });
  expect(createGlyph(genmoji(), { fileName: 'x.heic' }).glyph.contentDescription).toBe('a blue circle');
  expect(createGlyph(genmoji(), { contentDescription: 'mine' }).glyph.contentDescription).toBe('mine');
});

test.each([
  [SVG, /^unsupported-image: SVG is not accepted/],
  [utf8('%PDF-1.7'), /^unsupported-image: The file is a PDF/],
  [new Uint8Array(), /^unsupported-image: The file is empty/],
  [utf8('hello'), /^unsupported-image: .* Use one of HEIC, PNG/],
  [Buffer.concat([IMAGES.png], GLYPH_LIMITS.bytes + 1), /^too-many-bytes: .* 5 MiB/],
  [png({ width: 1, height: 4097 }), /^too-many-pixels: .* 1 × 4097 pixels/],
  [png({ width: 0 }), /^damaged-image: The PNG image is damaged: it has no width/],
])('a refusal names its cause (%#)', (bytes, message) => {
  expect(refusal(bytes)).toMatch(message);
});

test('an image at both limits is accepted', () => {
  expect(inspectImage(Buffer.concat([png({ width: 4096, height: 1 })], GLYPH_LIMITS.bytes)).width).toBe(4096);
});

describe.each(Object.entries({ ...IMAGES, genmoji: genmoji() }))('%s', (name, bytes) => {
  test('is refused when it is cut short', () => {
    for (const length of [40, Math.floor(bytes.length * 0.8)]) {
      expect(refusal(bytes.subarray(0, length))).toMatch(/^damaged-image: .*\(byte \d+\)/);
    }
  });

  test('is read or refused with an ImageError, however it is damaged', () => {
    const outcomes = new Set();
    const property = fc.property(mutationsOf(bytes), (damaged) => void outcomes.add(refusal(damaged)?.split(':')[0]));
    fc.assert(property, seeded(name === 'genmoji' ? 2000 : 200));
    expect([...outcomes]).toEqual(expect.arrayContaining([undefined, 'damaged-image']));
  });
});
