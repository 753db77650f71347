// Importing the table loads no parser: each format fetches its reader and writer when they are first used.
import { type Format, FormatError } from './format.ts';
import { foreignFileError } from './foreign-files.ts';
import { isBinary, peekText } from './shared/files/decode-text.ts';
import { archive } from './apple/archive/index.ts';
import { bundle } from './bundle/index.ts';
import { codable } from './apple/codable/index.ts';
import { docx } from './docx/index.ts';
import { html } from './html/index.ts';
import { image } from './image/index.ts';
import { json } from './json/index.ts';
import { lexical } from './lexical/index.ts';
import { markdown } from './markdown/index.ts';
import { rtf } from './rtf/index.ts';
import { rtfd, rtfdZip } from './apple/rtfd/index.ts';
import { text } from './text/index.ts';
import { yjs } from './yjs/index.ts';

/** In menu order. Where two share an extension, the earlier one has it. */
export const FORMATS: readonly Format[] = [
  json,
  text,
  html,
  markdown,
  docx,
  bundle,
  lexical,
  rtf,
  rtfd,
  rtfdZip,
  archive,
  codable,
  yjs,
];

export const formatNamed = (name: string): Format | undefined =>
  FORMATS.find((format) => format.name === name.toLowerCase());

export const formatNames = (): string => FORMATS.map(({ name }) => name).join(', ');

export function formatOfFileName(fileName: string): Format | undefined {
  const name = fileName.toLowerCase();
  // From the first dot on, so that `.lexical.json` is tried before `.json`.
  for (let dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
    const format = FORMATS.find(({ extensions }) => extensions.includes(name.slice(dot + 1)));
    if (format) return format;
  }
  return undefined;
}

/** The format that the content alone marks the bytes as. */
export const formatOfContent = (bytes: Uint8Array): Format | undefined =>
  [...FORMATS, image].find((format) => format.recognises(bytes));

/** `marked` is the format of the content. Of those, only a property list may turn out to be something else. */
export function refuseForeignFile(bytes: Uint8Array, marked: Format | undefined, fileName?: string): void {
  const refusal = (!marked || marked === archive) && foreignFileError(bytes, marked ? undefined : fileName);
  if (refusal) throw refusal;
}

/** The content decides, then the extension. Text that nothing claims is plain text. */
export function detectFormat(bytes: Uint8Array, fileName = ''): Format {
  const marked = formatOfContent(bytes);
  refuseForeignFile(bytes, marked, fileName);
  const format = marked ?? formatOfFileName(fileName);
  // Swift writes unstyled text as one JSON string, which only a `.json` name tells from a quotation.
  if (format === json && /^\s*"/.test(peekText(bytes))) return codable;
  if (format) return format;
  if (isBinary(bytes)) {
    throw new FormatError('the file', 'unsupported', `it is in none of the formats ${formatNames()}`);
  }
  return FORMATS.find((format) => format.resembles?.(bytes)) ?? text;
}
