import { AttributedText, TextWriter, toGlyphRecord } from '@glyphsync/protocol/text';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arbitraryText, seeded } from '../support/arbitrary-text.js';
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
} from '../support/formats.js';
import { byMicromark, outlineOfHtml, outlineOfText } from '../support/outline.js';

const base64 = (bytes) => Buffer.from(bytes).toString('base64');
const spansOf = async (source, options) => spans((await read('markdown', source, options)).text);

const runs = (...parts) => parts.reduce((writer, part) => writer.text(...[part].flat()), new TextWriter()).finish();

describe('writing', () => {
  test('an ordinary document is written as a person would write it', async () => {
    const source = [
      '# Title',
      'Some **bold**, *italic*, ~~gone~~ and `code` in snake_case, at 10:30:45! See [this](https://example.com).',
      '> quoted\\\n> twice',
      '1. one\n   - nested\n2. two\n\n   more\n\n   ```js\n   a()\n   ```\n3. three',
      '- [x] done\n- [ ] open',
      '---',
      '| a | b |\n| --- | --: |\n| 1 | 2 |\n',
    ].join('\n\n');
    const written = await write('markdown', (await read('markdown', source)).text);
    expect(written.source).toBe(source);
    expect(written.warnings).toEqual([]);
  });

  test.each([
    [[['bold ', { bold: true }], 'next'], '<p><strong>bold </strong>next</p>'],
    [['2 * 3 * 4 and **this**'], '<p>2 * 3 * 4 and **this**</p>'],
    [['1. not a list'], '<p>1. not a list</p>'],
    [['    not code'], '<p>    not code</p>'],
    [['un', ['believ', { italic: true }], 'able'], '<p>un<em>believ</em>able</p>'],
    [['漢', ['「字」', { bold: true }], '漢'], '<p>漢<strong>「字」</strong>漢</p>'],
    [['<script>alert(1)</script> &amp;'], '<p>&lt;script&gt;alert(1)&lt;/script&gt; &amp;amp;</p>'],
    [['wow!', ['a', { link: 'b c' }]], '<p>wow!<a href="b%20c">a</a></p>'],
    [[['x', { link: 'javascript:alert(1)' }]], '<p>x</p>'],
  ])('%j reads back the same in micromark', async (parts, html) => {
    expect(byMicromark((await write('markdown', runs(...parts))).source).trim()).toBe(html);
  });

  test("custom attributes use Apple's syntax", async () => {
    const text = AttributedText.from('hi', { bold: true, rainbow: 'extreme', 'a.b': { n: 1 } });
    expect((await write('markdown', text)).source).toBe("^[**hi**](rainbow: 'extreme', 'a.b': {n:1})\n");
  });

  test('what Markdown cannot hold is reported', async () => {
    const text = new TextWriter().setParagraph({ align: 'center' }).text('a', { color: 'red' }).text('b').finish();
    const { source, warnings } = await write('markdown', text);
    expect(source).toBe('ab\n');
    expect(warnings.map(({ message }) => /"(\w+)"/.exec(message)[1])).toEqual(['align', 'color']);
  });

  test('a glyph used 200 times is stored once, and other readers show its PNG', async () => {
    const writer = new TextWriter();
    for (let use = 0; use < 200; use++) writer.glyph(GENMOJI.hash, GENMOJI.glyph);
    const { source } = await write('markdown', writer.finish());
    expect(source.split(base64(GENMOJI.glyph.imageContent))).toHaveLength(2);
    expect(source.split(base64(FALLBACK))).toHaveLength(2);
    expect(byMicromark(source).split(`<img src="data:image/png;base64,${base64(FALLBACK)}"`)).toHaveLength(201);
  });

  test('a glyph without bytes is its shortcode or its description', async () => {
    const text = [EMOJI, GENMOJI].reduce(
      (writer, { hash, glyph }) => writer.glyph(hash, toGlyphRecord(glyph)),
      new TextWriter(),
    );
    const written = await write('markdown', text.finish());
    expect((await read('markdown', written.bytes)).text.string).toBe(':party_time:[a "blue" <disc> [round]]');
    expect(codes(written)).toEqual(['missing-image', 'missing-image']);
  });
});

