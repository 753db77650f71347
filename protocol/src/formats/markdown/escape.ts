export interface Surroundings {
  readonly startsLine?: boolean;
  /** Addresses and shortcodes need no escape inside a link's text. */
  readonly inLink?: boolean;
}

/** `_` inside a word is inert. The last character of a text may yet become an entity, so the word must go on past it. */
const MARKUP = /[\\`*[\]<~|]|&(?=[#a-z])|(?<![a-z\d]{2})_|_(?![a-z\d]{2})|[!^]$/gi;
const AUTOLINK = /:(?=\/\/)|(?<=mailto|xmpp):|(?<=www)\.|@(?=[\w.-])/gi;
const SHORTCODE = /(?<![a-z\d]{2}):(?=[\w+\\-]{1,100}:)/gi;
const BLOCK_START = /^[#>+=:-]|(?<=^\d+)[.)]/;

export const entity = (character: string): string => `&#${character.codePointAt(0)!};`;

/** Text that reads back as itself under CommonMark, GFM and our own extensions. White space at its ends is not handled. */
export function escapeText(text: string, { startsLine, inLink }: Surroundings = {}): string {
  let escaped = text.replace(MARKUP, '\\$&');
  if (startsLine) escaped = escaped.replace(BLOCK_START, '\\$&');
  if (!inLink) escaped = escaped.replace(AUTOLINK, '\\$&');
  return escaped.replace(SHORTCODE, escapeOnce).replaceAll('\r', entity('\r'));
}

/** An odd number of backslashes before it means that the character is escaped already. */
function escapeOnce(character: string, offset: number, text: string): string {
  let slashes = 0;
  while (text[offset - slashes - 1] === '\\') slashes++;
  return slashes % 2 === 1 ? character : `\\${character}`;
}

export function escapeDestination(address: string): string {
  const escaped = address.replace(/[\\()<>|]|&(?=#?\w+;)/g, '\\$&').replace(/[\r\n]/g, entity);
  return /[\s\p{Cc}]/u.test(escaped) ? `<${escaped}>` : escaped;
}

/** A run of backticks that the text does not hold. */
export function backticksFor(text: string, atLeast: number): string {
  const longest = text.match(/`+/g)?.reduce((length, run) => Math.max(length, run.length), 0) ?? 0;
  return '`'.repeat(Math.max(atLeast, longest + 1));
}
