import { TextWriter } from '@glyphsync/protocol/text';
import { describe, expect, test } from 'vitest';
import { codes, GENMOJI, lines, read, spans, utf8, whole, write } from '../../support/formats.js';
import { IMAGES } from '../../support/images.js';
import { archiveOfObjects, asXml, archiveOfTree, data, dumpPlist, treeOfArchive } from './plistlib.js';
import { PHOTO, sample } from '../../support/sample.js';

/** Each run is `[text, attributes]`, and shorter than 128. */
const archived = (...runs) =>
  archiveOfTree({
    $class: 'NSTextStorage',
    NSString: runs.map(([text]) => text).join(''),
    NSAttributes: runs.map(([, attributes]) => attributes),
    NSAttributeInfo: {
      $class: 'NSMutableData',
      'NS.data': data(runs.flatMap(([text], index) => [text.length, index])),
    },
  });

const imported = (...runs) => read('archive', archived(...runs));
const ascii = (text) => data(utf8(`${text}\0`));

describe('plistlib reads', () => {
  test('every run of what we write', async () => {
    const root = treeOfArchive((await write('archive', sample)).bytes);
    expect([root.$class, root.NSString]).toEqual(['NSAttributedString', sample.string]);
    const info = Buffer.from(root.NSAttributeInfo['NS.data'].hex, 'hex');
    const byUnit = [...info].flatMap((length, at) =>
      at % 2 ? [] : Array(length).fill(root.NSAttributes[info[at + 1]]),
    );
    expect(byUnit).toHaveLength(sample.length);
    const at = (text) => byUnit[sample.string.indexOf(text)];
    expect(at('Caf')).toMatchObject({
      NSFont: { NSName: 'Helvetica-Bold', NSSize: 24 },
      NSParagraphStyle: { NSHeaderLevel: 1 },
    });
    expect(at('italic')).toMatchObject({
      NSFont: { UIFontName: 'Helvetica-Oblique' },
      NSParagraphStyle: { NSAlignment: 2 },
    });
    expect(at('red')).toMatchObject({
      NSFont: { NSName: 'Georgia' },
      NSColor: { UIRed: 1, UIGreen: 0, NSRGB: ascii('1 0 0') },
    });
    expect(at('linked')).toMatchObject({
      NSLink: { 'NS.relative': 'https://example.com/?a=1&b' },
      NSUnderline: 1,
      mention: { id: 7 },
    });
    expect(at('inner').NSParagraphStyle.NSTextLists).toMatchObject([
      { NSMarkerFormat: '{decimal}.', NSStart: 3 },
      { NSMarkerFormat: '{disc}' },
    ]);
    expect(at('B1').NSParagraphStyle.NSTextBlocks).toMatchObject([
      { NSRowNum: 0, NSColNum: 1, NSTable: { NSNumCols: 2 } },
    ]);
    expect(at('\ufffc').CTAdaptiveImageProvider).toEqual({
      $class: 'NSAdaptiveImageGlyph',
      'NS.contentIdentifier': GENMOJI.glyph.contentIdentifier,
      'NS.imageContent': data(GENMOJI.glyph.imageContent),
    });
    expect(byUnit.at(-1).NSAttachment).toMatchObject({
      'NS.fileType': 'public.jpeg',
      'NS.contents': data(PHOTO.glyph.imageContent),
    });
  });

  test('an archive of more objects than two bytes can number', async () => {
    const writer = new TextWriter();
    for (let n = 0; n < 15_000; n++) writer.text('a', { n: -n - 0.5 });
    expect(treeOfArchive((await write('archive', writer.finish())).bytes).NSAttributes.at(-1).n).toBe(-14_999.5);
  });

  test('the archives inside Codable JSON', async () => {
    const [, { NSColor }] = JSON.parse(
      (await write('codable', new TextWriter().text('a', { color: 'blue' }).finish())).source,
    );
    expect(treeOfArchive(Buffer.from(NSColor, 'base64'))).toMatchObject({ $class: 'UIColor', UIBlue: 1, UIAlpha: 1 });
  });
});

