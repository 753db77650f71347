import { readFileSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { genmoji, IMAGES, png } from '../../../test/support/images.js';
import { renderForBrowser, renderPng, verifyImage } from '../../src/glyphs/render.ts';
import { look } from './pixels.ts';

const render = async (bytes, size) => look((await renderForBrowser(bytes, size)).bytes);

test.each(Object.keys(IMAGES))('accepts %s', async (kind) => {
  expect(Math.max(...Object.values(await verifyImage(IMAGES[kind])).filter(Number.isFinite))).toBe(48);
});

test("draws a Genmoji's largest strike, with its alpha", async () => {
  const image = await render(genmoji(), 512);
  expect(image).toMatchObject({ format: 'png', width: 160, height: 160 });
  expect([image.at(0.5, 0.5), image.at(0, 0)]).toEqual(['blue', 'clear']);
});

test.each(['png', 'webp', 'avif', 'tiff'])('scales %s and keeps its transparency', async (kind) => {
  const image = await render(IMAGES[kind], 24);
  expect(image).toMatchObject({ format: 'png', width: 24, height: 16 });
  expect([image.at(0.5, 0.5), image.at(0, 0)]).toEqual(['blue', 'clear']);
});

test.each(['apng', 'gif', 'animatedWebp'])('scales %s and keeps its animation', async (kind) => {
  const image = await render(IMAGES[kind], 24);
  expect(image).toMatchObject({ format: 'webp', width: 24, height: 16, frames: 2 });
  expect([image.at(0.5, 0.5, 0), image.at(0.5, 0.5, 1), image.at(0, 0, 1)]).toEqual(['blue', 'red', 'clear']);
  expect(await look((await renderPng(IMAGES[kind], 24)).bytes)).toMatchObject({ format: 'png', frames: 1 });
});

test('turns a photograph upright and leaves its Exif behind', async () => {
  const { bytes } = await renderForBrowser(IMAGES.sidewaysJpeg, 64);
  const image = await look(bytes);
  expect(image).toMatchObject({ format: 'jpeg', width: 32, height: 48 });
  expect([image.at(0.5, 0.2), image.at(0.5, 0.8)]).toEqual(['blue', 'red']);
  expect((await sharp(bytes).metadata()).exif).toBeUndefined();
});

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();

/** An animated PNG whose frames are each one flat colour. */
function apng(side, frames) {
  const chunks = [
    ['IHDR', words(side, side), Buffer.from([8, 6, 0, 0, 0])],
    ['acTL', words(frames.length, 0)],
    ...frames.flatMap(({ box: [left, top, width, height], colour, dispose = 0, blend = 0, data }, index) => {
      const row = Buffer.concat([Buffer.alloc(1), Buffer.alloc(width * 4, Buffer.from(colour))]);
      const pixels = data ?? deflateSync(Buffer.alloc(row.length * height, row));
      return [
        [
          'fcTL',
          words(Math.max(0, 2 * index - 1), width, height, left, top),
          Buffer.from([0, index + 1, 0, 10, dispose, blend]),
        ],
        index === 0 ? ['IDAT', pixels] : ['fdAT', words(2 * index), pixels],
      ];
    }),
    ['IEND'],
  ].map(([type, ...parts]) => {
    const body = Buffer.concat([Buffer.from(type), ...parts]);
    return Buffer.concat([words(body.length - 4), body, words(crc32(body))]);
  });
  return Buffer.concat([png().subarray(0, 8), ...chunks]);
}

const WHOLE = { box: [0, 0, 32, 32], colour: [0, 0, 255, 255] };
const DOT = { box: [0, 0, 1, 1], colour: [255, 0, 0, 255] };

test("paints an animated PNG's partial frames by their blend and dispose rules", async () => {
  const frames = [
    WHOLE,
    { box: [0, 0, 16, 32], colour: [255, 0, 0, 128], blend: 1, dispose: 2 },
    { box: [16, 0, 16, 32], colour: [0, 255, 0, 255], dispose: 1 },
    DOT,
  ];
  const image = await render(apng(32, frames), 32);
  expect(frames.map((_, frame) => `${image.at(0.25, 0.5, frame)} ${image.at(0.75, 0.5, frame)}`)).toEqual([
    'blue blue',
    'purple blue',
    'blue green',
    'blue clear',
  ]);
  expect(image.delay).toEqual([100, 200, 300, 400]);
});

const overwritten = (bytes, from, to) => Buffer.from(bytes).fill(0x55, from, to);

async function jpegWithAHole() {
  const noise = { width: 256, height: 256, channels: 3, noise: { type: 'gaussian', mean: 128, sigma: 60 } };
  const whole = await sharp({ create: noise }).jpeg().toBuffer();
  return Buffer.concat([whole.subarray(0, 2000), whole.subarray(-2)]);
}

test.each([
  ["a PNG's pixels", () => overwritten(png(), 45, 70)],
  ["an animated PNG's second frame", () => apng(32, [WHOLE, { ...DOT, data: Buffer.from('not deflated') }])],
  ['a frame outside its picture', () => apng(32, [WHOLE, { ...DOT, box: [32, 0, 1, 1] }])],
  ["the middle of a JPEG's scan", jpegWithAHole],
  ["a HEIC's coded pixels", () => overwritten(genmoji(), Buffer.from(genmoji()).indexOf('mdat') + 12)],
  ["an AVIF's coded pixels", () => overwritten(IMAGES.avif, Buffer.from(IMAGES.avif).indexOf('mdat') + 4)],
])('finds damage to %s, which the headers do not show', async (_, make) => {
  await expect(verifyImage(await make())).rejects.toMatchObject({
    code: 'damaged-image',
    message: expect.stringContaining('its pixels cannot be decoded'),
  });
});

test('accepts a JPEG with stray bytes between its segments, as some cameras write', async () => {
  const at = Buffer.from(IMAGES.jpeg).indexOf(Buffer.from([0xff, 0xda]));
  const stray = Buffer.concat([IMAGES.jpeg.subarray(0, at), Buffer.alloc(3), IMAGES.jpeg.subarray(at)]);
  expect(await verifyImage(stray)).toMatchObject({ width: 48, height: 32 });
});

test('refuses an animation of more pixels than it may decode', async () => {
  const frames = Array.from({ length: 9 }, () => DOT);
  const image = apng(4096, [{ ...WHOLE, box: [0, 0, 4096, 4096] }, ...frames]);
  await expect(verifyImage(image)).rejects.toMatchObject({ code: 'too-many-pixels' });
});

test('leaves an animated AVIF as it is for browsers, and draws its first frame for exports', async () => {
  const bytes = readFileSync(new URL('fixtures/blinking.avif', import.meta.url));
  expect(await verifyImage(bytes)).toMatchObject({ contentType: 'image/avif', animated: true });
  expect(await renderForBrowser(bytes, 24)).toEqual({ contentType: 'image/avif', bytes });
  const still = await look((await renderPng(bytes, 24)).bytes);
  expect([still.width, still.at(0.5, 0.5), still.at(0, 0)]).toEqual([24, 'blue', 'clear']);
});
