// The expected values are exiftool's and libheif's.
import { inspectImage } from '@glyphsync/protocol/glyph';
import { expect, test } from 'vitest';
import { corpusFile } from '../support/corpus.js';

const BLUE_CIRCLE = ['adaptiveglyphkit.project-owned.blue-circle.v1', 'Project-owned blue circle'];

test.each([
  ['glyph-blue-512', 512, 1, BLUE_CIRCLE],
  ['glyph-edge-1025', 1025, 1, BLUE_CIRCLE],
  ['glyph-nine-images', 128, 9, BLUE_CIRCLE],
  ['glyph-two-1024', 1024, 2, BLUE_CIRCLE],
  ['not-a-glyph-no-document-name', 512, 1, [undefined, undefined]],
])("ImageIO's %s is %i px in %i strikes", (name, side, strikes, metadata) => {
  const image = inspectImage(corpusFile(`heic/imageio-${name}.heic`));
  expect([image.width, image.height, image.strikes.length]).toEqual([side, side, strikes]);
  expect([image.contentIdentifier, image.contentDescription]).toEqual(metadata);
});
