import { appendText, createDoc, glyphRecords, readText, replaceText } from '@glyphsync/protocol/document';
import { importText } from '@glyphsync/protocol/formats';
import { AttributedText, TextWriter } from '@glyphsync/protocol/text';
import fc from 'fast-check';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { arbitraryText, seeded } from '../support/arbitrary-text.js';
import { codes, EMOJI, GENMOJI, PICTURE, read, roundTrip, utf8, whole, write } from '../support/formats.js';

const withGlyph = ({ hash, glyph }) => new TextWriter().text('a').glyph(hash, glyph).glyph(hash, glyph).finish();
const filesOf = async (text) => unzipSync((await write('bundle', text)).bytes);

test('any document comes back whole', async () => {
  const property = fc.asyncProperty(arbitraryText({ glyphs: [GENMOJI, EMOJI, PICTURE] }), async (text) => {
    expect(whole(await roundTrip('bundle', text))).toEqual(whole(text));
  });
  await fc.assert(property, seeded(50));
});

test('a restored document is the same Yjs document, so an offline peer merges into it', async () => {
  const original = createDoc();
  replaceText(original, withGlyph(EMOJI));
  replaceText(original, AttributedText.from('shared'));
  original.getMap('app').set('theme', 'dark');
  const source = { state: Y.encodeStateAsUpdate(original), blobs: new Map([[EMOJI.hash, EMOJI.glyph.imageContent]]) };
  const imported = await read('bundle', (await write('bundle', readText(original), { source })).bytes);
  expect(imported.source).toEqual(source);

  const restored = createDoc();
  Y.applyUpdate(restored, imported.source.state);
  appendText(original, AttributedText.from('offline'));
  Y.applyUpdate(restored, Y.encodeStateAsUpdate(original));
  expect(readText(restored).string).toMatch(/^shared\n?offline$/);
  expect([restored.getMap('app').get('theme'), glyphRecords(restored).has(EMOJI.hash)]).toEqual(['dark', true]);
});

test("a stock binding's document carries its text, which its state alone does not give", async () => {
  const doc = new Y.Doc();
  doc.get('root', Y.XmlText).insertEmbed(0, new Y.XmlText('a'));
  const source = { state: Y.encodeStateAsUpdate(doc), blobs: new Map() };
  const imported = await read('bundle', (await write('bundle', withGlyph(GENMOJI), { source })).bytes);
  expect(whole(imported.text)).toEqual(whole(withGlyph(GENMOJI)));
  expect([imported.source.state, imported.warnings]).toEqual([source.state, []]);
});

test('it is a plain zip with each image once', async () => {
  const files = await filesOf(withGlyph(GENMOJI));
  expect(Object.keys(files)).toEqual(['glyphsync.json', 'state.yjs', `blobs/${GENMOJI.hash}`]);
  expect(files[`blobs/${GENMOJI.hash}`]).toEqual(new Uint8Array(GENMOJI.glyph.imageContent));
});

test('a bundle that Finder zipped again reads the same', async () => {
  const files = await filesOf(withGlyph(GENMOJI));
  const extras = { 'Notes/._glyphsync.json': utf8('resource fork') };
  const { text } = await importText(zipSync({ __MACOSX: extras, Notes: { ...files, 'blobs/.DS_Store': utf8('x') } }));
  expect(whole(text)).toEqual(whole(withGlyph(GENMOJI)));
});

test('a missing image is reported', async () => {
  const files = await filesOf(withGlyph(GENMOJI));
  delete files[`blobs/${GENMOJI.hash}`];
  expect(codes(await read('bundle', zipSync(files)))).toEqual(['missing-image']);
});

test.each([
  [{ 'glyphsync.json': utf8('{"version": 2}') }, 'this release reads only version 1 (glyphsync.json)'],
  [{ 'state.yjs': utf8('garbage') }, 'the document is not a valid Yjs update (state.yjs)'],
  [{ 'state.yjs': undefined }, 'a file is missing from the zip (state.yjs)'],
  [{ [`blobs/${GENMOJI.hash}`]: EMOJI.glyph.imageContent }, 'the image does not match its name'],
])('damaged bundle %# names its fault', async (changes, message) => {
  const files = Object.entries({ ...(await filesOf(withGlyph(GENMOJI))), ...changes }).filter(([, bytes]) => bytes);
  await expect(importText(zipSync(Object.fromEntries(files)))).rejects.toThrow(`Cannot read bundle: ${message}`);
});
