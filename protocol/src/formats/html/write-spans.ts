import {
  type Attributes,
  type CharacterStyle,
  characterCss,
  characterStyle,
  customAttributes,
  filterAttributes,
  glyphOf,
  LINE_SEPARATOR,
  OBJECT_CHARACTER,
  type Span,
} from '../../text/index.ts';
import type { WriteContext } from '../format.ts';
import { unknownObject, warnOfUnsafeValues } from '../shared/warnings.ts';
import { attribute, escapeHtml, MARKS, styleAttribute } from './markup.ts';
import type { ImageWriter } from './write-images.ts';

interface Wrapping {
  readonly link: string | undefined;
  readonly open: string;
  readonly close: string;
}

function tagsOf(style: CharacterStyle, decoration: (color: string | undefined) => string): [string, string][] {
  const tags: [name: string, attributes: string][] = [];
  if (style.bold) tags.push(['strong', '']);
  if (style.italic) tags.push(['em', '']);
  if (style.underline) tags.push(['u', decoration(style.underlineColor)]);
  if (style.strikethrough) tags.push(['s', decoration(style.strikethroughColor)]);
  if (style.script) tags.push([style.script === 'super' ? 'sup' : 'sub', '']);
  if (style.code) tags.push(['code', '']);
  return tags;
}

function spanAttributes(attributes: Attributes): string {
  const custom = JSON.stringify(customAttributes(attributes));
  return styleAttribute(characterCss(attributes)) + attribute(MARKS.attributes, custom === '{}' ? undefined : custom);
}

export class SpanWriter {
  readonly #images: ImageWriter;
  readonly #warn: WriteContext['warn'];
  /** By the attributes' JSON: a document has many spans and few styles. */
  readonly #wrappings = new Map<string, Wrapping>();

  constructor(images: ImageWriter, warn: WriteContext['warn']) {
    this.#images = images;
    this.#warn = warn;
  }

  write(spans: readonly Span[]): string {
    let html = '';
    let openLink: string | undefined;
    for (const span of spans) {
      const hash = glyphOf(span);
      const { link, open, close } = this.#wrapping(
        hash ? filterAttributes(span.attributes, (name) => name !== 'glyph') : span.attributes,
      );
      if (link !== openLink) html += (openLink ? '</a>' : '') + (link ? `<a${attribute('href', link)}>` : '');
      openLink = link;
      html += open + (hash ? this.#images.write(hash, span.attributes) : this.#characters(span.text)) + close;
    }
    return openLink ? `${html}</a>` : html;
  }

  #characters(text: string): string {
    if (text !== OBJECT_CHARACTER) return escapeHtml(text).replaceAll(LINE_SEPARATOR, '<br>');
    this.#warn(unknownObject);
    return `<span ${MARKS.embed}></span>`;
  }

  #wrapping(attributes: Attributes): Wrapping {
    const key = JSON.stringify(attributes);
    let wrapping = this.#wrappings.get(key);
    if (!wrapping) {
      const style = characterStyle(attributes);
      warnOfUnsafeValues(attributes, style, this.#warn);
      const tags = tagsOf(style, (color) => styleAttribute({ 'text-decoration-color': color }));
      const span = spanAttributes(attributes);
      if (span) tags.unshift(['span', span]);
      wrapping = {
        link: style.link,
        open: tags.map(([name, rest]) => `<${name}${rest}>`).join(''),
        close: tags.reduce((close, [name]) => `</${name}>${close}`, ''),
      };
      this.#wrappings.set(key, wrapping);
    }
    return wrapping;
  }
}