describe('reading', () => {
  test.each([
    [
      "^[a *b*](rainbow: 'extreme', n: 0x10,)",
      [
        ['a ', { rainbow: 'extreme', n: 16 }],
        ['b', { rainbow: 'extreme', n: 16, italic: true }],
      ],
    ],
    [
      '^[a ^[b](y: ")")](x: [1])',
      [
        ['a ', { x: [1] }],
        ['b', { x: [1], y: ')' }],
      ],
    ],
    ['2^[a](https://example.com)', ['2^', ['a', { link: 'https://example.com' }]]],
    ['^[a](not json5)', ['^[a](not json5)']],
    ['www.example.com/a notes.md', [['www.example.com/a', { link: 'http://www.example.com/a' }], ' notes.md']],
    ['a <u>b</u> <span style="color:red">c</span>', ['a ', ['b', { underline: true }], ' ', ['c', { color: 'red' }]]],
    [
      '~a~ and ~~b~~, but ~5 or ~6',
      [['a', { strikethrough: true }], ' and ', ['b', { strikethrough: true }], ', but ~5 or ~6'],
    ],
    [':unknown: 10:30:45', [':unknown: 10:30:45']],
  ])('%s', async (source, expected) => expect(await spansOf(source)).toEqual(expected));

  test('a shortcode names an image that the file defines', async () => {
    const source = `:tada: \\:tada: \`:tada:\`\n\n[:tada:]: data:image/gif;base64,${base64(EMOJI.glyph.imageContent)} "confetti"`;
    const { text } = await read('markdown', source);
    expect(spans(text)).toEqual([['\ufffc', { glyph: EMOJI.hash }], ' :tada: ', [':tada:', { code: true }]]);
    expect(text.glyphs.get(EMOJI.hash)).toMatchObject({ shortcode: 'tada', contentDescription: 'confetti' });
  });

  test('a shortcode names an image that the document has', async () => {
    const result = await read('markdown', 'a :party_time:', {
      glyphs: new Map([[EMOJI.hash, toGlyphRecord(EMOJI.glyph)]]),
    });
    expect(spans(result.text)).toEqual(['a ', ['\ufffc', { glyph: EMOJI.hash }]]);
    expect(result.text.glyphs.get(EMOJI.hash)).toEqual(toGlyphRecord(EMOJI.glyph));
    expect(result.warnings).toEqual([]);
  });

  test('a shortcode typed into an export names the image there', async () => {
    const { source } = await write('markdown', new TextWriter().glyph(EMOJI.hash, EMOJI.glyph).finish());
    expect(source).toMatch(/^!\[:party_time:\]/);
    expect((await read('markdown', `:party_time: ${source}`)).text.string).toBe('\ufffc \ufffc');
  });

  test('script links and remote images are reported', async () => {
    const result = await read('markdown', "[a](javascript:alert(1)) ^[b](link: 'javascript:1') ![c](cat.png)");
    expect(lines(result.text)).toEqual(['a b [c]']);
    expect(spans(result.text)).toEqual(['a b [c]']);
    expect(codes(result)).toEqual(['unsafe-value', 'remote-image']);
  });

  test.each([
    ['quotes', `a\n\n${'>'.repeat(101)} b`, /quotes nest deeper than 100 levels \(line 3\)/],
    ['lists', `${'- '.repeat(50_000)}b`, /lists nest deeper than 100 levels \(line 1\)/],
    ['emphasis', `${'*a _b '.repeat(5000)}c${' b_ a*'.repeat(5000)}`, /markdown: elements nest deeper/],
    ['attributes', `^[a](b: ${'['.repeat(5000)})`, /an attribute nests deeper/],
  ])('%s nested too deep are refused', async (_, source, message) => {
    await expect(read('markdown', source)).rejects.toThrow(message);
  });

  test.each(['[', '^[', '^[a](', '![', '*a ', '`a``', ':a', '<a '])(
    '5,000 of an unclosed %s stay text',
    async (opener) => {
      const source = `x${opener.repeat(5000)}x`;
      expect((await read('markdown', source)).text.length).toBeGreaterThanOrEqual(5000);
    },
  );
});

describe('round trips', () => {
  const characters = ['bold', 'italic', 'underline', 'strikethrough', 'code', 'link', 'script'];
  const kept = { paragraphs: ['quote'], glyphs: [GENMOJI, EMOJI, PICTURE], styledCode: false };

  /** A table in Markdown cannot be without a header. */
  const withHeaders = ({ paragraphs, glyphs }) => ({
    glyphs,
    paragraphs: paragraphs.map(({ attributes, spans }) => ({
      attributes: attributes.cell?.row === 'r1' ? { ...attributes, 'glyphsync:header': true } : attributes,
      spans,
    })),
  });

  test('empty lines in a row are kept', async () => {
    expect((await roundTrip('markdown', AttributedText.from('\na\n\n\n\nb\n'))).string).toBe('\na\n\n\n\nb\n');
  });

  test('our reader gets back all that Markdown holds', async () => {
    const documents = arbitraryText({ ...kept, characters: [...characters, 'mention', 'com.example.note'] });
    const property = fc.asyncProperty(documents, async (text) => {
      expect(whole(await roundTrip('markdown', text))).toEqual(whole(withHeaders(text)));
    });
    await fc.assert(property, seeded(200));
  });

  test('micromark reads the same text, styles and blocks', async () => {
    const property = fc.asyncProperty(arbitraryText({ ...kept, characters }), async (text) => {
      const { source } = await write('markdown', text);
      expect(outlineOfHtml(byMicromark(source)), source.slice(0, 2000)).toEqual(outlineOfText(text));
    });
    await fc.assert(property, seeded(150));
  });
});
