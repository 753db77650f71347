import { decodeText, peekText, placeIn } from './decode-text.ts';
import { FormatError, IMPORT_LIMITS, type ReadContext } from '../../format.ts';

function closingQuote(text: string, open: number): number {
  for (let end = text.indexOf('"', open + 1); end >= 0; end = text.indexOf('"', end + 1)) {
    let slashes = 0;
    while (text[end - slashes - 1] === '\\') slashes++;
    if (slashes % 2 === 0) return end;
  }
  return text.length;
}

/** Reads JSON's outline without building it, so it also serves a file that is cut off. */
function outline(text: string, maxDepth: number): { keys: string[]; tooDeepAt?: number } {
  const keys: string[] = [];
  let depth = 0;
  let lastString = '';
  for (let index = 0; index < text.length; index++) {
    const character = text[index];
    if (character === '"') {
      const end = closingQuote(text, index);
      if (depth === 1) lastString = text.slice(index + 1, end);
      index = end;
    } else if (character === '{' || character === '[') {
      if (++depth > maxDepth) return { keys, tooDeepAt: index };
    } else if (character === '}' || character === ']') {
      depth--;
    } else if (character === ':' && depth === 1) {
      keys.push(lastString);
    }
  }
  return { keys };
}

/** The keys of the object that a file holds, or none if it holds anything else. */
export function jsonKeys(bytes: Uint8Array): string[] {
  return /^\s*\{\s*"/.test(peekText(bytes)) ? outline(peekText(bytes, bytes.length), Infinity).keys : [];
}

/** Whether parsing the text would build nothing deeper than the nesting limit. */
export const isShallowJson = (text: string): boolean => outline(text, IMPORT_LIMITS.nesting).tooDeepAt === undefined;

export function parseJson(
  format: string,
  bytes: Uint8Array,
  context: ReadContext,
  maxDepth: number = IMPORT_LIMITS.nesting,
): unknown {
  const text = decodeText(format, bytes, context);
  const { tooDeepAt } = outline(text, maxDepth);
  if (tooDeepAt !== undefined) {
    throw new FormatError(format, 'over-limit', `it nests deeper than ${maxDepth} levels`, placeIn(text, tooDeepAt));
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    const { message } = error as SyntaxError;
    const offset = /end of/.test(message) ? text.length : /position (\d+)/.exec(message)?.[1];
    // Where the engine gives no offset, its message quotes the text around the fault.
    const place = offset === undefined ? message.replace(/\p{Cc}+/gu, ' ') : placeIn(text, Number(offset));
    const isCutOff = Number(offset) >= text.trimEnd().length;
    throw new FormatError(format, 'malformed', isCutOff ? 'the JSON ends too soon' : 'it is not valid JSON', place);
  }
}

export const isJsonObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
