import { readdirSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { corpusFile, corpusPath } from '../../support/corpus.js';
import { read, spans } from '../../support/formats.js';
import { savedByLibreOffice } from '../../support/libreoffice.js';
import { drawnTable } from '../../support/tables.js';

const imported = (name) => read(undefined, corpusFile(`docx/${name}`));

/** Where LibreOffice's plain text leaves content out or shows deleted text, this is from the file's XML. */
const STATED = {
  'docxjs-revision.docx': 'Original text insered',
  'mammoth-footnotes.docx': 'Ouch[A tachyon walks into a bar.].[Fin.]',
  'mammoth-text-box.docx': 'Datum plane',
  'docxjs-equation.docx': expect.stringContaining('(-b±√(b2-4ac))/(2a)'),
};

const NAMES = readdirSync(corpusPath('docx'));
let theirs;
beforeAll(() => {
  theirs = savedByLibreOffice(
    NAMES.map((name) => corpusFile(`docx/${name}`)),
    'txt:Text (encoded):UTF8',
    'docx',
  ).map(String);
}, 120_000);

const wordsOf = (string) => string.replace(/[\s\ufeff\ufffc]+/g, ' ').trim();

test.each(NAMES)('%s has the text that LibreOffice reads', async (name) => {
  const withoutMarkers = theirs[NAMES.indexOf(name)].replace(/^\ufeff? {4,}(?!text )\S* /gm, '');
  expect(wordsOf((await imported(name)).text.string)).toEqual(STATED[name] ?? wordsOf(withoutMarkers));
});

test.each([
  ['python-docx-fnt-color.docx', 'Text with theme color', { color: '#4f81bd' }],
  ['python-docx-run-char-style.docx', 'Last run having Strong style.', { bold: true }],
  ['python-docx-par-hyperlinks.docx', 'awesome hyperlink', { link: 'http://yahoo.com/' }],
  ['python-docx-txt-font-props.docx', 'Paragraph in ‘Underlined’ style.', { underline: true }],
  ['docxjs-text.docx', 'Test color', { color: '#c45911' }],
  ['mammoth-tiny-picture.docx', '\ufffc', { width: 7.5, height: 7.5 }],
])('%s styles "%s"', async (name, content, attributes) => {
  expect(spans((await imported(name)).text).find(([text]) => text === content)[1]).toMatchObject(attributes);
});

test('cells are merged across, down and both ways', async () => {
  const { text, warnings } = await imported('python-docx-tbl-cell-access.docx');
  expect([['t2', 't3', 't4'].map((table) => drawnTable(text, table)), warnings]).toEqual([
    ['1|2|3;4>2|6;7|8|9', '1|2|3;4|5v2|6;7|9', '1|2|3;4>2v2|6;9'],
    [],
  ]);
});
