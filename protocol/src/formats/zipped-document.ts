// Google Docs, Notion and note apps export a page as a zip, with its pictures beside it.
import { FormatError, IMPORT_LIMITS, type ReadContext } from './format.ts';
import { isRelative, resolvePath } from './shared/files/paths.ts';
import { openZip } from './shared/files/zip.ts';
import { contentLeftOut, quoted } from './shared/warnings.ts';
import { formatOfFileName } from './table.ts';

export interface ZippedDocument {
  readonly bytes: Uint8Array;
  readonly fileName: string;
  readonly resources: NonNullable<ReadContext['resources']>;
  /** Reports the files that reading the document did not ask for. */
  warnOfUnused(warn: ReadContext['warn']): void;
}

/** What a page needs only to be drawn, and what a browser or Word saves in a folder beside it. */
const SUPPORT_FILE = /\.(css|js|woff2?|ttf)$|(_files|\.fld)\/|(^|\/)(\.|Thumbs\.db$)/i;

function documentAmong(names: readonly string[]): string {
  const content = names.filter((name) => !SUPPORT_FILE.test(name));
  const documents = content.filter((name) => formatOfFileName(name.split('/').at(-1)!));
  const pages = documents.filter((name) => /^(html|markdown)$/.test(formatOfFileName(name.split('/').at(-1)!)!.name));
  const found = [pages, documents, content.length === 1 ? content : []].find(({ length }) => length > 0) ?? [];
  if (found.length === 1) return found[0]!;
  if (found.length === 0) throw new FormatError('the zip file', 'unsupported', 'it holds no document');
  const cause = `it holds ${found.length} ${found === pages ? 'pages' : 'documents'}, such as ${quoted(found[0]!)} and ${quoted(found[1]!)}; unzip it and import each alone`;
  throw new FormatError('the zip file', 'ambiguous', cause);
}

/** The one document in a zip. */
export function unzipDocument(zip: Uint8Array): ZippedDocument {
  const files = openZip('the zip file', zip);
  const path = documentAmong([...files.keys()]);
  const bytes = files.get(path)!();
  if (bytes.length > IMPORT_LIMITS.fileBytes) {
    const cause = `${quoted(path)} is larger than the limit of ${IMPORT_LIMITS.fileBytes / 2 ** 20} MiB`;
    throw new FormatError('the zip file', 'over-limit', cause);
  }
  // The disks that the file comes from mostly ignore case.
  const byLowerCase = new Map([...files.keys()].map((name) => [name.toLowerCase(), name]));
  const used = new Map([[path, bytes]]);
  function get(address: string): Uint8Array | undefined {
    const wanted = (isRelative(address) && resolvePath(path, address)) || '';
    const name = files.has(wanted) ? wanted : byLowerCase.get(wanted.toLowerCase());
    if (name !== undefined && !used.has(name)) used.set(name, files.get(name)!());
    return name === undefined ? undefined : used.get(name);
  }
  return {
    bytes,
    fileName: path.split('/').at(-1)!,
    resources: { get },
    warnOfUnused(warn) {
      for (const name of files.keys()) {
        if (!used.has(name) && !SUPPORT_FILE.test(name)) warn(contentLeftOut(`The file ${quoted(name)} in the zip`));
      }
    },
  };
}
