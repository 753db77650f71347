// A translated message becomes text in two steps: ICU chooses the wording, and then its Markdown is read. In between,
// each argument is only a mark, so nothing in it can be taken for markup.
import { IntlMessageFormat } from 'intl-messageformat';
import markdownIt, { type MarkdownIt, type Token } from 'markdown-it';
import { MARKS } from '../formats/html/markup.ts';
import { customAttributeSyntax } from '../formats/markdown/custom-attributes.ts';
import { attributed, AttributedText, type Attributes, characterStyle, type Part } from '../text/index.ts';

/** A number, a date or a string also serves `plural`, `select` and the formats such as `{price, number}`. */
export type MessageValues = Readonly<Record<string, Part | Date>>;

/** Noncharacters, which Unicode sets aside for such use. To Markdown they are letters. */
const MARK = /\ufdd0(\d+)\ufdd1/g;
const markOf = (index: number): string => `\ufdd0${index}\ufdd1`;

const TAG_STYLES: Readonly<Record<string, Attributes>> = {
  strong: { bold: true },
  em: { italic: true },
  s: { strikethrough: true },
};

let parser: MarkdownIt | undefined;

function inlineTokens(source: string): Token[] {
  if (!parser) {
    // Without its rule for line ends, white space stays as the translator wrote it.
    parser = markdownIt().use(customAttributeSyntax).disable(['newline', 'image']);
    parser.validateLink = () => true;
    parser.normalizeLink = parser.normalizeLinkText = (address) => address;
  }
  return parser.parseInline(source, {})[0]?.children ?? [];
}

/** A value becomes part of an address. If it is not the whole of it, it cannot change where the rest leads. */
function linkOf(template: string, values: readonly AttributedText[]): Attributes {
  const link = template.replace(MARK, (_, index: string, offset: number) => {
    const { string } = values[Number(index)]!;
    return offset === 0 ? string : encodeURIComponent(string.replace(/\p{Cs}/gu, '\ufffd'));
  });
  return characterStyle({ link });
}

function styleOf(token: Token, values: readonly AttributedText[]): Attributes {
  if (token.type === 'link_open') return linkOf(String(token.attrGet('href')), values);
  if (token.type !== 'attributed_open') return TAG_STYLES[token.tag] ?? {};
  return JSON.parse(String(token.attrGet(MARKS.attributes)), (_, value: unknown) =>
    typeof value === 'string' ? value.replace(MARK, (__, index: string) => values[Number(index)]!.string) : value,
  ) as Attributes;
}

/**
 * Makes styled text from an ICU message whose wording holds inline Markdown and `^[custom attributes](name: 1)`. A
 * value keeps its own style, and is never read as markup. Throws if the message is malformed or a value is missing.
 */
export function localized(message: string, values: MessageValues = {}, locale?: string | string[]): AttributedText {
  // ICU passes an object through as it is, and `select` takes a text for its string.
  const given = Object.entries(values).map(([name, value]) => {
    const isFormatted = typeof value === 'number' || typeof value === 'bigint' || value instanceof Date;
    return [name, isFormatted || typeof value === 'boolean' ? value : attributed(value)] as const;
  });
  const format = new IntlMessageFormat(message.replace(/[\ufdd0\ufdd1]/g, '\ufffd'), locale, undefined, {
    ignoreTag: true,
  });
  const texts: AttributedText[] = [];
  const source = format.formatToParts<unknown>(Object.fromEntries(given)).map(({ value }) => {
    if (typeof value === 'string') return value;
    return markOf(texts.push(value instanceof AttributedText ? value : AttributedText.from(String(value))) - 1);
  });

  const styles: Attributes[] = [{}];
  const parts = inlineTokens(source.join('')).map((token) => {
    if (token.nesting > 0) styles.push({ ...styles.at(-1), ...styleOf(token, texts) });
    else if (token.nesting < 0) styles.pop();
    const pieces = token.content.split(MARK).map((piece, index) => (index % 2 === 0 ? piece : texts[Number(piece)]));
    const style = attributed.style({ ...styles.at(-1), ...(token.type === 'code_inline' && { code: true }) });
    return token.type === 'hardbreak' ? '\u2028' : token.nesting === 0 && style(pieces);
  });
  return attributed(parts);
}
