import type { AttributedText } from '../../../text/index.ts';
import { binaryFile } from '../../shared/files/binary-file.ts';
import { Assembler } from '../../shared/word-processing/assembler.ts';
import { FormatError, type ReadContext } from '../../format.ts';
import { quoted } from '../../shared/warnings.ts';
import {
  type Archived,
  asArray,
  asBytes,
  asString,
  type Dictionary,
  field,
  Instance,
  unarchive,
} from './keyed-archive.ts';
import { KEY } from './keys.ts';
import { RunReader, textListsOf } from './run-reader.ts';

/** TextKit 1 keeps an item's marker in the string, between tabs. */
const LIST_MARKER = /^\t[^\t\r\n\u2029]{1,12}\t/;

const damagedRuns = (cause: string): FormatError => new FormatError('archive', 'malformed', cause, 'NSAttributeInfo');

function* numbersIn(bytes: Uint8Array): Generator<number, undefined> {
  const file = binaryFile('archive', bytes, 'little-endian');
  // LEB128: seven bits a byte, low bits first, and the high bit set on all bytes but the last.
  for (let value = 0, scale = 1; file.remaining > 0;) {
    const byte = file.uint(1);
    value += (byte & 0x7f) * scale;
    scale *= 0x80;
    if (byte >= 0x80) continue;
    yield value;
    [value, scale] = [0, 1];
  }
}

/** Each run's end in the string, with its attributes. */
function* runsOf(root: Archived, length: number): Generator<[end: number, Dictionary]> {
  const [attributes, info] = [field(root, 'NSAttributes') ?? new Map(), asBytes(field(root, 'NSAttributeInfo'))];
  if (attributes instanceof Map) return yield [length, attributes];
  const numbers = numbersIn(info ?? new Uint8Array());
  let end = 0;
  for (const runLength of numbers) {
    const dictionary = asArray(attributes)[numbers.next().value ?? -1];
    if (!(dictionary instanceof Map)) throw damagedRuns('a run refers to attributes that are not there');
    if (!((end += runLength) <= length)) throw damagedRuns('its runs are longer than its string');
    yield [end, dictionary];
  }
  if (end < length) throw damagedRuns('its runs are shorter than its string');
}

export function readArchive(bytes: Uint8Array, context: ReadContext): AttributedText {
  const root = unarchive('archive', bytes);
  const string = asString(field(root, 'NSString'));
  if (string === undefined) {
    const found = root instanceof Instance ? `a ${quoted(root.className)}` : 'plain data';
    throw new FormatError('archive', 'unsupported', `it holds ${found}, not an attributed string`, 'its root object');
  }
  const reader = new RunReader(new Assembler('archive', context));
  // Cut at newlines as well as at runs, because a marker or a CRLF may lie across runs.
  const newlines = /\r\n?|[\n\u2029]|$/g;
  let [position, lineEnd] = [0, 0];
  for (const [end, dictionary] of runsOf(root, string.length)) {
    while (position < end) {
      if (position >= lineEnd) {
        newlines.lastIndex = position;
        newlines.exec(string);
        lineEnd = newlines.lastIndex;
        reader.open(dictionary);
        const mayHaveMarker = textListsOf(dictionary).length > 0 && !dictionary.has(KEY.paragraphExtras);
        if (mayHaveMarker) position += LIST_MARKER.exec(string.slice(position, lineEnd))?.[0].length ?? 0;
        continue;
      }
      const stop = end + 1 === lineEnd && string[end - 1] === '\r' ? lineEnd : Math.min(end, lineEnd);
      reader.add(string.slice(position, stop), dictionary);
      position = stop;
    }
  }
  return reader.finish();
}
