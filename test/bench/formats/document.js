// The document that the format benchmarks share, and the work that they time.
import { createDoc, readText, replaceText } from '@glyphsync/protocol/document';
import { exportText } from '@glyphsync/protocol/formats';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { TextWriter } from '@glyphsync/protocol/text';
import * as Y from 'yjs';
import { genmoji, png } from '../../support/images.js';

const SENTENCES = [
  'The quick brown fox jumps over the lazy dog. ',
  'Café, “quotes” and 漢字 too. ',
  'Pack my box with five dozen liquor jugs! ',
];
const STYLES = [
  {},
  { bold: true },
  {},
  { italic: true },
  {},
  { link: 'https://example.com/' },
  {},
  { color: '#0a84ff' },
];
const BLOCKS = [{ block: 'h2' }, {}, {}, { block: 'bullet' }, { block: 'bullet', indent: 1 }, {}, { quote: 1 }];

const CHARACTERS_PER_GLYPH = 200;
export const DIFFERENT_GLYPHS = 50;

const GLYPHS = Array.from({ length: DIFFERENT_GLYPHS }, (_, index) =>
  createGlyph(genmoji({ identifier: `glyph-${index}`, description: `glyph ${index}` })),
);
const IMAGES = new Map(GLYPHS.map(({ hash, glyph }) => [hash, glyph]));
const CACHED_PNGS = new Map(
  GLYPHS.map(({ hash }, index) => [hash, png({ width: 160, height: 160, color: [index, 0, 255] })]),
);

/** Paragraphs of 200 characters, each with some five styled runs and a glyph. */
export function sampleText(characters) {
  const writer = new TextWriter();
  let run = 0;
  for (let paragraph = 0; paragraph < characters / CHARACTERS_PER_GLYPH; paragraph++) {
    if (paragraph > 0) writer.newParagraph();
    writer.setParagraph(BLOCKS[paragraph % BLOCKS.length]);
    for (let room = CHARACTERS_PER_GLYPH - 2; room > 0; run++) {
      const sentence = SENTENCES[run % SENTENCES.length].slice(0, room);
      writer.text(sentence, STYLES[run % STYLES.length]);
      room -= sentence.length;
    }
    const { hash, glyph } = GLYPHS[paragraph % GLYPHS.length];
    writer.glyph(hash, glyph);
  }
  return writer.finish();
}

export function storedState(text) {
  const doc = createDoc();
  replaceText(doc, text);
  return Y.encodeStateAsUpdate(doc);
}

export const exportCached = (text, format, source) =>
  exportText(text, format, { renderPng: async (hash) => CACHED_PNGS.get(hash), source });

/** What the server does for an export: from the stored bytes to the file. */
export function exportStored(state, format) {
  const doc = createDoc();
  Y.applyUpdate(doc, state);
  return exportCached(readText(doc).withGlyphs(IMAGES), format, { state, blobs: new Map() });
}
