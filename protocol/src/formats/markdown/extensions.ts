// Syntax of GitHub and of note apps that a document has no form for: alerts, footnotes, formulas and wiki links.
// It stays in the text as it was typed, under an attribute that tells an export not to escape it.
import { LINE_SEPARATOR, type Paragraph, paragraphText } from '../../text/index.ts';

export const SOURCE_ATTRIBUTE = 'glyphsync:source';

export const ALERT = /\[![a-z][\w-]{0,30}\][+-]?/i;
export const NOTE = /\[\^[^\s[\]<>]{1,200}\]/;
export const WIKI_LINK = /!?\[\[[^[\]\n<>]{1,500}\]\]/;

/** As on GitHub, a formula hugs its dollar signs and is not part of a word, so "$5 and $10" is none. */
export const FORMULA =
  /(?<![a-z\d$])(?:\$`[^`]+`\$|\$\$(?:\\[^]|[^\\$`]){1,5000}\$\$|\$(?!\s)(?:\\[^]|[^\\$`]){1,5000}(?<!\s)\$)(?![a-z\d$])/i;

const sourceOf = (...patterns: RegExp[]): string => patterns.map(({ source }) => source).join('|');

const OPENS_ALERT = new RegExp(`^${ALERT.source}`, 'i');
export const OPENS_NOTE = new RegExp(`^${NOTE.source}:`);
const INSIDE_LINE = new RegExp(`(${sourceOf(NOTE, WIKI_LINK, FORMULA)})`, 'i');
const FROM_LINE_START = new RegExp(`(${sourceOf(OPENS_ALERT, OPENS_NOTE, NOTE, WIKI_LINK, FORMULA)})`, 'i');

/**
 * Text and syntax by turns, starting with text. People type on at the end of a marked span, so it may hold both.
 */
export const splitSource = (text: string, startsLine: boolean): string[] =>
  text.split(startsLine ? FROM_LINE_START : INSIDE_LINE);

const opensWith = (pattern: RegExp, { spans: [first] }: Paragraph): boolean =>
  Boolean(first?.attributes[SOURCE_ATTRIBUTE]) && pattern.test(first!.text);

export const isAlert = (paragraph: Paragraph): boolean => opensWith(OPENS_ALERT, paragraph);
export const isNoteDefinition = (paragraph: Paragraph): boolean => opensWith(OPENS_NOTE, paragraph);

/** Whether lines are one formula between `$$` and `$$`. */
export const isFormulaBlock = (source: string): boolean =>
  source.length > 4 &&
  source.startsWith('$$') &&
  source.indexOf('$$', 2) === source.length - 2 &&
  !/\n\s*\n/.test(source);

/** The source of a paragraph that is one formula of several lines, and has no other style. */
export function sourceBlock(paragraph: Paragraph): string | undefined {
  const [only, second] = paragraph.spans;
  if (second || !only?.attributes[SOURCE_ATTRIBUTE] || Object.keys(only.attributes).length > 1) return undefined;
  const source = paragraphText(paragraph).replaceAll(LINE_SEPARATOR, '\n');
  return isFormulaBlock(source) ? source : undefined;
}
