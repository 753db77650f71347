import { FormatError } from '@glyphsync/protocol/formats';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { AttributedText, TextWriter } from '@glyphsync/protocol/text';
import fc from 'fast-check';
import { strFromU8, unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { arbitraryText, seeded } from '../../support/arbitrary-text.js';
import {
  codes,
  EMOJI,
  FALLBACK,
  GENMOJI,
  lines,
  PICTURE,
  read,
  roundTrip,
  spans,
  whole,
  write,
} from '../../support/formats.js';
import { IMAGES } from '../../support/images.js';
import { mutationsOf } from '../../support/mutations.js';
import { PHOTO, sample } from '../../support/sample.js';

const partsOf = async (text, options) => unzipSync((await write('docx', text, options)).bytes);
const mediaOf = (parts) => Object.keys(parts).filter((name) => name.startsWith('word/media/'));

test('gives back any document', async () => {
  const glyphs = [
    GENMOJI,
    EMOJI,
    PICTURE,
    { ...GENMOJI, size: { width: 24, height: 16.5 } },
    { ...PHOTO, size: { width: 3000, height: 2000 } },
  ];
  const property = fc.asyncProperty(arbitraryText({ glyphs }), async (text) => {
    expect(whole(await roundTrip('docx', text))).toEqual(whole(text));
  });
  await fc.assert(property, seeded(60));
});

test('gives back one of everything, without a warning either way', async () => {
  const exported = await write('docx', sample);
  const imported = await read(undefined, exported.bytes);
  expect([whole(imported.text), exported.warnings, imported.warnings]).toEqual([whole(sample), [], []]);
});

test.each([
  [{ fontFamily: 'monospace', fontSize: 10.125, color: 'rebeccapurple', backgroundColor: 'rgb(1 2 3 / 50%)' }, {}],
  [{ strikethrough: true, strikethroughColor: '#ff0000', kern: 0.01, note: '\uffff\u0001' }, { lineSpacing: 3 }],
  [{ link: 'https://example.com/ü a"b\\c' }, { direction: 'rtl', align: 'right' }],
  [
    { link: 'notes/a b.md', code: true },
    { block: 'number', indent: 40, quote: 2, start: 7 },
  ],
  [{ link: '#top' }, { block: 'rule', language: 'js' }],
])('keeps %j in %j', async (attributes, paragraph) => {
  const text = new TextWriter().setParagraph(paragraph).text('styled', attributes).text(' plain').finish();
  expect(whole(await roundTrip('docx', text))).toEqual(whole(text));
});

test("a glyph is a PNG of the font's size with its description as alt text, stored once", async () => {
  const writer = new TextWriter();
  for (let use = 0; use < 200; use++) writer.glyph(GENMOJI.hash, GENMOJI.glyph, { fontSize: 20 }).text('a\n');
  const parts = await partsOf(writer.finish());
  expect(mediaOf(parts).map((name) => parts[name])).toEqual([FALLBACK]);
  const markup = strFromU8(parts['word/document.xml']);
  expect(markup).toContain(`<wp:extent cx="${20 * 12_700}" cy="${20 * 12_700}"/>`);
  expect(markup).toContain('descr="a &#34;blue&#34; &#60;disc&#62; [round]"');
  expect(strFromU8(parts['customXml/item1.xml']).split('<image')).toHaveLength(2);
});

test('a glyph whose picture was replaced in Word is that picture', async () => {
  const parts = await partsOf(new TextWriter().glyph(GENMOJI.hash, GENMOJI.glyph).finish());
  const { text } = await read('docx', zipSync({ ...parts, [mediaOf(parts)[0]]: IMAGES.png }));
  expect(spans(text)).toEqual([['\ufffc', { glyph: createGlyph(IMAGES.png).hash, width: 12, height: 12 }]]);
});

test('a glyph that cannot be drawn is reported, and still comes back', async () => {
  const text = new TextWriter().glyph(GENMOJI.hash, GENMOJI.glyph).finish();
  const exported = await write('docx', text, { renderPng: undefined });
  expect([codes(exported), whole((await read('docx', exported.bytes)).text)]).toEqual([['no-fallback'], whole(text)]);
});

test('markup in text stays text, and what XML cannot hold is reported', async () => {
  const exported = await write('docx', AttributedText.from('</w:t>&amp; \u0001'), { title: '<a>' });
  expect([codes(exported), lines((await read('docx', exported.bytes)).text)]).toEqual([
    ['lost-character'],
    ['</w:t>&amp; \ufffd'],
  ]);
});

test('damaged XML gives a sound text or a FormatError', async () => {
  const parts = await partsOf(sample);
  const tokens = ['-1', '99999999999', '"/>', '<w:del/>', '<w:tbl/>', '<w:gridSpan w:val="999999999"/>'];
  const names = ['word/document.xml', 'word/styles.xml', 'word/numbering.xml', 'customXml/item1.xml'];
  const outcomes = new Set();
  const damage = fc.oneof(...names.map((name) => mutationsOf(parts[name], tokens).map((bytes) => ({ [name]: bytes }))));
  const property = fc.asyncProperty(damage, async (damaged) => {
    const { text, error } = await read('docx', zipSync({ ...parts, ...damaged }, { level: 0 })).catch((thrown) => ({
      error: thrown,
    }));
    outcomes.add(error ? 'refused' : 'read');
    if (error) return error instanceof FormatError || Promise.reject(error);
    return text.string.split('\n').length === text.paragraphs.length;
  });
  await fc.assert(property, seeded(200));
  expect(outcomes).toEqual(new Set(['read', 'refused']));
});
