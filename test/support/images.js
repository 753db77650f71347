// Small images of our own making, one of every accepted kind.
import { readFileSync } from 'node:fs';
import { crc32, deflateSync } from 'node:zlib';

export { genmoji } from './heic.js';

const fixture = (name) => new Uint8Array(readFileSync(new URL(`fixtures/${name}`, import.meta.url)));

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer).swap32();

function chunk(type, ...parts) {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([words(body.length - 4), body, words(crc32(body))]);
}

function discPixels(width, height, color) {
  const stride = 1 + width * 4;
  const rows = Buffer.alloc(stride * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const inside = Math.hypot((x + 0.5) / width - 0.5, (y + 0.5) / height - 0.5) < 0.45;
      if (inside) rows.set([...color, 255], y * stride + 1 + x * 4);
    }
  }
  return deflateSync(rows);
}

function pngFile(width, height, chunks) {
  const header = chunk('IHDR', words(width, height), Buffer.from([8, 6, 0, 0, 0]));
  return new Uint8Array(Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), header, ...chunks, chunk('IEND')]));
}

const [BLUE, RED] = [
  [0, 0, 255],
  [255, 0, 0],
];

/** A disc with transparent corners. Vary `color` (red, green, blue) to get any number of different images. */
export function png({ width = 48, height = 32, color = BLUE } = {}) {
  return pngFile(width, height, [chunk('IDAT', discPixels(width, height, color))]);
}

/** The same disc, with a private chunk that brings the file to about `bytes`. */
export const heavyPng = (bytes, seed) =>
  pngFile(48, 32, [chunk('paDd', words(seed), Buffer.alloc(bytes)), chunk('IDAT', discPixels(48, 32, BLUE))]);

function blinkingPng(width, height) {
  const fifthOfASecond = Buffer.from([0, 1, 0, 5, 0, 0]);
  const frame = (sequence) => chunk('fcTL', words(sequence, width, height, 0, 0), fifthOfASecond);
  return pngFile(width, height, [
    chunk('acTL', words(2, 0)),
    frame(0),
    chunk('IDAT', discPixels(width, height, BLUE)),
    frame(1),
    chunk('fdAT', words(2), discPixels(width, height, RED)),
  ]);
}

/** Each is 48 × 32 and, but for the JPEGs, a blue disc with transparent corners. An animation's second frame is red. */
export const IMAGES = {
  png: png(),
  apng: blinkingPng(48, 32),
  gif: fixture('blinking.gif'),
  webp: fixture('disc.webp'),
  animatedWebp: fixture('blinking.webp'),
  avif: fixture('disc.avif'),
  tiff: fixture('disc.tiff'),
  /** Blue on the left, red on the right. */
  jpeg: fixture('halves.jpg'),
  /** The same pixels with Exif orientation 6: shown 32 × 48, blue above red. */
  sidewaysJpeg: fixture('halves-sideways.jpg'),
};

export const SVG = new TextEncoder().encode(
  '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"><circle cx="4" cy="4" r="4"/></svg>',
);
