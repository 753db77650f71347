import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { read, whole, write } from '../../support/formats.js';
import { savedByLibreOffice } from '../../support/libreoffice.js';
import { sample } from '../../support/sample.js';
import { drawnTable, SALES, SALES_HTML } from '../../support/tables.js';

test('our file comes back with its styles, blocks and original glyphs after LibreOffice has saved it', async () => {
  const [saved] = savedByLibreOffice([(await write('docx', sample)).bytes], 'docx:MS Word 2007 XML', 'docx');
  expect(strFromU8(unzipSync(saved)['docProps/app.xml'])).toContain('LibreOffice');
  const { text } = await read(undefined, saved);
  expect(whole(text).glyphs).toEqual(whole(sample).glyphs);
  // LibreOffice states the spacing of some paragraphs.
  expect(text.paragraphs).toMatchObject(sample.paragraphs);
});

test('LibreOffice sees the header row and the merged cells of our file', async () => {
  const { bytes } = await write('docx', (await read('html', SALES_HTML)).text);
  const [page] = savedByLibreOffice([bytes], 'html', 'docx');
  // Word has no header columns.
  expect(drawnTable((await read('html', page)).text).replaceAll('\u2028', '')).toBe(SALES.replace('*North', 'North'));
});
