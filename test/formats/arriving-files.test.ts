// What is not simply one file of one format: zips, lone images, large photos, and kinds that are refused.
import { importText } from '@glyphsync/protocol/formats';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { codes, GENMOJI, read, spans, utf8 } from '../support/formats.js';
import { genmoji, IMAGES, png } from '../support/images.js';

const zip = (files) =>
  zipSync(
    Object.fromEntries(
      Object.entries(files).map(([name, content]) => [name, typeof content === 'string' ? utf8(content) : content]),
    ),
    { level: 0 },
  );
const imagesOf = ({ text }) => [...text.glyphs.values()].map(({ imageContent }) => imageContent);

describe('a zip', () => {
  test.each([
    ['Google Docs', { 'Doc.html': '<p>Hi<img src="images/image1.png"></p>', 'images/image1.png': IMAGES.png }],
    [
      'Notion',
      { 'Part-1.zip': zip({ 'Export/My page.md': 'Hi![](My%20page/A.png)', 'Export/My page/a.png': IMAGES.png }) },
    ],
    [
      'a browser',
      {
        'a.htm': 'Hi<img src="./a_files/b.png?v=1">',
        'a_files/b.png': IMAGES.png,
        'a_files/ad.html': '',
        '__MACOSX/._a.htm': '',
      },
    ],
  ])('from %s gives its page with its picture', async (_, files) => {
    const result = await importText(zip(files), { fileName: 'export.zip' });
    expect([result.text.string, imagesOf(result), result.warnings]).toEqual(['Hi\ufffc', [IMAGES.png], []]);
  });

  test('says which files were not used, and looks nowhere outside itself', async () => {
    const result = await importText(zip({ 'a.md': '![x](../b.png)', 'b.png': IMAGES.png }));
    expect([result.text.string, codes(result)]).toEqual(['[x]', ['remote-image', 'content-left-out']]);
  });

  test.each([
    [
      { 'a.html': 'a', 'sub/b.md': 'b' },
      'it holds 2 pages, such as "a.html" and "sub/b.md"; unzip it and import each alone',
    ],
    [{ 'a.exe': 'a', 'b.dll': 'b' }, 'it holds no document'],
  ])('of %j is refused', async (files, cause) => {
    await expect(importText(zip(files))).rejects.toThrow(`Cannot read the zip file: ${cause}`);
  });
});

describe('a lone image', () => {
  test('is a document that holds it as a picture, described by its name', async () => {
    const { text } = await importText(IMAGES.sidewaysJpeg, { fileName: 'Our desk.JPG' });
    const { hash } = createGlyph(IMAGES.sidewaysJpeg);
    expect(spans(text)).toEqual([['\ufffc', { glyph: hash, width: 24, height: 36 }]]);
    expect(text.glyphs.get(hash)).toMatchObject({ contentDescription: 'Our desk', imageContent: IMAGES.sidewaysJpeg });
  });

  test('is a glyph if it is a Genmoji', async () => {
    expect(spans((await importText(GENMOJI.glyph.imageContent)).text)).toEqual([['\ufffc', { glyph: GENMOJI.hash }]]);
  });

  test('is refused if it is damaged', async () => {
    await expect(importText(IMAGES.png.subarray(0, 60))).rejects.toThrow(
      'Cannot read the image: the PNG image is damaged',
    );
  });
});

describe('a picture past the limits', () => {
  const wide = png({ width: 5000, height: 10 });
  const scalePicture = async (_, size) => png({ width: size, height: 8 });
  const page = (options) =>
    read('html', '<img src=a alt=view><img src=a width=100 height=2>', {
      resources: new Map([['a', wide]]),
      ...options,
    });

  test('becomes its smaller copy, at the size that the file gives it', async () => {
    const result = await page({ scalePicture });
    expect(imagesOf(result)).toEqual([await scalePicture(wide, 4096)]);
    expect(spans(result.text).map(([, { width }]) => width)).toEqual([3072, 75]);
    expect(result.warnings).toEqual([
      { code: 'picture-scaled', message: expect.stringContaining('from 5000 × 10 to 4096 × 8') },
    ]);
  });

  test.each([undefined, async (bytes) => bytes, () => Promise.reject(new Error('no'))])(
    'becomes its description if it cannot be scaled (%#)',
    async (scalePicture) => {
      const result = await page({ scalePicture });
      expect([result.text.string, codes(result)]).toEqual(['[view][view]', ['unreadable-image']]);
    },
  );

  test('is refused, never changed, if it is a Genmoji', async () => {
    const large = genmoji({ xmpDescription: 'x'.repeat(2 * 2 ** 20) });
    await expect(importText(large, { scalePicture })).rejects.toMatchObject({ code: 'over-limit' });
  });
});

const compound = (stream) =>
  Buffer.concat([
    Buffer.from('d0cf11e0a1b11ae1', 'hex'),
    Buffer.alloc(1144),
    Buffer.from(stream, 'utf16le'),
    Buffer.alloc(128),
  ]);

test.each([
  [compound('WordDocument'), 'a.docx', 'a Word 97–2003 document (.doc); save it as a Word document (.docx)'],
  [compound('EncryptedPackage'), 'a.docx', 'an Office file with a password; remove the password'],
  [
    zip({ mimetype: 'application/vnd.oasis.opendocument.text', 'content.xml': '' }),
    '',
    'an OpenDocument text (.odt); save it as a Word',
  ],
  [utf8('%PDF-1.7\n'), 'a.txt', 'a PDF; open it in Word'],
  [
    zip({ 'Index/Document.iwa': '', 'preview.jpg': IMAGES.jpeg }),
    '',
    'a Pages document (.pages); export it from Pages as a Word',
  ],
  [zip({ 'index.xml': '' }), 'old.PAGES', 'a Pages document'],
  [zip({ '[Content_Types].xml': '', 'xl/workbook.xml': '' }), 'a.xlsx', 'an Excel workbook'],
  [utf8('<svg><text>a</text></svg>'), 'logo.svg', 'an SVG drawing; export it as a PNG'],
  [utf8('Date: today\nMIME-Version: 1.0\n'), 'page.doc', 'a web archive (MHTML)'],
])('a file of another kind is called what it is (%#)', async (bytes, fileName, cause) => {
  await expect(importText(bytes, { fileName })).rejects.toThrow(`Cannot read the file: it is ${cause}`);
});

test('that holds even if the caller names a format, and a .doc that is RTF is read', async () => {
  await expect(read('docx', compound('WordDocument'))).rejects.toThrow('it is a Word 97–2003 document');
  expect((await importText(utf8('{\\rtf1 a}'), { fileName: 'a.doc' })).text.string).toBe('a');
});
