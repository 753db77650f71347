// Apple's `^[text](key: value)`, where the parentheses hold the inside of a JSON5 object.
import JSON5 from 'json5';
import type { MarkdownIt, StateInline } from 'markdown-it';
import type { Attributes } from '../../text/index.ts';
import { FormatError, IMPORT_LIMITS } from '../format.ts';
import { MARKS } from '../html/markup.ts';

export function attributeList(attributes: Attributes): string {
  const entries = Object.entries(attributes).map(([name, value]) => {
    const key = /^[a-z_]\w*$/i.test(name) ? name : JSON5.stringify(name);
    return `${key}: ${JSON5.stringify(value)}`;
  });
  // A raw bar would end a table cell.
  return entries.join(', ').replaceAll('|', '\\u007c');
}

/** The index of the parenthesis that ends the list, or -1. */
function endOfList({ src, posMax }: StateInline, start: number): number {
  let quote: string | undefined;
  let depth = 1;
  for (let index = start; index < posMax; index++) {
    const character = src[index]!;
    if (quote) {
      if (character === '\\') index++;
      else if (character === quote) quote = undefined;
    } else if (character === '"' || character === "'") {
      quote = character;
    } else if (character === '(' || character === ')') {
      return character === ')' ? index : -1;
    } else if (character === '}' || character === ']') {
      depth--;
    } else if ((character === '{' || character === '[') && ++depth > IMPORT_LIMITS.nesting) {
      throw new FormatError('markdown', 'over-limit', `an attribute nests deeper than ${IMPORT_LIMITS.nesting} levels`);
    }
  }
  return -1;
}

function listAsJson(list: string): string | undefined {
  try {
    return list.trim() === '' ? undefined : JSON.stringify(JSON5.parse(`{${list}}`));
  } catch {
    return undefined;
  }
}

function attributedSpan(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax, md } = state;
  if (!src.startsWith('^[', pos)) return false;
  const textEnd = md.helpers.parseLinkLabel(state, pos + 1);
  const end = textEnd >= 0 && src[textEnd + 1] === '(' ? endOfList(state, textEnd + 2) : -1;
  const json = end >= 0 && listAsJson(src.slice(textEnd + 2, end));
  if (!json) return false;
  if (!silent) {
    state.push('attributed_open', 'span', 1).attrSet(MARKS.attributes, json);
    state.pos = pos + 2;
    state.posMax = textEnd;
    md.inline.tokenize(state);
    state.push('attributed_close', 'span', -1);
  }
  state.pos = end + 1;
  state.posMax = posMax;
  return true;
}

export function customAttributeSyntax(parser: MarkdownIt): void {
  parser.inline.ruler.before('link', 'attributed_span', attributedSpan);
}
