import { detectFormat, FormatError, FORMATS, importText } from '@glyphsync/protocol/formats';
import { AttributedText, TextWriter } from '@glyphsync/protocol/text';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { seeded } from '../support/arbitrary-text.js';
import { EMOJI, GENMOJI, read, utf8, write } from '../support/formats.js';
import { IMAGES } from '../support/images.js';

const sample = new TextWriter()
  .setParagraph({ block: 'h1' })
  .text('Café')
  .newParagraph({ block: 'bullet' })
  .text('bold', { bold: true })
  .text(' and ')
  .text('linked', { link: 'https://example.com/' })
  .glyph(GENMOJI.hash, GENMOJI.glyph)
  .glyph(EMOJI.hash, EMOJI.glyph)
  .finish();

describe.each(FORMATS.map(({ name, extensions }) => [name, extensions[0]]))('%s', (name, extension) => {
  test('is known by its content, and by an upper-case name', async () => {
    const { bytes } = await write(name, sample);
    expect(detectFormat(bytes).name).toBe(name);
    expect(detectFormat(bytes, `NOTES.${extension.toUpperCase()}`).name).toBe(name);
  });

  test('holds an empty document', async () => {
    expect((await read(name, (await write(name, new AttributedText())).bytes)).text.string).toBe('');
  });

  test('keeps the text of a script link, and keeps the link only if it is pure data', async () => {
    const { bytes, source } = await write(name, AttributedText.from('click', { link: 'javascript:alert(1)' }));
    const { text } = await read(name, bytes);
    const isData = ['json', 'bundle', 'yjs'].includes(name);
    expect([text.string, 'link' in text.paragraphs[0].spans[0].attributes]).toEqual(['click', isData]);
    expect(isData || !source.includes('javascript:')).toBe(true);
  });

  test('refuses an image, naming the format', async () => {
    await expect(read(name, IMAGES.png)).rejects.toThrow(`Cannot read ${name}: `);
  });

  test('reads a cut or changed file, or refuses it with a FormatError', async () => {
    const { bytes } = await write(name, sample);
    const position = fc.nat(bytes.length - 1);
    const property = fc.asyncProperty(
      fc.option(position),
      fc.array(fc.tuple(position, fc.nat(255))),
      async (cut, changes) => {
        const damaged = Uint8Array.from(bytes);
        for (const [index, byte] of changes) damaged[index] = byte;
        const outcome = await read(name, damaged.subarray(0, cut ?? undefined)).then(
          ({ text }) => text,
          (error) => error,
        );
        expect(outcome).toSatisfy((value) => value instanceof AttributedText || value instanceof FormatError);
      },
    );
    await fc.assert(property, seeded(40));
  });
});

test.each([
  ['{"string": "a"}', 'notes.md', 'json'],
  ['\ufeff{"glyphs": {}, "string": "cut of', '', 'json'],
  ['{"a": {"string": 1}}', 'a.txt', 'text'],
  ['{"other": 1}', 'a.json', 'json'],
  ['<!-- saved -->\n<!DOCTYPE HTML><p>a', 'page.txt', 'html'],
  ['<p align="center">logo</p>\n\n# Title', 'README.md', 'markdown'],
  ['<p>a fragment</p>', '', 'html'],
  ['# Title', 'notes.txt', 'text'],
  ['# Title', 'notes', 'markdown'],
  ['[draft] a < b', 'notes.log', 'text'],
  ['"Quoted," she said.', 'notes.txt', 'text'],
  ['{}', 'a.b.lexical.json', 'lexical'],
  ['"plain"', 'a.JSON', 'codable'],
  ['', '', 'text'],
])('%j named "%s" is %s', (content, fileName, name) => {
  expect(detectFormat(utf8(content), fileName).name).toBe(name);
});

test('a file of an unknown kind is refused, with the formats that are read', () => {
  expect(() => detectFormat(new Uint8Array(64), 'a.bin')).toThrow(/none of the formats json, /);
});

test('a file over 50 MiB is refused unread', async () => {
  await expect(importText(new Uint8Array(50 * 2 ** 20 + 1))).rejects.toThrow('larger than the limit of 50 MiB');
});

test('an unknown format is refused, with the names that there are', async () => {
  await expect(write('odt', sample)).rejects.toThrow('There is no format "odt". Use one of json, text, html');
});
