import { writeHtmlFragment } from '@glyphsync/protocol/formats';
import { AttributedText, TextWriter, toGlyphRecord } from '@glyphsync/protocol/text';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arbitraryText, seeded } from '../support/arbitrary-text.js';
import { codes, EMOJI, FALLBACK, GENMOJI, lines, PICTURE, read, roundTrip, whole, write } from '../support/formats.js';

const base64 = (bytes) => Buffer.from(bytes).toString('base64');
const occurrences = (source, part) => source.split(part).length - 1;
const body = (text) => writeHtmlFragment(text).replace(/^<div[^>]*>|\n|<\/div>$/g, '');

function paragraphs(...all) {
  const writer = new TextWriter();
  all.forEach(([text, attributes], index) =>
    (index === 0 ? writer.setParagraph(attributes) : writer.newParagraph(attributes)).text(text),
  );
  return writer.finish();
}

function repeated({ hash, glyph }, count) {
  const writer = new TextWriter();
  for (let use = 0; use < count; use++) writer.glyph(hash, glyph);
  return writer.finish();
}

describe('markup', () => {
  test('lists nest, and numbering restarts where the document says', () => {
    const text = paragraphs(
      ['a', { block: 'number' }],
      ['b', { block: 'bullet', indent: 1 }],
      ['c', { block: 'number' }],
      ['d', { block: 'number', start: 7 }],
    );
    expect(body(text)).toMatch(
      /^<ol><li>a<ul><li>b<\/li><\/ul><\/li><li>c<\/li><\/ol><ol start="7"><li><p[^>]*>d<\/p><\/li><\/ol>$/,
    );
  });

  test('quotes hold headings, code and rules', () => {
    const text = paragraphs(
      ['T', { block: 'h2', quote: 1 }],
      ['a<b', { block: 'code', language: 'js', quote: 2 }],
      ['', { block: 'rule' }],
    );
    expect(body(text)).toBe(
      '<blockquote><h2>T</h2><blockquote><pre><code class="language-js">a&lt;b</code></pre></blockquote></blockquote><hr>',
    );
  });

  test("a Genmoji is Apple's picture, with the original bytes and a PNG", async () => {
    const { source, warnings } = await write('html', repeated(GENMOJI, 1));
    expect(source).toContain(
      `<picture><source srcset="data:image/x-apple-adaptive-glyph;base64,${base64(GENMOJI.glyph.imageContent)}" ` +
        `type="image/x-apple-adaptive-glyph"><img src="data:image/png;base64,${base64(FALLBACK)}" ` +
        'alt="a &quot;blue&quot; &lt;disc&gt; [round]"',
    );
    expect(source).not.toContain('\ufffc');
    expect(warnings).toEqual([]);
  });

  test('a glyph used 200 times is stored once, and one used 3 times is a picture each time', async () => {
    const many = repeated(GENMOJI, 200);
    expect(occurrences((await write('html', many)).source, base64(GENMOJI.glyph.imageContent))).toBe(1);
    expect(whole(await roundTrip('html', many))).toEqual(whole(many));
    expect(occurrences((await write('html', repeated(GENMOJI, 3))).source, '<picture>')).toBe(3);
  });

  test('a glyph without bytes shows its description and keeps its record', async () => {
    const text = repeated({ hash: EMOJI.hash, glyph: toGlyphRecord(EMOJI.glyph) }, 2);
    const written = await write('html', text);
    expect(occurrences(written.source, '>[blinking *light*]</span>')).toBe(2);
    expect(codes(written)).toEqual(['missing-image']);
    expect(whole(await roundTrip('html', text))).toEqual(whole(text));
  });

  test('a Genmoji that cannot be rendered is reported, and keeps its bytes', async () => {
    const written = await write('html', repeated(GENMOJI, 1), { renderPng: undefined });
    expect(codes(written)).toEqual(['no-fallback']);
    expect(whole((await read('html', written.bytes)).text)).toEqual(whole(repeated(GENMOJI, 1)));
  });
});

describe('hostile values', () => {
  test.each([
    { link: 'javascript:alert(1)' },
    { link: ' JaVa\tScript:alert(1)' },
    { color: 'red;background:url(//alert)' },
    { fontFamily: '"></span><script>alert(1)</script>' },
    { fontSize: '1pt;alert' },
  ])('%j is left out, with a warning', async (attributes) => {
    const written = await write('html', AttributedText.from('x', attributes));
    expect(written.source).toContain('<p>x</p>');
    expect(codes(written)).toEqual(['unsafe-value']);
  });

  test('a NUL, which HTML cannot hold, becomes a replacement character', async () => {
    const text = new TextWriter()
      .text('\0' + '0\0', { link: 'a\0' })
      .glyph(EMOJI.hash, EMOJI.glyph)
      .finish();
    expect((await write('html', text)).source).toContain('<a href="a\ufffd">\ufffd0\ufffd</a><img src="data:image/gif');
  });

  test('titles, descriptions, types and custom attributes stay text', async () => {
    const attack = '"></title></style><script>alert(1)</script>';
    const text = new TextWriter()
      .setParagraph({ [attack]: attack, language: attack, block: 'code' })
      .text(attack, { [attack]: attack })
      .glyph(EMOJI.hash, { ...EMOJI.glyph, contentDescription: attack, contentType: attack })
      .finish();
    const { source } = await write('html', text, { title: attack });
    expect(source).not.toContain('<script');
    expect(source).toContain('src="data:image/gif;base64,');
  });
});

describe('round trips', () => {
  const documents = arbitraryText({ glyphs: [GENMOJI, EMOJI, PICTURE] });

  test('a page keeps everything', async () => {
    const property = fc.asyncProperty(documents, async (text) => {
      expect(whole(await roundTrip('html', text))).toEqual(whole(text));
    });
    await fc.assert(property, seeded(200));
  });

  test('a clipboard fragment keeps everything', async () => {
    const property = fc.asyncProperty(documents, async (text) => {
      const pasted = await read('html', `<meta charset='utf-8'>${writeHtmlFragment(text)}`);
      expect(whole(pasted.text)).toEqual(whole(text));
    });
    await fc.assert(property, seeded(100));
  });

  test('what a merge can leave behind is kept', async () => {
    const cell = (row, column) => ({ block: 'cell', cell: { table: 9, row, column } });
    const text = paragraphs(
      ['typed into a rule', { block: 'rule' }],
      ['a cell with no address', { block: 'cell' }],
      ['a', cell('x', 1)],
      ['b', cell('x', 2)],
      ['only one cell of this row', cell('y', 2)],
      ['deep', { block: 'bullet', indent: 100, quote: 100 }],
      ['a\rb', { indent: 0 }],
    );
    expect(lines(await roundTrip('html', text))).toEqual(lines(text));
  });

  test('an embed from a newer version survives the clipboard', async () => {
    const text = AttributedText.from('\ufffc', { embed: { poll: 7 } });
    expect(writeHtmlFragment(text)).not.toContain('\ufffc');
    expect(whole((await read('html', writeHtmlFragment(text))).text)).toEqual(whole(text));
  });
});
