// Files that people bring and that no format reads. Each is refused by its name, with what to save it as.
import { tagAt } from '../glyph/byte-reader.ts';
import { FormatError } from './format.ts';
import { peekText } from './shared/files/decode-text.ts';
import { zipNames } from './shared/files/zip-directory.ts';

interface Clues {
  /** The first bytes, one character each. */
  readonly head: string;
  readonly entries: readonly string[];
  readonly extension: string;
  /** Whether it is one of Microsoft's compound files, and holds a stream of this name. */
  hasStream(name: string): boolean;
}

const AS_WORD = 'save it as a Word document (.docx)';
const COPY_CELLS = 'copy its cells and paste them, or save it as a web page (.html)';
const COPY_SLIDES = 'export its outline as rich text (.rtf)';

const isOpenDocument = (kind: string) => (clues: Clues) =>
  /^(PK|<\?xml)/.test(clues.head) &&
  new RegExp(`mimetype(="|.{0,60})application/vnd.oasis.opendocument.${kind}`, 's').test(clues.head);

const holds = (pattern: RegExp) => (clues: Clues) => clues.entries.some((name) => pattern.test(name));
const isIWork = holds(/(^|\/)(Index\/Document\.iwa|Index\.zip)$/);

const KINDS: readonly (readonly [what: string, remedy: string, test: (clues: Clues) => boolean])[] = [
  ['a PDF', `open it in Word or another PDF converter, and ${AS_WORD}`, ({ head }) => /^\s*%PDF-\d/.test(head)],
  [
    'an Office file with a password',
    'remove the password and save it again',
    (file) => file.hasStream('EncryptedPackage'),
  ],
  ['a Word 97–2003 document (.doc)', AS_WORD, (file) => file.hasStream('WordDocument')],
  ['an Excel workbook', COPY_CELLS, (file) => file.hasStream('Workbook') || holds(/^xl\/workbook\./)(file)],
  [
    'a PowerPoint presentation',
    COPY_SLIDES,
    (file) => file.hasStream('PowerPoint') || holds(/^ppt\/presentation\./)(file),
  ],
  ['a Word 97–2003 document (.doc)', AS_WORD, (file) => file.hasStream('') && file.extension === 'doc'],
  ['a Word XML document', AS_WORD, ({ head }) => /^\W*xml[^>]*>\s*<\?mso-application progid="Word/.test(head)],
  ['an OpenDocument text (.odt)', AS_WORD, (file) => isOpenDocument('text')(file) || file.extension === 'odt'],
  ['an OpenDocument spreadsheet', COPY_CELLS, isOpenDocument('spreadsheet')],
  ['an OpenDocument presentation', COPY_SLIDES, isOpenDocument('presentation')],
  ['a Numbers spreadsheet', 'copy its cells and paste them', (file) => isIWork(file) && file.extension === 'numbers'],
  ['a Keynote presentation', 'copy its text and paste it', (file) => isIWork(file) && file.extension === 'key'],
  [
    'a Pages document (.pages)',
    'export it from Pages as a Word document (.docx)',
    (file) => isIWork(file) || file.extension === 'pages',
  ],
  ['a PDF', `open it in Word or another PDF converter, and ${AS_WORD}`, ({ extension }) => extension === 'pdf'],
  ['an SVG drawing', 'export it as a PNG', ({ head, extension }) => extension === 'svg' && head.includes('<svg')],
  ['an EPUB book', 'convert it to a Word document (.docx)', holds(/^META-INF\/container\.xml$/)],
  [
    'a Safari web archive',
    'save the page as its source (.html)',
    ({ head }) => /^bplist00.*WebMainResource/s.test(head.slice(0, 200)),
  ],
  [
    'a web archive (MHTML)',
    `open it in Word and ${AS_WORD}`,
    ({ head, extension }) => /^(doc|mht|mhtml)$/.test(extension) && /^MIME-Version:/im.test(head),
  ],
];

const COMPOUND_FILE = '\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1';
/** A compound file's directory entries are this long and aligned, and each starts with its name in UTF-16. */
const ENTRY_BYTES = 128;

function hasStream(bytes: Uint8Array, name: string): boolean {
  if (tagAt(bytes, 0, COMPOUND_FILE.length) !== COMPOUND_FILE) return false;
  const spelled = name.replace(/./g, '$&\0');
  for (let at = 0; at < bytes.length; at += ENTRY_BYTES) {
    if ((!name || bytes[at] === name.charCodeAt(0)) && tagAt(bytes, at, spelled.length) === spelled) return true;
  }
  return false;
}

/** The refusal of a file that is of a known kind which is not read. Without `fileName` only the content counts. */
export function foreignFileError(bytes: Uint8Array, fileName = ''): FormatError | undefined {
  const isWide = bytes.subarray(0, 4).includes(0) && peekText(bytes, 16).startsWith('<');
  const clues: Clues = {
    head: isWide ? peekText(bytes) : tagAt(bytes, 0, 8192),
    entries: zipNames(bytes),
    extension: /\.(\w+)$/.exec(fileName)?.[1]!.toLowerCase() ?? '',
    hasStream: (name) => hasStream(bytes, name),
  };
  const [what, remedy] = KINDS.find(([, , test]) => test(clues)) ?? [];
  return what ? new FormatError('the file', 'unsupported', `it is ${what}; ${remedy}`) : undefined;
}
