import { TextWriter } from '@glyphsync/protocol/text';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { codes, GENMOJI, read, spans, utf8, write } from '../../support/formats.js';
import { IMAGES } from '../../support/images.js';

const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
const blob = (bytes) => Buffer.concat([words(1, bytes.length), bytes]);
const padded = (bytes) => Buffer.concat([words(1, 0x8000_0000, bytes.length, 37), Buffer.alloc(37), bytes]);

function table(entries) {
  const names = Object.keys(entries).flatMap((name) => [words(utf8(name).length), utf8(name)]);
  const values = Object.values(entries);
  return Buffer.concat([words(values.length), ...names, words(...values.map(({ length }) => length)), ...values]);
}

const flat = (entries) => Buffer.concat([utf8('rtfd'), words(0, 3), table(entries)]);

function showing(name, { mark = '', version = 2822, size = '\\width400 \\height200' } = {}) {
  const head = utf8(`{\\rtf1\\ansi\\cocoartf${version} A{{\\NeXTGraphic ${name} ${size} ${mark}\n}`);
  return Buffer.concat([head, Buffer.from('\xac}\xacB}', 'latin1')]);
}

const { imageContent: HEIC } = GENMOJI.glyph;
const bundle = (name, bytes, options) => flat({ 'TXT.rtf': blob(showing(name, options)), [name]: padded(bytes) });
const objectIn = ({ text }) => spans(text)[1][1];

test.each([
  ['a marked Genmoji is a glyph', HEIC, { mark: '\\appleemojiimage ID' }, {}],
  ['also inside an attachment', HEIC, { mark: '\\appleembedtype0 \\appleaqc \\appleemojiimage ID' }, {}],
  ['an unmarked one is a picture', HEIC, {}, { width: 20, height: 10 }],
  ['unless the writer is older than the mark', HEIC, { version: 2761 }, {}],
  [
    'a marked image that is no Genmoji is a picture',
    IMAGES.png,
    { mark: '\\appleemojiimage ID' },
    { width: 20, height: 10 },
  ],
  ['a picture of no size has its own', IMAGES.tiff, { size: '\\width0 \\height0' }, { width: 48, height: 32 }],
])('%s', async (_, bytes, options, size) => {
  const result = await read('rtfd', bundle('Pasted Gräphic 1.x', bytes, options));
  const [[glyph, { imageContent }]] = result.text.glyphs;
  expect([spans(result.text), result.warnings]).toEqual([['A', ['\ufffc', { glyph, ...size }], '¬B'], []]);
  expect(imageContent).toEqual(bytes);
});

test('a picture is described by its name, without the prefix that Cocoa gives a second of that name', async () => {
  const { text } = await read('rtfd', bundle('1__#$!@%!#__My cat.png', IMAGES.png));
  expect([...text.glyphs.values()][0].contentDescription).toBe('My cat');
});

test('a PDF becomes its name', async () => {
  const { text, warnings } = await read('rtfd', bundle('Plan.pdf', utf8('%PDF-1.4')));
  expect([text.string, warnings[0].message]).toEqual(['A[Plan.pdf]¬B', expect.stringContaining('is a PDF')]);
});

test('a symbolic link is no attachment', async () => {
  const files = { 'TXT.rtf': blob(showing('a.png')), 'a.png': blob(IMAGES.png) };
  const result = await read('rtfd', flat({ ...files, '.': blob(table({ 'a.png': words(0, 0o777, 4, 0) })) }));
  expect(codes(result)).toEqual(['missing-attachment']);
});

