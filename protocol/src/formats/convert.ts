import { appendSpan, AttributedText, glyphOf, OBJECT_CHARACTER, type Span } from '../text/index.ts';
import {
  type DocumentSource,
  type Format,
  FormatError,
  type FormatWarning,
  IMPORT_LIMITS,
  type ReadContext,
  type WriteContext,
} from './format.ts';
import { foreignFileError } from './foreign-files.ts';
import { isBinary } from './shared/files/decode-text.ts';
import { isZip } from './shared/files/zip-directory.ts';
import { fitPictures } from './shared/images/fit-pictures.ts';
import {
  detectFormat,
  formatNamed,
  formatNames,
  formatOfContent,
  formatOfFileName,
  refuseForeignFile,
} from './table.ts';
import { yjs } from './yjs/index.ts';
import type { ZippedDocument } from './zipped-document.ts';
import { quoted, unknownObject, WarningList } from './shared/warnings.ts';
import { withoutNodes } from './shared/without-nodes.ts';

export interface ImportOptions extends Pick<ReadContext, 'charset' | 'resources' | 'glyphs' | 'scalePicture'> {
  /** A name such as `html`. Detected if absent. */
  readonly format?: Format | string;
  readonly fileName?: string;
}

export interface Imported {
  readonly text: AttributedText;
  readonly format: Format;
  readonly warnings: readonly FormatWarning[];
  /** Only from a bundle or a Yjs update. */
  readonly source?: DocumentSource;
}

export type ExportOptions = Partial<Omit<WriteContext, 'warn'>>;

export interface Exported {
  readonly bytes: Uint8Array;
  readonly warnings: readonly FormatWarning[];
}

function resolve(format: Format | string): Format {
  const found = typeof format === 'string' ? formatNamed(format) : format;
  if (found) return found;
  throw new RangeError(`There is no format ${quoted(format as string)}. Use one of ${formatNames()}.`);
}

const isBareObject = (span: Span): boolean =>
  span.text === OBJECT_CHARACTER && !glyphOf(span) && span.attributes.embed === undefined;

function withoutBareObjects(text: AttributedText, warn: ReadContext['warn']): AttributedText {
  const paragraphs = text.paragraphs.map((paragraph) => {
    if (!paragraph.spans.some(isBareObject)) return paragraph;
    warn(unknownObject);
    const spans: Span[] = [];
    for (const span of paragraph.spans) if (!isBareObject(span)) appendSpan(spans, span.text, span.attributes);
    return { ...paragraph, spans };
  });
  return new AttributedText(paragraphs, text.glyphs);
}

/** Notion puts its zip inside another. */
const ZIP_LAYERS = 2;

/** Whether the bytes are a zip that is no format itself, and so may hold a file that is one. */
function wrapsDocument(bytes: Uint8Array, named: Format | undefined, fileName: string | undefined): boolean {
  if (!isZip(bytes) || formatOfContent(bytes) || foreignFileError(bytes, fileName)) return false;
  const format = named ?? formatOfFileName(fileName ?? '');
  return !format || format.mediaType.startsWith('text/');
}

/** Reads a file. Throws `FormatError` if it is damaged, ambiguous, unsupported or over a limit. */
export async function importText(bytes: Uint8Array, options: ImportOptions = {}): Promise<Imported> {
  const named = options.format === undefined ? undefined : resolve(options.format);
  if (bytes.length > IMPORT_LIMITS.fileBytes) {
    const cause = `it is larger than the limit of ${IMPORT_LIMITS.fileBytes / 2 ** 20} MiB`;
    throw new FormatError(named?.name ?? 'the file', 'over-limit', cause);
  }
  const zips: ZippedDocument[] = [];
  let { fileName, resources } = options;
  while (zips.length < ZIP_LAYERS && wrapsDocument(bytes, named, fileName)) {
    zips.push((await import('./zipped-document.ts')).unzipDocument(bytes));
    ({ bytes, fileName, resources } = zips.at(-1)!);
  }
  // The caller may have gone by the file's name, which for a binary file is often wrong.
  if (named && isBinary(bytes)) refuseForeignFile(bytes, formatOfContent(bytes));
  if (named && named !== yjs && yjs.recognises(bytes))
    throw new FormatError(named.name, 'malformed', 'it is a Yjs update, whose format is yjs');
  const format = named ?? detectFormat(bytes, fileName);
  const warnings = new WarningList();
  let source: DocumentSource | undefined;
  const context: ReadContext = {
    ...options,
    fileName,
    resources,
    warn: warnings.add,
    keepSource: (kept) => (source = kept),
  };
  const text = await fitPictures(withoutBareObjects(await format.read(bytes, context), warnings.add), context);
  for (const zip of zips) zip.warnOfUnused(warnings.add);
  return { text, format, warnings: warnings.toArray(), ...(source && { source }) };
}

/** Writes a file. Whatever the format cannot carry is in the warnings. */
export async function exportText(
  text: AttributedText,
  format: Format | string,
  options: ExportOptions = {},
): Promise<Exported> {
  const warnings = new WarningList();
  const renderPng = options.renderPng ?? (() => Promise.resolve(undefined));
  const writer = resolve(format);
  const bytes = await writer.write(writer.holdsNodes ? text : withoutNodes(text, warnings.add), {
    ...options,
    renderPng,
    warn: warnings.add,
  });
  return { bytes, warnings: warnings.toArray() };
}