describe('we read what plistlib writes:', () => {
  test('fonts and colours of UIKit and AppKit', async () => {
    const color = (fields) => ({ NSColor: { $class: 'NSColor', ...fields } });
    const { text } = await imported(
      ['😀', { NSFont: { $class: 'UIFont', UIFontName: '.SFUI-Regular', UIFontPointSize: 17, UIFontTraits: 3 } }],
      ['b', { NSFont: { $class: 'NSFont', NSName: 'TimesNewRomanPS-BoldMT', NSSize: 12, NSfFlags: 16 } }],
      ['c', color({ NSRGB: ascii('0.986 0 0.027'), NSComponents: ascii('1 0 0 1') })],
      ['d', color({ NSWhite: ascii('0.2 0.5') })],
      ['e', { NSBackgroundColor: { $class: 'UIColor', UIWhite: 1, UIAlpha: 1 }, NSSuperScript: -1, NSKern: 1.5 }],
      ['f', color({ NSColorName: 'textColor', NSColor: { $class: 'NSColor', NSWhite: ascii('0') } })],
    );
    expect(spans(text)).toEqual([
      ['😀', { fontSize: 17, bold: true, italic: true }],
      ['b', { fontFamily: 'Times New Roman', bold: true }],
      ['c', { color: '#ff0000' }],
      ['d', { color: '#33333380' }],
      ['e', { backgroundColor: '#ffffff', script: 'sub', kern: 1.5 }],
      'f',
    ]);
  });

  test('list markers and line ends that lie across runs', async () => {
    const NSTextLists = [{ $class: 'NSTextList', NSMarkerFormat: '{decimal}.', NSStart: 7 }];
    const item = { NSParagraphStyle: { $class: 'NSParagraphStyle', NSTextLists } };
    const { text } = await imported(['\t7', item], ['.\ta\r', item], ['\n\t8.\tb\u2029', item], ['c\rd', {}]);
    expect(lines(text)).toEqual([['a', { block: 'number', start: 7 }], ['b', { block: 'number' }], 'c', 'd']);
  });

  test('a glyph, and an attachment in a file wrapper', async () => {
    const content = { $class: 'NSMutableData', 'NS.data': data(GENMOJI.glyph.imageContent) };
    const words = (...values) => Buffer.from(Uint32Array.from(values).buffer);
    const { length } = IMAGES.png;
    const wrapper = Buffer.concat([
      utf8('rtfd'),
      words(0, 3, 1, 2),
      utf8('..'),
      words(length + 8, 1, length),
      IMAGES.png,
    ]);
    const NSFileWrapper = { $class: 'NSFileWrapper', NSFileWrapperData: data(wrapper) };
    const { text } = await imported(
      ['\ufffc', { CTAdaptiveImageProvider: { $class: 'CTAdaptiveImageGlyph', 'NS.imageContent': content } }],
      ['\ufffc', { NSAttachment: { $class: 'NSTextAttachment', NSFileWrapper } }],
    );
    expect(spans(text).map(([, { width }]) => width)).toEqual([undefined, 48]);
    expect([...text.glyphs.values()]).toMatchObject([GENMOJI.glyph, { imageContent: IMAGES.png }]);
  });

  test("an app's edit, which outranks the attributes that we left on the text", async () => {
    const { text } = await imported([
      'a',
      { GlyphsyncRun: '{"color":"red"}', NSColor: { $class: 'UIColor', UIWhite: 0 } },
    ]);
    expect(spans(text)).toEqual([['a', { color: '#000000' }]]);
  });

  test('other classes and cycles as data that is left out', async () => {
    const cycle = [];
    cycle.push(cycle, cycle);
    const result = await imported(['a\ufffc', { run: { $class: 'NSInvocation' }, cycle, kept: [true] }]);
    expect(spans(result.text)).toEqual([['a', { kept: [true] }]]);
    expect(codes(result)).toEqual(['unsupported-attribute', 'unsupported-attribute', 'unknown-object']);
  });
});

const nested = (depth, wrap) => Array.from({ length: depth }).reduce(wrap, 'x');
const withInfo = (info) =>
  archiveOfTree({ $class: 'NSAttributedString', NSString: 'ab', NSAttributes: [{}], NSAttributeInfo: data(info) });

test.each([
  ['a value is missing', () => utf8('<?xml version="1.0"?><plist></plist>')],
  ['it is cut short or damaged (byte', () => archived(['a', {}]).subarray(0, -9)],
  ['it is a property list but not a keyed archive', () => dumpPlist({ a: 1 })],
  ['it holds a "NSColor", not an attributed string', () => archiveOfTree({ $class: 'NSColor' })],
  ['a reference leads nowhere (object 1)', () => archiveOfObjects({ NSString: { uid: 9 } })],
  ['its runs are longer than its string', () => withInfo([3, 0])],
  ['its runs are shorter than its string', () => withInfo([1, 0])],
  ['a run refers to attributes that are not there', () => withInfo([2, 1])],
  ['it nests deeper than 100 levels (byte', () => dumpPlist(nested(101, (inner) => [inner]))],
  ['it nests deeper than 100 levels (object', () => archived(['a', { deep: nested(101, (inner) => [inner]) }])],
  ['it unpacks to more than the limit', () => archived(['a', { bomb: nested(60, (inner) => [inner, inner]) }])],
])('refuses a file because %s', async (message, make) => {
  await expect(read('archive', make())).rejects.toThrow(`Cannot read archive: ${message}`);
});

test('an archive in XML is read as its binary form is', async () => {
  const { text, format } = await read(undefined, asXml((await write('archive', sample)).bytes));
  expect([format.name, whole(text)]).toEqual(['archive', whole(sample)]);
});

test("a carriage return in an XML archive's string counts in its runs", async () => {
  const xml = String(Buffer.from(asXml(archiveOfTree({ $class: 'NSAttributedString', NSString: 'a|b' }))));
  expect(lines((await read('archive', xml.replace('a|b', 'a\rb\r\nc'))).text)).toEqual(['a', 'b', 'c']);
});
