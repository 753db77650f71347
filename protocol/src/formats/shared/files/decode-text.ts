// The one place where the bytes of a text format become a string.
import { FormatError, type ReadContext } from '../../format.ts';
import { quoted } from '../warnings.ts';

const BYTE_ORDER_MARKS = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32le', [0xff, 0xfe, 0, 0]],
  ['utf-32be', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
] as const;

const SAMPLE_BYTES = 8192;

const markedEncoding = (bytes: Uint8Array): string | undefined =>
  BYTE_ORDER_MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte))?.[0];

/** Without a mark, UTF-16 shows in the zero halves of its ASCII characters, which all fall on one side. */
function unmarkedUtf16(bytes: Uint8Array): string | undefined {
  const sample = bytes.subarray(0, SAMPLE_BYTES);
  let little = 0;
  let big = 0;
  for (let index = 1; index < sample.length; index += 2) {
    if (sample[index] === 0 && sample[index - 1] === 0) return undefined;
    if (sample[index] === 0) little++;
    else if (sample[index - 1] === 0) big++;
  }
  if (Math.max(little, big) <= Math.max(4 * Math.min(little, big), sample.length / 32)) return undefined;
  return little > big ? 'utf-16le' : 'utf-16be';
}

function decodeUtf32(bytes: Uint8Array, littleEndian: boolean): string {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let text = '';
  for (let index = 0; index < bytes.length; index += 4) {
    const code = index + 4 <= bytes.length ? view.getUint32(index, littleEndian) : Infinity;
    text += String.fromCodePoint(code <= 0x10ffff ? code : 0xfffd);
  }
  return text.replace(/^\ufeff/, '');
}

/** Decodes by a WHATWG label. Throws `RangeError` for an unknown one and, if `fatal`, `TypeError` for bad bytes. */
export function decodeAs(label: string, bytes: Uint8Array, fatal = false): string {
  if (label.startsWith('utf-32')) return decodeUtf32(bytes, label !== 'utf-32be');
  const decoder = new TextDecoder(label, { fatal });
  if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
  // Unless it is streaming, Node 20 reads Windows-1252 as Latin-1, which loses curly quotes, dashes and the euro.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

/** The start of the file as text, good enough to recognise a format by. */
export function peekText(bytes: Uint8Array, length = SAMPLE_BYTES): string {
  return decodeAs(markedEncoding(bytes) ?? unmarkedUtf16(bytes) ?? 'utf-8', bytes.subarray(0, length));
}

export function isBinary(bytes: Uint8Array): boolean {
  const sample = peekText(bytes);
  const controls = sample.match(/[^\P{Cc}\s]/gu)?.length ?? 0;
  const isUtf8 = !sample.slice(0, -1).includes('\ufffd');
  // No text opens with a byte below the tab, and most Yjs updates and other records do.
  if (sample.charCodeAt(0) < 9) return true;
  return sample.startsWith('%PDF-') || sample.includes('\0\0') || (!isUtf8 && controls > sample.length / 50);
}

export function placeIn(text: string, offset: number): string {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return `line ${lines.length}, column ${lines.at(-1)!.length + 1}`;
}

function placeOfDamage(label: string, bytes: Uint8Array): string {
  const text = decodeAs(label, bytes);
  return placeIn(text, text.indexOf('\ufffd'));
}

function tryDecoding(format: string, label: string, bytes: Uint8Array): string | undefined {
  try {
    return decodeAs(label.toLowerCase(), bytes, true);
  } catch (error) {
    if (error instanceof RangeError) throw new FormatError(format, 'unsupported', `unknown charset ${quoted(label)}`);
    return undefined;
  }
}

/** Western text has its accents one or two at a time; other scripts have whole words of high bytes. */
function looksWestern(text: string): boolean {
  const runs = text.match(/[^\p{ASCII}]+/gu) ?? [];
  const inWords = runs.filter((run) => run.length > 3 && /\p{L}/u.test(run));
  return inWords.join('').length * 2 <= runs.join('').length;
}

function decodeUndeclared(format: string, bytes: Uint8Array, context: ReadContext): string {
  const utf8 = tryDecoding(format, 'utf-8', bytes);
  if (utf8 !== undefined) return utf8;
  const place = placeOfDamage('utf-8', bytes);
  const lenient = decodeAs('utf-8', bytes);
  const count = (pattern: RegExp): number => lenient.length - lenient.replace(pattern, '').length;
  if (count(/[^\p{ASCII}\ufffd]/gu) >= count(/\ufffd/g)) {
    const cause = 'it is only partly UTF-8: it is cut off, or it is in another encoding and its charset must be named';
    throw new FormatError(format, 'malformed', cause, place);
  }
  const western = decodeAs('windows-1252', bytes);
  if (!looksWestern(western)) {
    const cause = 'it is neither UTF-8 nor Western text; name its charset, or save it as UTF-8';
    throw new FormatError(format, 'ambiguous', cause, place);
  }
  context.warn({
    code: 'assumed-encoding',
    message: `The file is not UTF-8 (${place}) and was read as Windows-1252. If letters look wrong, name its charset.`,
  });
  return western;
}

/**
 * Decodes a whole file and makes every line end `\n`. A byte-order mark decides, then the caller's charset, then
 * `ownCharset`, which the file declares inside itself. Otherwise it is UTF-16, UTF-8 or Windows-1252, by its bytes.
 */
export function decodeText(format: string, bytes: Uint8Array, context: ReadContext, ownCharset?: string): string {
  if (!context.charset && isBinary(bytes))
    throw new FormatError(format, 'malformed', 'it is not a text file', 'byte 0');
  const label = markedEncoding(bytes) ?? context.charset ?? unmarkedUtf16(bytes) ?? ownCharset;
  const text = label ? tryDecoding(format, label, bytes) : decodeUndeclared(format, bytes, context);
  if (text === undefined) {
    throw new FormatError(format, 'malformed', `it is not valid ${label}`, placeOfDamage(label!, bytes));
  }
  if (text.includes('\0\0')) {
    throw new FormatError(format, 'malformed', 'it holds binary data', placeIn(text, text.indexOf('\0\0')));
  }
  return text.replace(/\r\n?/g, '\n');
}
