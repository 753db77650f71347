import type { Env, MarkdownIt, StateInline, Token } from 'markdown-it';
import { type GlyphRecord, isGlyphHash, toGlyphRecord } from '../../text/index.ts';
import type { ReadContext } from '../format.ts';
import { attribute, MARKS } from '../html/markup.ts';
import { isJsonObject } from '../shared/files/parse-json.ts';
import { ORIGINAL_SUFFIX } from './images.ts';

const marks = (hash: string, record: object): string =>
  attribute(MARKS.glyph, hash) + attribute(MARKS.record, JSON.stringify(record));

function storedRecord(title: string | undefined): (Partial<GlyphRecord> & { glyph: string }) | undefined {
  try {
    const record: unknown = JSON.parse(title ?? '');
    return isJsonObject(record) && isGlyphHash(record.glyph) ? { ...record, glyph: record.glyph } : undefined;
  } catch {
    return undefined;
  }
}

/** Turns one file's images and shortcodes into the markup that the HTML reader takes. */
export class ImageMarkup {
  /** The markup names each `data:` address by a short key, so that a glyph used 200 times is not copied 200 times. */
  readonly #keys = new Map<string, string>();
  readonly #env: Env;
  readonly #known: ReadContext['glyphs'];
  #shortcodes: Map<string, string> | undefined;

  constructor(env: Env, known: ReadContext['glyphs']) {
    this.#env = env;
    this.#known = known;
  }

  get lifted(): Map<string, string> {
    return new Map([...this.#keys].map(([address, key]) => [key, address]));
  }

  image(token: Token, alt: string): string {
    const label = token.meta?.label;
    const stored = typeof label === 'string' ? this.#stored(label) : undefined;
    return stored ?? this.#img(String(token.attrGet('src')), alt, String(token.attrGet('title') ?? ''));
  }

  /** The image that `:name:` stands for: one that the file defines, or else one that the document has. */
  shortcode(name: string): string | undefined {
    this.#shortcodes ??= this.#findShortcodes();
    return this.#shortcodes.get(name.toLowerCase());
  }

  #findShortcodes(): Map<string, string> {
    const found = new Map<string, string>();
    for (const [hash, record] of this.#known ?? []) {
      if (record.shortcode)
        found.set(record.shortcode.toLowerCase(), `<span${marks(hash, toGlyphRecord(record))}></span>`);
    }
    for (const [label, { href, title }] of Object.entries(this.#env.references ?? {})) {
      const name = label.toLowerCase();
      if (/^:.+:$/.test(name) && href.startsWith('data:')) found.set(name.slice(1, -1), this.#img(href, name, title));
      const shortcode = storedRecord(this.#original(label)?.title)?.shortcode;
      if (typeof shortcode === 'string') found.set(shortcode.toLowerCase(), this.#stored(label)!);
    }
    return found;
  }

  #original(label: string): { href: string; title: string } | undefined {
    return this.#env.references?.[label + ORIGINAL_SUFFIX.toUpperCase()];
  }

  #stored(label: string): string | undefined {
    const original = this.#original(label);
    const record = original && storedRecord(original.title);
    if (!record) return undefined;
    const address = original.href === '#' ? this.#env.references![label]!.href : original.href;
    return `<img${this.#source(address)}${marks(record.glyph, record)}>`;
  }

  #img(address: string, alt: string, title: string): string {
    return `<img${this.#source(address)}${attribute('alt', alt)}${attribute('title', title)}>`;
  }

  #source(address: string): string {
    if (address.startsWith('data:') && !this.#keys.has(address))
      this.#keys.set(address, `data:markdown-${this.#keys.size}`);
    return attribute('src', this.#keys.get(address) ?? address);
  }
}

const imagesOf = (env: Env | undefined): ImageMarkup => env!.images as ImageMarkup;

function shortcode(state: StateInline, silent: boolean): boolean {
  const { src, pos, posMax } = state;
  if (src[pos] !== ':' || /^[a-z\d]{2}$/i.test(src.slice(Math.max(pos - 2, 0), pos))) return false;
  const [source, name] = /^:((?:[\w+-]|\\_)+):/.exec(src.slice(pos, Math.min(pos + 102, posMax))) ?? [];
  const markup = name && imagesOf(state.env).shortcode(name.replaceAll('\\', ''));
  if (!markup) return false;
  if (!silent) state.push('html_inline', '', 0).content = markup;
  state.pos += source!.length;
  return true;
}

/** Needs an `ImageMarkup` as `images` in the environment. */
export function imageSyntax(parser: MarkdownIt): void {
  parser.inline.ruler.before('link', 'shortcode', shortcode);
  parser.renderer.rules.image = (tokens, index, options, env, renderer) => {
    const token = tokens[index]!;
    const alt = /^:[\w+-]+:$/.test(token.content)
      ? token.content
      : renderer.renderInlineAsText(token.children ?? [], options, env);
    return imagesOf(env).image(token, alt);
  };
}
