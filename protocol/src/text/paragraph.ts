import { type Attributes, filterAttributes, NO_ATTRIBUTES, sameValue } from './attributes.ts';
import { OBJECT_CHARACTER } from './glyph.ts';
import { isCharacterAttribute, isParagraphAttribute } from './styles.ts';

/** U+2028, a line break inside a paragraph. */
export const LINE_SEPARATOR = '\u2028';

/** Text of one style, never empty and without `\n`. Each U+FFFC is a span of its own. */
export interface Span {
  readonly text: string;
  readonly attributes: Attributes;
}

export interface Paragraph {
  readonly attributes: Attributes;
  /** Neighbouring spans of text differ in their attributes. */
  readonly spans: readonly Span[];
}

export const EMPTY_PARAGRAPH: Paragraph = { attributes: NO_ATTRIBUTES, spans: [] };

/** What text can carry: known character attributes and custom ones. */
export const forCharacters = (attributes: Attributes): Attributes =>
  filterAttributes(attributes, (name) => !isParagraphAttribute(name));

/** What a paragraph can carry: known paragraph attributes and custom ones. */
export const forParagraph = (attributes: Attributes): Attributes =>
  filterAttributes(attributes, (name) => !isCharacterAttribute(name));

/** Adds text without `\n` to a paragraph's spans, keeping them in the form that `Span` and `Paragraph` promise. */
export function appendSpan(spans: Span[], text: string, attributes: Attributes): void {
  if (text === '') return;
  if (text === OBJECT_CHARACTER) {
    spans.push({ text, attributes });
  } else if (text.includes(OBJECT_CHARACTER)) {
    for (const part of text.split(/(\ufffc)/)) appendSpan(spans, part, attributes);
  } else {
    const last = spans.at(-1);
    if (last && last.text !== OBJECT_CHARACTER && sameValue(last.attributes, attributes)) {
      spans[spans.length - 1] = { text: last.text + text, attributes: last.attributes };
    } else {
      spans.push({ text, attributes });
    }
  }
}

/** In UTF-16 units, without the newline. */
export function paragraphLength({ spans }: Paragraph): number {
  let length = 0;
  for (const span of spans) length += span.text.length;
  return length;
}

export const paragraphText = ({ spans }: Paragraph): string => spans.map((span) => span.text).join('');

function sameSpans(a: readonly Span[], b: readonly Span[]): boolean {
  return (
    a.length === b.length &&
    a.every((span, index) => span.text === b[index]!.text && sameValue(span.attributes, b[index]!.attributes))
  );
}

export function sameParagraph(a: Paragraph, b: Paragraph): boolean {
  return a === b || (sameValue(a.attributes, b.attributes) && sameSpans(a.spans, b.spans));
}
