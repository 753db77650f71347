// A file past each limit of an import. Where the excess can come last it does, after as much as fits before it.
import { IMPORT_LIMITS } from '@glyphsync/protocol/formats';
import { zipSync } from 'fflate';
import { paragraph, wordFile } from '../../formats/docx/word-file.js';
import { utf8 } from '../../support/formats.js';

const { fileBytes, unpackedBytes, xmlBytes, xmlElements, xmlNesting, markupNesting, zipEntries } = IMPORT_LIMITS;
const PROSE = 'The quick brown fox jumps over the lazy dog. '.repeat(4);

/** `lead` is how many bytes of ordinary text stand before an excess. */
export function filesPastLimits(lead) {
  const many = (block) => block.repeat(lead / block.length);
  const entries = Array.from({ length: zipEntries + 1 }, (_, index) => [`${index}.xml`, new Uint8Array()]);
  return {
    'File size': () => new Uint8Array(fileBytes + 1),
    'Unpacked size of a docx': () => wordFile('', { files: { 'word/media/a.png': new Uint8Array(unpackedBytes) } }),
    'Entries in a zip': () => zipSync(Object.fromEntries(entries)),
    'XML size in a docx': () => wordFile(' '.repeat(xmlBytes)),
    'XML elements in a docx': () => wordFile('<w:p/>'.repeat(xmlElements)),
    'Nesting in a docx': () =>
      wordFile(many(paragraph(PROSE)) + '<w:sdt>'.repeat(xmlNesting) + '</w:sdt>'.repeat(xmlNesting)),
    'Nesting in RTF': () =>
      utf8(`{\\rtf1 ${many(`{\\b ${PROSE}}\\par `)}${'{'.repeat(markupNesting)}${'}'.repeat(markupNesting)}}`),
    'Nesting in HTML': () => utf8(`<!doctype html>${many(`<p>${PROSE}</p>`)}${'<div>'.repeat(markupNesting)}`),
    'Nesting in Markdown': () => utf8(`# Title\n\n${many(`${PROSE}\n\n`)}${'>'.repeat(101)} a`),
    'Merged cells in HTML': () =>
      utf8(
        `<!doctype html>${many(`<p>${PROSE}</p>`)}<table><tr>${'<td colspan=100 rowspan=0>'.repeat(100)}${'<tr>'.repeat(100)}`,
      ),
  };
}
