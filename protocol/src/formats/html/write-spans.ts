import {
  type Attributes,
  type CharacterStyle,
  characterCss,
  characterStyle,
  customAttributes,
  embeddedNodeOf,
  fieldsIn,
  filterAttributes,
  INLINE_NODE,
  textNodeOf,
  wrappersOf,
  nodeAttributesIn,
  glyphOf,
  LINE_SEPARATOR,
  OBJECT_CHARACTER,
  type Span,
} from '../../text/index.ts';
import type { NodeHtml, WriteContext } from '../format.ts';
import { unknownObject, warnOfUnsafeValues } from '../shared/warnings.ts';
import { nodeLabel } from '../shared/without-nodes.ts';
import { attribute, escapeHtml, MARKS, styleAttribute } from './markup.ts';
import type { ImageWriter } from './write-images.ts';
import { inAppElement } from './write-nodes.ts';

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
  const custom = JSON.stringify({ ...customAttributes(attributes), ...nodeAttributesIn(attributes) });
  return styleAttribute(characterCss(attributes)) + attribute(MARKS.attributes, custom === '{}' ? undefined : custom);
}

export class SpanWriter {
  readonly nodeHtml: NodeHtml | undefined;
  readonly #images: ImageWriter;
  readonly #warn: WriteContext['warn'];
  /** By the attributes' JSON: a document has many spans and few styles. */
  readonly #wrappings = new Map<string, Wrapping>();

  constructor(images: ImageWriter, warn: WriteContext['warn'], nodeHtml?: NodeHtml) {
    this.nodeHtml = nodeHtml;
    this.#images = images;
    this.#warn = warn;
  }

  /** `isBlock` says that the spans are one block decorator, in an element that may hold blocks. */
  write(spans: readonly Span[], isBlock = false): string {
    let html = '';
    let openLink: string | undefined;
    for (const span of spans) {
      const hash = glyphOf(span);
      const { link, open, close } = this.#wrapping(
        hash ? filterAttributes(span.attributes, (name) => name !== 'glyph') : span.attributes,
      );
      if (link !== openLink) html += (openLink ? '</a>' : '') + (link ? `<a${attribute('href', link)}>` : '');
      openLink = link;
      const content = hash ? this.#images.write(hash, span.attributes) : this.#characters(span, isBlock);
      html += open + (this.nodeHtml ? this.#inWrappers(span, content) : content) + close;
    }
    return openLink ? `${html}</a>` : html;
  }

  #inWrappers(span: Span, content: string): string {
    return wrappersOf(span.attributes).reduceRight(
      (inner, { type, id }) =>
        inAppElement(this.nodeHtml, { type, id, fields: fieldsIn([span], INLINE_NODE, id) }, 'element', false, inner),
      inAppElement(this.nodeHtml, textNodeOf(span), 'text', false, content),
    );
  }

  #characters(span: Span, isBlock: boolean): string {
    const { text } = span;
    if (text !== OBJECT_CHARACTER) return escapeHtml(text).replaceAll(LINE_SEPARATOR, '<br>');
    const node = embeddedNodeOf(span);
    if (!node) this.#warn(unknownObject);
    return `<span ${MARKS.embed}>${node ? inAppElement(this.nodeHtml, node, 'embed', isBlock, escapeHtml(nodeLabel(node))) : ''}</span>`;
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
