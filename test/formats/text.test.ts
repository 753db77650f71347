import { AttributedText, TextWriter } from '@glyphsync/protocol/text';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { arbitraryText, seeded } from '../support/arbitrary-text.js';
import { codes, GENMOJI, read, roundTrip, utf8, write } from '../support/formats.js';
import { IMAGES } from '../support/images.js';

const latin1 = (text) => Buffer.from(text, 'latin1');
const utf16 = (text) => Buffer.from(text, 'utf16le');

test('a glyph becomes its description in brackets, never U+FFFC', async () => {
  const text = new TextWriter()
    .text('a ')
    .glyph(GENMOJI.hash, { ...GENMOJI.glyph, contentDescription: 'blue\ncircle' })
    .glyph('0'.repeat(64), { ...GENMOJI.glyph, contentDescription: '' })
    .text('\ufffc\nb\u2028c')
    .finish();
  const written = await write('text', text);
  expect(written.source).toBe('a [blue circle][image]\nb\nc');
  expect(codes(written)).toEqual(['glyph-as-text', 'unknown-object']);
});

test('every character comes back', async () => {
  const property = fc.asyncProperty(arbitraryText({ lineBreaks: false }), async (text) => {
    expect((await roundTrip('text', text)).equals(AttributedText.from(text.string))).toBe(true);
  });
  await fc.assert(property, seeded(50));
});

describe('files as people save them', () => {
  const clean = 'Café “au lait” – €3\nsecond line\n';

  test.each([
    ['UTF-8 with a mark', utf8(`\ufeff${clean}`)],
    ['CRLF', utf8(clean.replaceAll('\n', '\r\n'))],
    ['CR', utf8(clean.replaceAll('\n', '\r'))],
    ['UTF-16 LE', utf16(`\ufeff${clean}`)],
    ['UTF-16 BE', utf16(`\ufeff${clean}`).swap16()],
    ['UTF-16 LE without a mark', utf16(clean)],
    ['UTF-16 BE without a mark', utf16(clean).swap16()],
    ['UTF-32', new Uint8Array(Uint32Array.from(`\ufeff${clean}`, (character) => character.codePointAt(0)).buffer)],
  ])('%s', async (_, bytes) => {
    const { text, warnings } = await read('text', bytes);
    expect([text.string, warnings]).toEqual([clean, []]);
  });

  test('Windows-1252 is assumed for Western text, with a warning', async () => {
    const result = await read('text', latin1('Caf\xe9 \x93au lait\x94 \x96 \x803\nsecond line\n'));
    expect([result.text.string, codes(result)]).toEqual([clean, ['assumed-encoding']]);
  });

  test('a declared charset is followed, unless a mark says otherwise', async () => {
    expect((await read('text', latin1('\x93\xfa\x96\x7b'), { charset: 'Shift_JIS' })).text.string).toBe('日本');
    expect((await read('text', utf8('\ufeffé'), { charset: 'latin1' })).text.string).toBe('é');
  });

  test.each([
    [
      latin1('ok\n\xcf\xf0\xe8\xe2\xe5\xf2'),
      undefined,
      'ambiguous',
      'name its charset, or save it as UTF-8 (line 2, column 1)',
    ],
    [utf8('é\nab€').subarray(0, -1), undefined, 'malformed', 'its charset must be named (line 2, column 3)'],
    [utf16('\ufeffab').subarray(0, -1), undefined, 'malformed', 'it is not valid utf-16le (line 1, column 2)'],
    [latin1('caf\xe9'), 'utf-8', 'malformed', 'it is not valid utf-8 (line 1, column 4)'],
    [utf8('a'), 'klingon', 'unsupported', 'unknown charset "klingon"'],
    [IMAGES.png, undefined, 'malformed', 'it is not a text file'],
  ])('unreadable file %# names the cause', async (bytes, charset, code, cause) => {
    await expect(read('text', bytes, { charset })).rejects.toMatchObject({
      code,
      message: expect.stringContaining(cause),
    });
  });
});
