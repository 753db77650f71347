import { AttributedText } from './attributed-text.ts';
import { type AttributesInit, NO_ATTRIBUTES } from './attributes.ts';
import { type Glyph, isGlyphHash } from './glyph.ts';
import { TextWriter } from './text-writer.ts';

/** What the builder takes. Booleans, `null` and `undefined` add nothing, so `isNew && 'new'` is a conditional part. */
export type Part = AttributedText | string | number | bigint | boolean | null | undefined | readonly Part[];

/** Attributes for each `type` of part that an `Intl` formatter makes, such as `currency`, `weekday` or `literal`. */
export type PartStyles = Readonly<Record<string, AttributesInit | undefined>>;

/** Makes text in one style. A part that has attributes of its own keeps them, and the style fills in the rest. */
export interface Builder {
  (template: TemplateStringsArray, ...parts: readonly Part[]): AttributedText;
  (...parts: readonly Part[]): AttributedText;
  /** A builder with more attributes, to keep and reuse. */
  style(attributes: AttributesInit): Builder;
  /** Each part starts a paragraph. */
  paragraphs(...parts: readonly Part[]): AttributedText;
  /** A glyph, or a picture if the style has `width` and `height`. */
  glyph(image: { readonly hash: string; readonly glyph: Glyph }): AttributedText;
  /** The result of `formatToParts` of a date, number, relative time or duration formatter. */
  parts(parts: readonly { readonly type: string; readonly value: string }[], styles?: PartStyles): AttributedText;
  /** "A, B and C" in the formatter's language. The types of part are `element` and `literal`. */
  list(items: readonly Part[], format: Intl.ListFormat, styles?: PartStyles): AttributedText;
}

function textsOf(part: Part): AttributedText[] {
  if (part == null || typeof part === 'boolean') return [];
  if (part instanceof AttributedText) return [part];
  if (Array.isArray(part)) return part.flatMap(textsOf);
  if (typeof part === 'string' || typeof part === 'number' || typeof part === 'bigint') {
    return [AttributedText.from(String(part))];
  }
  throw new TypeError(`Expected text, a number or an array of them, got ${Object.prototype.toString.call(part)}`);
}

const isTemplate = (value: unknown): value is TemplateStringsArray => Array.isArray(value) && 'raw' in value;

const beneath = (text: AttributedText, style: AttributesInit | undefined): AttributedText =>
  style && style !== NO_ATTRIBUTES ? text.mergeAttributes(style, undefined, { keep: 'current' }) : text;

function builderWith(style: AttributesInit): Builder {
  const group = (parts: Part, separator?: string): AttributedText =>
    beneath(AttributedText.join(textsOf(parts), separator), style);

  const build = (first?: Part, ...rest: readonly Part[]): AttributedText =>
    group(isTemplate(first) ? first.map((literal, index) => [literal, rest[index]]) : [first, rest]);

  const methods: Pick<Builder, keyof Builder> = {
    style: (attributes) => builderWith({ ...style, ...attributes }),
    paragraphs: (...parts) => group(parts, '\n'),
    glyph({ hash, glyph }) {
      if (!isGlyphHash(hash)) throw new TypeError("A glyph's hash must be the lower-case hex SHA-256 of its bytes");
      return group(new TextWriter().glyph(hash, glyph).finish());
    },
    parts: (parts, styles) => group(parts.map(({ type, value }) => AttributedText.from(value, styles?.[type]))),
    list(items, format, styles) {
      const texts = textsOf(items).filter((text) => text.length > 0);
      // The formatter sees the real words, because Spanish and Hebrew choose the conjunction by what follows it.
      const parts = format.formatToParts(texts.map(String));
      let next = 0;
      return group(
        parts.map(({ type, value }) =>
          beneath(type === 'element' ? texts[next++]! : AttributedText.from(value), styles?.[type]),
        ),
      );
    },
  };
  return Object.assign(build, methods);
}

/** Builds an `AttributedText` without offsets: call it with parts, or use it as a template tag. */
export const attributed: Builder = /* @__PURE__ */ builderWith(NO_ATTRIBUTES);