test('a Genmoji is written as Apple writes it', async () => {
  const text = new TextWriter().glyph(GENMOJI.hash, GENMOJI.glyph).finish();
  const files = unzipSync((await write('rtfd-zip', text, { title: '../My: notes' })).bytes);
  const id = GENMOJI.glyph.contentIdentifier;
  expect(Object.keys(files)).toEqual(['My notes.rtfd/TXT.rtf', `My notes.rtfd/AdaptiveImageGlyph-${id}.heic`]);
  const [rtf, image] = Object.values(files).map((bytes) => Buffer.from(bytes));
  const graphic = `{{\\NeXTGraphic AdaptiveImageGlyph-${id}.heic \\width300 \\height300 \\appleemojiimage ${id}\n}\xac}`;
  expect(rtf.toString('latin1')).toContain(graphic);
  expect(new Uint8Array(image)).toEqual(HEIC);
  const record = words(978_307_200, 0o666, 0, 0);
  const name = `AdaptiveImageGlyph-${id}.heic`;
  const untitled = Buffer.from(rtf.toString('latin1').replace('{\\info{\\title ../My: notes}}', ''), 'latin1');
  const attributes = blob(table({ 'TXT.rtf': record, [name]: record }));
  expect(Buffer.from((await write('rtfd', text)).bytes)).toEqual(
    flat({ 'TXT.rtf': blob(untitled), [name]: blob(image), '.': attributes }),
  );
});

test.each([
  [bundle('a.png', IMAGES.png).subarray(0, 200), /^Cannot read rtfd: it is cut short \(byte \d+\)/],
  [Buffer.concat([utf8('rtfd'), words(0, 3, 0xffff_ffff)]), /it is cut short \(byte 16\)/],
  [flat({ a: words(9) }), /neither a file nor a folder/],
  [flat({ a: blob(utf8('a')) }), /it holds no TXT.rtf/],
  [flat({ 'TXT.rtf': blob(utf8('{\\rtf1 a')) }), /never closed \(byte 8 of TXT.rtf\)/],
])('a damaged flat file is refused (%#)', async (bytes, message) => {
  await expect(read('rtfd', bytes)).rejects.toThrow(message);
});

describe('a zipped bundle', () => {
  const files = { 'TXT.rtf': showing('é.png'), 'é.png': IMAGES.png };
  const zipped = (entries = files) => Buffer.from(zipSync(entries));

  /** Changes a field of the first entry in the table of contents. */
  function withField(offset, value, size = 4, zip = zipped()) {
    zip.writeUintLE(value, zip.indexOf('PK\x01\x02') + offset, size);
    return zip;
  }

  test.each([
    ['with no folder', files],
    ['deep in folders', { a: { 'B.RTFD': files } }],
    [
      'by Finder',
      {
        __MACOSX: { 'a.rtfd': { 'TXT.rtf': utf8('x'), '._TXT.rtf': utf8('x') } },
        'a.rtfd': { 'TXT.rtf': files['TXT.rtf'], 'e\u0301.png': IMAGES.png, '.DS_Store': utf8('x') },
      },
    ],
    ['on Windows', { 'a.rtfd\\txt.RTF': files['TXT.rtf'], 'a.rtfd\\É.PNG': IMAGES.png }],
  ])('is read when zipped %s', async (_, entries) => {
    const result = await read(undefined, zipped(entries));
    expect([result.format.name, objectIn(result).width, result.warnings]).toEqual(['rtfd-zip', 20, []]);
  });

  test('has no attachments outside its folder', async () => {
    const zip = zipped({ 'a.rtfd/TXT.rtf': showing('../b.png'), 'b.png': IMAGES.png });
    expect(codes(await read(undefined, zip))).toEqual(['missing-attachment']);
  });

  test.each([
    ['ambiguous', /more than one document/, () => zipped({ 'a.rtfd': files, 'b.rtfd': files })],
    ['malformed', /cut short: it has no table of contents \(byte 99\)/, () => zipped().subarray(0, 99)],
    ['malformed', /"TXT.rtf" is damaged \(byte 0\)/, () => withField(16, 1)],
    ['malformed', /"TXT.rtf" is damaged/, () => withField(24, 9, 4, zipped({ 'TXT.rtf': new Uint8Array(2 ** 22) }))],
    ['unsupported', /protected by a password/, () => withField(8, 1, 2)],
    ['unsupported', /packed by method 12/, () => withField(10, 12, 2)],
    ['over-limit', /unpacks to more than the limit of 200 MiB/, () => withField(24, 2 ** 30)],
    [
      'over-limit',
      /has 10001 entries/,
      () =>
        zipped(
          Object.fromEntries(
            Array.from({ length: 10_001 }, (_, name) => [`${name}/TXT.rtf`, [utf8(''), { level: 0 }]]),
          ),
        ),
    ],
  ])('is refused as %s: %s', async (code, message, make) => {
    await expect(read(undefined, make())).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  });
});
