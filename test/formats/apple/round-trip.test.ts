import { createGlyph } from '@glyphsync/protocol/glyph';
import { TextWriter } from '@glyphsync/protocol/text';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arbitraryText, seeded } from '../../support/arbitrary-text.js';
import { codes, EMOJI, GENMOJI, lines, PICTURE, read, roundTrip, spans, whole, write } from '../../support/formats.js';
import { genmoji, IMAGES, png } from '../../support/images.js';

const WITH_GLYPHS = ['rtfd', 'rtfd-zip', 'archive', 'codable'];
const PHOTO = { ...createGlyph(IMAGES.jpeg, { contentDescription: 'two halves' }), size: { width: 24, height: 16.5 } };

const styled = (attributes, paragraph = {}) =>
  new TextWriter().setParagraph(paragraph).text('styled', attributes).text(' plain').finish();

describe.each(['rtf', ...WITH_GLYPHS])('%s', (format) => {
  test('gives back any document', async () => {
    const glyphs = format === 'rtf' ? [PHOTO] : [GENMOJI, EMOJI, PICTURE, { ...GENMOJI, size: PHOTO.size }];
    const property = fc.asyncProperty(arbitraryText({ glyphs }), async (text) => {
      expect(whole(await roundTrip(format, text))).toEqual(whole(text));
    });
    await fc.assert(property, seeded(60));
  });

  test.each([
    { fontFamily: 'Helvetica', fontSize: 12, kern: 0, baselineOffset: 0 },
    { fontFamily: 'monospace', fontSize: 10.125, color: 'rebeccapurple', backgroundColor: 'rgb(1 2 3 / 50%)' },
    { fontFamily: 'JetBrains Mono', bold: true, color: 'oklch(0.7 0.1 200)', underlineColor: '#f00' },
    { fontFamily: 'ヒラギノ角ゴ Pro-Bold', color: '#11223344', backgroundColor: '#ffffff' },
    { link: 'https://example.com/ü a"b\\c{d}%' },
    { NSFont: 'mine', GlyphsyncRun: 1, $null: '$null', constructor: -(2 ** 40), width: { deep: [[null, false]] } },
    JSON.parse('{"__proto__": {"bold": true}}'),
  ])('keeps the exact value of %j', async (attributes) => {
    const text = styled(attributes);
    expect(whole(await roundTrip(format, text))).toEqual(whole(text));
  });

  test.each([
    { block: 'bullet', indent: 40, quote: 2 },
    { block: 'number', start: 1, indent: 0, lineSpacing: 0 },
    { block: 'cell' },
    { block: 'rule', checked: true, language: 'js', start: 4 },
    { indent: 100, firstLineIndent: 0.1 },
  ])('keeps the paragraph attributes %j', async (attributes) => {
    expect(lines(await roundTrip(format, styled({}, attributes)))).toEqual([['styled plain', attributes]]);
  });

  test('keeps text that looks like a list marker, and odd characters', async () => {
    const text = new TextWriter().setParagraph({ block: 'bullet' }).text('\t•\tx ¬\ufeff\u0001\ud83d').finish();
    expect(lines(await roundTrip(format, text))).toEqual(lines(text));
  });

  test('completes a table that a merge left out of order, and numbers its ids afresh', async () => {
    const cell = (row, column, table = 'x') => ({ block: 'cell', cell: { table, row, column } });
    const writer = new TextWriter().setParagraph(cell(5, 'a')).text('1');
    writer.newParagraph(cell(9, 'a')).text('3').newParagraph(cell(5, 'b')).text('2');
    writer.newParagraph(cell(5, 'b')).text('2 again');
    expect(lines(await roundTrip(format, writer.finish()))).toEqual([
      ['1', cell('r1', 'c1', 't1')],
      ['2', cell('r1', 'c2', 't1')],
      ['2 again', cell('r1', 'c2', 't1')],
      ['3', cell('r2', 'c1', 't1')],
      ['', cell('r2', 'c2', 't1')],
    ]);
  });

  test('leaves out hostile values, and says so', async () => {
    const hostile = { link: ' java\nscript:alert(1)', color: 'red}\\par', fontFamily: 'a;}{\\b evil' };
    const exported = await write(format, styled(hostile, { align: '\\qc' }));
    expect(codes(exported)).toEqual(Array(4).fill('unsafe-value'));
    expect(exported.source).not.toMatch(/alert|evil/);
    expect(lines((await read(format, exported.bytes)).text)).toEqual(['styled plain']);
  });

  test('writes no U+FFFC without an image', async () => {
    const { imageContent: _, ...record } = EMOJI.glyph;
    const text = new TextWriter().glyph(EMOJI.hash, record).text('\ufffc', { embed: { video: 1 } });
    const exported = await write(format, text.finish());
    expect(codes(exported)).toEqual(['missing-image', 'unknown-object']);
    const imported = await read(format, exported.bytes);
    expect([spans(imported.text), imported.warnings]).toEqual([['[blinking *light*]'], []]);
  });
});

describe.each(WITH_GLYPHS)('%s', (format) => {
  test('stores a glyph once, however often it is used', async () => {
    const sizeWith = async ({ hash, glyph }) => {
      const writer = new TextWriter();
      for (let use = 0; use < 200; use++) writer.glyph(hash, glyph).text('a\n');
      return (await write(format, writer.finish())).bytes.length;
    };
    const large = createGlyph(genmoji({ xmpDescription: 'x'.repeat(100_000) }));
    expect((await sizeWith(large)) - (await sizeWith(GENMOJI))).toBeLessThan(1.5 * large.glyph.byteLength);
  });

  test('keeps apart two Genmoji with one identifier, and warns that Apple will not', async () => {
    const twin = createGlyph(genmoji({ description: 'another' }));
    const text = new TextWriter().glyph(GENMOJI.hash, GENMOJI.glyph).glyph(twin.hash, twin.glyph).finish();
    const exported = await write(format, text);
    expect(codes(exported)).toEqual(['shared-identifier']);
    expect(whole((await read(format, exported.bytes)).text)).toEqual(whole(text));
  });

  test.each([
    ['a hostile identifier', genmoji({ identifier: '../{\\b}\n☃' })],
    ['a HEIC that is no Genmoji', genmoji({ identifier: '' })],
    ...Object.entries(IMAGES),
  ])('keeps %s as an emoji', async (_, bytes) => {
    const { hash, glyph } = createGlyph(bytes, { contentIdentifier: 'mine', shortcode: 'wave' });
    const text = new TextWriter().glyph(hash, glyph).glyph(hash, glyph, { bold: true }).finish();
    expect(whole(await roundTrip(format, text))).toEqual(whole(text));
  });

  test('keeps one image as both an emoji and a picture', async () => {
    const { hash, glyph } = createGlyph(png());
    const text = new TextWriter().glyph(hash, glyph, { width: 9, height: 7 }).glyph(hash, glyph).finish();
    expect(whole(await roundTrip(format, text))).toEqual(whole(text));
  });
});
