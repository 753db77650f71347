// Finds web and email addresses in running text.

export interface Address {
  readonly from: number;
  readonly to: number;
  readonly url: string;
}

/** A bare name counts only under these endings, because most others also end file names, such as `main.py`. */
const BARE_ENDINGS = 'com|org|net|edu|gov|io|dev|co\\.uk';
const NAME = '[\\p{L}\\p{N}-]{1,63}';
/** Up to a space, a quotation mark, a glyph, or the punctuation of a script that has no spaces. */
const REST = '[^\\s<>"“”«»\\ufffc\\u3000-\\u303f\\uff01-\\uff1f]';
const ADDRESS = new RegExp(
  `(?<![a-z\\d])(?<whole>(?:https?://|mailto:)[\\p{L}\\p{N}[]${REST}*)|(?<![\\p{L}\\p{N}@./\\\\_:+-])(?:` +
    `(?<email>\\w[\\w.+-]{0,63}@(?:${NAME}\\.){1,8}\\p{L}{2,24})(?!:\\S)|` +
    `(?:www\\.(?:${NAME}\\.){1,8}\\p{L}{2,24}|(?:${NAME}\\.){1,8}(?:${BARE_ENDINGS}))(?::\\d+)?(?:[/?#]${REST}*)?` +
    `)(?![\\p{L}\\p{N}@_(-]|\\.[\\p{L}\\p{N}])`,
  'giu',
);

const OPENERS: Readonly<Record<string, string>> = { ')': '(', ']': '[', '}': '{' };

/** Without the sentence's punctuation. A bracket stays if the address opened it. */
function trimmed(found: string): string {
  const count = (character: string): number => found.split(character).length;
  const spare = new Map(Object.entries(OPENERS).map(([closer, opener]) => [closer, count(closer) - count(opener)]));
  let end = found.length;
  for (; ; end--) {
    const last = found[end - 1]!;
    const unopened = spare.get(last) ?? 0;
    if (unopened > 0) spare.set(last, unopened - 1);
    else if (!/[.,;:!?'’*`…]/.test(last)) return found.slice(0, end);
  }
}

export function findAddresses(text: string): Address[] {
  return [...text.matchAll(ADDRESS)].flatMap(({ 0: found, index: from, groups }) => {
    const address = trimmed(found);
    const url = groups!.whole ? address : groups!.email ? `mailto:${address}` : `https://${address}`;
    // `ASP.NET` is a name.
    const isName = !groups!.whole && !groups!.email && /^[^/]*\.[A-Z]+$/.test(address);
    return !isName && URL.canParse(url) ? { from, to: from + address.length, url } : [];
  });
}

/** Where a text leads, if it is one address and nothing else. */
export function urlOf(text: string): string | undefined {
  const address = text.trim();
  if (/^https?:\/\/\S+$/i.test(address) && URL.canParse(address)) return address;
  const [only] = /\s/.test(address) ? [] : findAddresses(address);
  return only?.to === address.length && only.from === 0 ? only.url : undefined;
}

const bare = (address: string): string => address.trim().replace(/^(https?:\/\/|mailto:)|\/$/gi, '');

/** Whether a link's text is its own address, so that a reader will take the one for the other. */
export const showsAddress = (text: string, url: string): boolean => bare(text) === bare(url);
