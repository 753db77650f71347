import { readdirSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { corpusFile, corpusPath } from '../../support/corpus.js';
import { codes, lines, read, spans } from '../../support/formats.js';
import { savedByLibreOffice } from '../../support/libreoffice.js';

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

test('merged cells leave the others in their places', async () => {
  const result = await imported('python-docx-tbl-cell-access.docx');
  const second = lines(result.text).filter(([, { cell } = {}]) => cell?.table === 't2');
  expect([second.map(([text]) => text).slice(3, 6), codes(result)]).toEqual([['4', '', '6'], ['merged-cells']]);
});
