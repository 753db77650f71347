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
import { detectFormat, formatNamed, formatNames } from './table.ts';
import { quoted, unknownObject, WarningList } from './shared/warnings.ts';

export interface ImportOptions extends Pick<ReadContext, 'charset' | 'resources' | 'glyphs'> {
  /** A name such as `html`. Detected if absent. */
  readonly format?: Format | string;
  readonly fileName?: string;
}

export interface Imported {
  readonly text: AttributedText;
  readonly format: Format;
  readonly warnings: readonly FormatWarning[];
  /** Only from a bundle. */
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

/** Reads a file. Throws `FormatError` if it is damaged, ambiguous, unsupported or over a limit. */
export async function importText(bytes: Uint8Array, options: ImportOptions = {}): Promise<Imported> {
  const named = options.format === undefined ? undefined : resolve(options.format);
  if (bytes.length > IMPORT_LIMITS.fileBytes) {
    const cause = `it is larger than the limit of ${IMPORT_LIMITS.fileBytes / 2 ** 20} MiB`;
    throw new FormatError(named?.name ?? 'the file', 'over-limit', cause);
  }
  const format = named ?? detectFormat(bytes, options.fileName);
  const { charset, resources, glyphs } = options;
  const warnings = new WarningList();
  let source: DocumentSource | undefined;
  const read = await format.read(bytes, {
    warn: warnings.add,
    charset,
    resources,
    glyphs,
    keepSource: (kept) => (source = kept),
  });
  const text = withoutBareObjects(read, warnings.add);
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
  const bytes = await resolve(format).write(text, { ...options, renderPng, warn: warnings.add });
  return { bytes, warnings: warnings.toArray() };
}
