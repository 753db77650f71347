// Swift's `AttributedString` as `JSONEncoder` writes it: a string, a list of runs, or runs with a table of attributes.
import { tagAt } from '../../../glyph/byte-reader.ts';
import { type AttributedText, type AttributeValue, LINE_SEPARATOR, OBJECT_CHARACTER } from '../../../text/index.ts';
import { type Archived, asNumber, asString, type Dictionary, field, unarchive } from '../archive/keyed-archive.ts';
import { archivedOfJson, INLINE_INTENT, KEY } from '../archive/keys.ts';
import { addressOf } from '../archive/read-attributes.ts';
import { RunReader } from '../archive/run-reader.ts';
import { once } from '../archive/write-attributes.ts';
import { fromBase64 } from '../../shared/files/base64.ts';
import { Assembler } from '../../shared/word-processing/assembler.ts';
import { FormatError, type ReadContext } from '../../format.ts';
import { isJsonObject, parseJson } from '../../shared/files/parse-json.ts';
import { quoted } from '../../shared/warnings.ts';
import { componentsOf, IntentReader } from './intents.ts';

/** The keys whose values are Objective-C objects, which Swift writes as base64 of a keyed archive. */
const OBJECT_KEYS = [
  KEY.font,
  KEY.color,
  KEY.backgroundColor,
  KEY.underlineColor,
  KEY.strikethroughColor,
  KEY.paragraphStyle,
  KEY.attachment,
  KEY.glyph,
  KEY.swiftUiGlyph,
];

/** What Foundation's Markdown parser puts in a thematic break. */
const RULE_TEXT = '\u2e3b';

const malformed = (cause: string, place: string): FormatError => new FormatError('codable', 'malformed', cause, place);

function runsAndTable(json: unknown): [runs: unknown[], table: unknown[]] {
  if (typeof json === 'string') return [[json, {}], []];
  if (Array.isArray(json)) return [json, []];
  if (isJsonObject(json) && Array.isArray(json.runs) && Array.isArray(json.attributeTable)) {
    return [json.runs, json.attributeTable];
  }
  throw malformed('it is not a string, a list of runs, or an object with "runs" and "attributeTable"', 'the top level');
}

class AttributeDecoder {
  readonly #dictionaries = new Map<object, Dictionary>();
  readonly #objects = new Map<string, Archived>();

  #object(base64: string, place: string): Archived {
    return once(this.#objects, base64, () => {
      const bytes = fromBase64(base64);
      if (!bytes) throw malformed('a value is not base64', place);
      try {
        return tagAt(bytes, 0, 6) === 'bplist' ? unarchive('archive', bytes) : bytes;
      } catch (error) {
        if (!(error instanceof FormatError)) throw error;
        throw new FormatError('codable', error.code, 'an archive is damaged', `${place}. ${error.message}`);
      }
    });
  }

  dictionary(attributes: object, place: string): Dictionary {
    return once(this.#dictionaries, attributes, () => {
      const dictionary = archivedOfJson(attributes as AttributeValue) as Dictionary;
      for (const key of OBJECT_KEYS) {
        const value = dictionary.get(key);
        const content = asString(field(value, 'imageContent'));
        if (typeof value === 'string') dictionary.set(key, this.#object(value, `${key} of ${place}`));
        else if (content) (value as Dictionary).set('imageContent', this.#object(content, `${key} of ${place}`));
      }
      return dictionary;
    });
  }
}

/** The run's text without what only stands for something that its attributes say. */
function shownText(text: string, dictionary: Dictionary, kind: string | undefined, context: ReadContext): string {
  const address = addressOf(field(dictionary, KEY.imageAddress));
  if (address !== undefined) {
    context.warn({ code: 'remote-image', message: `The image at ${quoted(address)} was not fetched.` });
    return text.replaceAll(OBJECT_CHARACTER, '[image]');
  }
  if (kind === 'thematicBreak' && text === RULE_TEXT) return '';
  const isLineBreak = (asNumber(dictionary.get(KEY.inlineIntent)) ?? 0) & INLINE_INTENT.lineBreak;
  return isLineBreak ? text.replaceAll('\n', LINE_SEPARATOR) : text;
}

export function readCodable(bytes: Uint8Array, context: ReadContext): AttributedText {
  const [runs, table] = runsAndTable(parseJson('codable', bytes, context));
  const assembler = new Assembler('codable', context);
  const reader = new RunReader(assembler, new IntentReader(assembler).amend);
  const decoder = new AttributeDecoder();
  let block: ReturnType<typeof componentsOf>[number] | undefined;
  for (let index = 0; index < runs.length; index += 2) {
    const [text, stated, place] = [runs[index], runs[index + 1], `run ${index / 2 + 1}`];
    const attributes = typeof stated === 'number' ? table[stated] : stated;
    if (typeof text !== 'string') throw malformed('a run does not begin with its text', place);
    if (!isJsonObject(attributes)) throw malformed('a run has no attributes, or an index outside the table', place);
    const dictionary = decoder.dictionary(attributes, place);
    // Text that was parsed from Markdown has no newlines between its blocks.
    const [innermost] = componentsOf(dictionary, 1);
    if (innermost?.identity !== block?.identity) reader.endParagraph();
    block = innermost;
    if (text) reader.open(dictionary).add(shownText(text, dictionary, block?.kind, context), dictionary);
  }
  return reader.finish(block?.kind === 'codeBlock');
}
