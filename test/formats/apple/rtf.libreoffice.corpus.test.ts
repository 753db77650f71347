import { readdirSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { corpusFile, corpusPath } from '../../support/corpus.js';
import { read } from '../../support/formats.js';
import { savedByLibreOffice } from '../../support/libreoffice.js';

const NAMES = [
  ...readdirSync(corpusPath('rtf')).map((name) => `rtf/${name}`),
  ...readdirSync(corpusPath('rtfd')).map((name) => `rtfd/${name}/TXT.rtf`),
];

let theirs;
beforeAll(() => {
  theirs = savedByLibreOffice(NAMES.map(corpusFile), 'txt:Text (encoded):UTF8').map(String);
}, 120_000);

const linesOf = (string) =>
  string
    .split(/[\n\u2028]/)
    .map((line) => line.trim())
    .filter(Boolean);

test.each(NAMES)('%s has the text that LibreOffice reads', async (name) => {
  const { text } = await read('rtf', corpusFile(name));
  // LibreOffice adds a byte-order mark, list markers and thin spaces, and takes an attachment's name for text.
  const expected = theirs[NAMES.indexOf(name)]
    .replace(/[\ufeff\u2006]/g, '')
    .replace(/^ {4,}\S+ /gm, '')
    .replace(/(\w+\.(?:png|jpg)) .$/gm, '[$1]');
  expect(linesOf(text.string)).toEqual(linesOf(expected));
});
