import { expect, test } from 'vitest';
import { createDoc, readTitle, replaceText } from '../../src/document/index.ts';
import { TextWriter } from '../../src/text/index.ts';

const HASH = 'a'.repeat(64);
const RECORD = { contentIdentifier: '', contentDescription: 'a cat', contentType: 'image/png', byteLength: 1 };
const CAT = { text: 'a cat', glyph: HASH };
const write = () => new TextWriter();

test.each([
  ['nothing', write().text(' \t').newParagraph(), []],
  ['styles and spaces', write().text('  a ').text(' b\t', { bold: true }).text('c '), [{ text: 'a b c' }]],
  ['blank lines first', write().newParagraph().text(' \u2028one\u2028two'), [{ text: 'one' }]],
  ['glyphs', write().glyph(HASH, RECORD).text(' & ').glyph(HASH, RECORD).text(' '), [CAT, { text: ' & ' }, CAT]],
  ['a picture first', write().glyph(HASH, RECORD, { width: 9, height: 9 }).newParagraph().text('a'), [{ text: 'a' }]],
  ['a long line', write().text(`${'a'.repeat(97)}👩‍👩‍👧${'b'.repeat(5000)}`), [{ text: `${'a'.repeat(97)}…` }]],
])('the title of a document with %s', (_name, writer, title) => {
  const doc = createDoc();
  replaceText(doc, writer.finish());
  expect(readTitle(doc)).toEqual(title);
});
