import type { AttributedText } from '../../../text/index.ts';
import { FormatError, IMPORT_LIMITS, type ReadContext } from '../../format.ts';
import { rtf } from '../../rtf/index.ts';
import { readRtf } from '../../rtf/read.ts';
import { quoted } from '../../shared/warnings.ts';
import { isZip } from '../../shared/files/zip-directory.ts';
import { openZip } from '../../shared/files/zip.ts';
import { readFileWrapper } from './file-wrapper.ts';

type Files = ReadonlyMap<string, () => Uint8Array>;

/** A Mac's disk ignores case and how accents are composed, so the names in a bundle's text may differ in both. */
const folded = (name: string): string => name.normalize().toLowerCase();

const TEXT_NAME = 'txt.rtf';

function readBundle(format: string, files: Files, context: ReadContext): AttributedText {
  const names = new Map([...files.keys()].map((name) => [folded(name), name]));
  const opened = new Map<string, Uint8Array>();
  const open = (wanted: string): Uint8Array | undefined => {
    const name = files.has(wanted) ? wanted : names.get(folded(wanted));
    if (name !== undefined && !opened.has(name)) opened.set(name, files.get(name)!());
    return name === undefined ? undefined : opened.get(name);
  };
  const text = open(TEXT_NAME);
  if (!text) throw new FormatError(format, 'malformed', 'it holds no TXT.rtf', 'its list of files');
  if (text.length > IMPORT_LIMITS.fileBytes) {
    const cause = `its TXT.rtf is larger than the limit of ${IMPORT_LIMITS.fileBytes / 2 ** 20} MiB`;
    throw new FormatError(format, 'over-limit', cause);
  }
  return readRtf(format, text, context, open);
}

export function readFlatRtfd(bytes: Uint8Array, context: ReadContext): AttributedText {
  // Mail and browsers zip a bundle without renaming it, and some programs give plain RTF this name.
  if (isZip(bytes)) return readZippedRtfd(bytes, context);
  if (rtf.recognises(bytes)) return readRtf('rtf', bytes, context);
  const files = [...readFileWrapper('rtfd', bytes)].map(([name, content]) => [name, () => content] as const);
  return readBundle('rtfd', new Map(files), context);
}

export function readZippedRtfd(bytes: Uint8Array, context: ReadContext): AttributedText {
  const entries = [...openZip('rtfd-zip', bytes)];
  const folders = entries
    .filter(([name]) => folded(name).split('/').at(-1) === TEXT_NAME)
    .map(([name]) => name.slice(0, -TEXT_NAME.length))
    .sort((a, b) => a.length - b.length);
  const folder = folders[0] ?? '';
  // A bundle may have another as an attachment, but two side by side are two documents.
  const rival = folders.find((other) => !other.startsWith(folder));
  if (rival) {
    const cause = `it holds more than one document, such as ${quoted(folder)} and ${quoted(rival)}; zip each alone`;
    throw new FormatError('rtfd-zip', 'ambiguous', cause);
  }
  const inside = entries.filter(([name]) => name.startsWith(folder));
  return readBundle('rtfd-zip', new Map(inside.map(([name, open]) => [name.slice(folder.length), open])), context);
}
