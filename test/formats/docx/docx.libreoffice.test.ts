import { strFromU8, unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { read, whole, write } from '../../support/formats.js';
import { savedByLibreOffice } from '../../support/libreoffice.js';
import { sample } from '../../support/sample.js';

test('our file comes back with its styles, blocks and original glyphs after LibreOffice has saved it', async () => {
  const [saved] = savedByLibreOffice([(await write('docx', sample)).bytes], 'docx:MS Word 2007 XML', 'docx');
  expect(strFromU8(unzipSync(saved)['docProps/app.xml'])).toContain('LibreOffice');
  const { text } = await read(undefined, saved);
  expect(whole(text).glyphs).toEqual(whole(sample).glyphs);
  // LibreOffice states the spacing of some paragraphs.
  expect(text.paragraphs).toMatchObject(sample.paragraphs);
});
