import {
  AttributedText,
  type Attributes,
  NO_ATTRIBUTES,
  type Paragraph,
  TextWriter,
  toAttributes,
  forParagraph,
  isCharacterAttribute,
  isParagraphAttribute,
} from '../../text/index.ts';
import { FormatError, type ReadContext } from '../format.ts';
import { isJsonObject, parseJson } from '../shared/files/parse-json.ts';
import { warnOfMissingImages } from '../shared/warnings.ts';
import { readGlyphEntries } from './glyph-entries.ts';
import { JSON_VERSION } from './write.ts';

interface Stretch {
  readonly start: number;
  readonly end: number;
  readonly attributes: Attributes;
}

const malformed = (cause: string, place: string): FormatError => new FormatError('json', 'malformed', cause, place);

const isOffset = (value: unknown): value is number => Number.isSafeInteger(value) && (value as number) >= 0;

const splitsPair = (string: string, offset: number): boolean => (string.codePointAt(offset - 1) ?? 0) > 0xffff;

function readStretch(entry: unknown, string: string, place: string): Stretch {
  const { range, attributes = NO_ATTRIBUTES } = isJsonObject(entry) ? entry : {};
  if (!Array.isArray(range) || range.length !== 2 || !range.every(isOffset)) {
    throw malformed('"range" must be [location, length], two whole numbers from 0', place);
  }
  const [start, length] = range as [number, number];
  const end = start + length;
  if (end > string.length) {
    throw malformed(`the range ends at ${end}, past the string's ${string.length} UTF-16 units`, place);
  }
  if (splitsPair(string, start) || splitsPair(string, end)) {
    throw malformed('the range cuts a character in two; ranges count UTF-16 units', place);
  }
  if (!isJsonObject(attributes)) throw malformed('"attributes" must be an object', place);
  return { start, end, attributes: toAttributes(attributes as Attributes) };
}

function readStretches(list: unknown, name: 'runs' | 'paragraphs', string: string, context: ReadContext): Stretch[] {
  if (!Array.isArray(list)) throw malformed(`"${name}" must be an array`, name);
  const isMisplaced = name === 'runs' ? isParagraphAttribute : isCharacterAttribute;
  const stretches = list.map((entry, index) => ({ index, ...readStretch(entry, string, `${name}[${index}]`) }));
  stretches.sort((a, b) => a.start - b.start || a.end - b.end);
  stretches.forEach(({ start, index, attributes }, position) => {
    const before = stretches[position - 1];
    if (before && start < before.end) throw malformed(`it overlaps ${name}[${before.index}]`, `${name}[${index}]`);
    for (const key of Object.keys(attributes).filter(isMisplaced)) {
      context.warn({ code: 'misplaced-attribute', message: `"${key}" does not apply to ${name} and was left out.` });
    }
  });
  return stretches;
}

function styledParagraphs(string: string, runs: readonly Stretch[]): readonly Paragraph[] {
  const writer = new TextWriter();
  let offset = 0;
  for (const { start, end, attributes } of runs) {
    writer.text(string.slice(offset, start)).text(string.slice(start, end), attributes);
    offset = end;
  }
  return writer.text(string.slice(offset)).finish().paragraphs;
}

/** As in Cocoa, a range may take in its newline or several paragraphs: it styles every paragraph that it touches. */
function withAttributes(paragraphs: readonly Paragraph[], string: string, stretches: readonly Stretch[]): Paragraph[] {
  let start = 0;
  let next = 0;
  return paragraphs.map(({ spans }) => {
    const newline = string.indexOf('\n', start);
    const end = newline < 0 ? string.length : newline;
    while (stretches[next] && Math.max(stretches[next]!.end - 1, stretches[next]!.start) < start) next++;
    const stretch = stretches[next];
    start = end + 1;
    return { attributes: stretch && stretch.start <= end ? forParagraph(stretch.attributes) : NO_ATTRIBUTES, spans };
  });
}

export function readJson(bytes: Uint8Array, context: ReadContext): AttributedText {
  const file = parseJson('json', bytes, context);
  if (!isJsonObject(file)) throw malformed('it must be an object with a "string"', 'top level');
  const { version, string } = file;
  if (version != null && version !== JSON_VERSION) {
    const cause = `this release reads version ${JSON_VERSION}, not ${JSON.stringify(version).slice(0, 20)}`;
    throw new FormatError('json', 'unsupported', cause, 'version');
  }
  if (typeof string !== 'string') throw malformed('"string" is missing or is not a string', 'top level');

  const runs = readStretches(file.runs ?? [], 'runs', string, context);
  const paragraphs = readStretches(file.paragraphs ?? [], 'paragraphs', string, context);
  const text = new AttributedText(
    withAttributes(styledParagraphs(string, runs), string, paragraphs),
    readGlyphEntries('json', file.glyphs),
  );
  warnOfMissingImages(text, context);
  return text;
}
