import type { AttributeKey } from './attribute-key.ts';
import {
  attributeOf,
  type Attributes,
  type AttributesInit,
  type AttributeValue,
  filterAttributes,
  NO_ATTRIBUTES,
  sameValue,
  toAttributes,
} from './attributes.ts';
import {
  type Glyph,
  isGlyphHash,
  isObjectAttribute,
  OBJECT_CHARACTER,
  toGlyphRecord,
  withoutObjectAttributes,
} from './glyph.ts';
import {
  appendSpan,
  EMPTY_PARAGRAPH,
  forCharacters,
  forParagraph,
  type Paragraph,
  paragraphText,
  sameParagraph,
  type Span,
} from './paragraph.ts';
import { checkRange, cutsSurrogatePair, indexAt, type Range } from './range.ts';
import { allRuns, type AttributeRun, type Run, runsBy } from './runs.ts';
import { findRanges, graphemesOf, type Segment, wordsOf } from './segments.ts';
import {
  joinParagraphs,
  layered,
  paragraphStarts,
  type Restyle,
  restyleCharacters,
  restyleParagraphs,
  sliceParagraphs,
  sliceSpans,
} from './splice.ts';
import { isParagraphAttribute } from './styles.ts';

/** Where a change applies: one range, or everything that `find` finds for a substring or a pattern. */
export type Target = Range | string | RegExp;

/** The hash of the image that a span shows, if it shows one. */
export function glyphOf({ text, attributes }: Span): string | undefined {
  return text === OBJECT_CHARACTER && isGlyphHash(attributes.glyph) ? attributes.glyph : undefined;
}

/** The glyphs of several texts. Where they share one, a copy that has its bytes is preferred. */
function glyphsOfAll(texts: readonly AttributedText[]): Map<string, Glyph> {
  const glyphs = new Map<string, Glyph>();
  for (const text of texts) {
    for (const [hash, glyph] of text.glyphs) {
      const known = glyphs.get(hash);
      if (!known || (!known.imageContent && glyph.imageContent)) glyphs.set(hash, glyph);
    }
  }
  return glyphs;
}

/** An immutable attributed string: text, its styles, its paragraphs and the glyphs it shows. */
export class AttributedText {
  /** Never empty: empty text is one empty paragraph. The `\n` between two paragraphs has no attributes of its own. */
  readonly paragraphs: readonly Paragraph[];
  /** Exactly the glyphs in use, by hash, in order of first use. */
  readonly glyphs: ReadonlyMap<string, Glyph>;
  #string: string | undefined;
  #cachedStarts: readonly number[] | undefined;

  /** Takes paragraphs that are already in normal form; `from` and the builder make them from anything else. */
  constructor(paragraphs: readonly Paragraph[] = [], glyphs: Pick<ReadonlyMap<string, Glyph>, 'get'> = new Map()) {
    if (!Array.isArray(paragraphs as unknown)) {
      throw new TypeError('Expected an array of paragraphs: use AttributedText.from(string) to start from a string');
    }
    this.paragraphs = paragraphs.length > 0 ? paragraphs : [EMPTY_PARAGRAPH];
    const used = new Map<string, Glyph>();
    for (const { spans } of paragraphs) {
      for (const span of spans) {
        const hash = glyphOf(span);
        if (hash && !used.has(hash)) used.set(hash, glyphs.get(hash) ?? toGlyphRecord(undefined));
      }
    }
    this.glyphs = used;
  }

  /** Text of one style. LF, CRLF and CR each start a paragraph, and paragraph attributes go to every paragraph. */
  static from(string: string, attributes: AttributesInit = NO_ATTRIBUTES): AttributedText {
    const given = toAttributes(attributes);
    const style = forCharacters(given);
    const paragraphStyle = filterAttributes(given, isParagraphAttribute);
    return new AttributedText(
      string.split(/\r\n?|\n/).map((line) => {
        const spans: Span[] = [];
        appendSpan(spans, line, style);
        return { attributes: paragraphStyle, spans };
      }),
    );
  }

  /**
   * Puts texts end to end, as strings join. Where two meet inside a paragraph, it keeps the first one's paragraph
   * attributes, unless that has brought neither attributes nor text to it.
   */
  static join(parts: Iterable<AttributedText | string>, separator?: AttributedText | string): AttributedText {
    const texts = [...parts]
      .flatMap((part, index) => (index > 0 && separator ? [separator, part] : [part]))
      .map((part) => (typeof part === 'string' ? AttributedText.from(part) : part));
    return new AttributedText(joinParagraphs(texts.map((text) => text.paragraphs)), glyphsOfAll(texts));
  }

  /** The characters, with U+FFFC for each glyph. */
  get string(): string {
    return (this.#string ??= this.paragraphs.map(paragraphText).join('\n'));
  }

  get length(): number {
    return this.string.length;
  }

  get #starts(): readonly number[] {
    return (this.#cachedStarts ??= paragraphStarts(this.paragraphs));
  }

  toString(): string {
    return this.string;
  }

  /** The attributes of the character at an offset. A newline, and the end of the text, have none. */
  attributesAt(offset: number): Attributes {
    const { range, spans } = this.paragraphAt(offset);
    return sliceSpans(spans, offset - range[0], offset - range[0] + 1)[0]?.attributes ?? NO_ATTRIBUTES;
  }

  /** The paragraph in which a caret at this offset stands. Its range leaves out the newline. */
  paragraphAt(offset: number): Paragraph & { readonly range: Range } {
    if (!(Number.isInteger(offset) && offset >= 0 && offset <= this.length)) {
      throw new RangeError(`The offset ${offset} is not in the text, whose length is ${this.length}`);
    }
    const index = indexAt(this.#starts, offset);
    const [start, next] = [this.#starts[index]!, this.#starts[index + 1] ?? this.length + 1];
    return { ...this.paragraphs[index]!, range: [start, next - 1 - start] };
  }

  /** The longest stretches of one style, which together cover the text. Each glyph is a run of its own. */
  runs(): Run[];
  /** The longest stretches over which one character attribute stays the same, whatever the others do. */
  runs<Value = AttributeValue>(attribute: string | AttributeKey<Value>): AttributeRun<Value>[];
  runs(attribute?: string | AttributeKey<unknown>): Run[] | AttributeRun<unknown>[] {
    if (attribute === undefined) return allRuns(this.paragraphs);
    return runsBy(this.paragraphs, (attributes) =>
      typeof attribute === 'string' ? attributeOf(attributes, attribute) : attribute.get(attributes),
    );
  }

  /** The characters as a reader counts them: a family emoji, a flag or a letter with its marks is one. */
  graphemes(): IterableIterator<Segment> {
    return graphemesOf(this.string);
  }

  /** The words, without the spaces, punctuation and glyphs between them. */
  words(locale?: string): IterableIterator<Segment> {
    return wordsOf(this.string, locale);
  }

  /**
   * Every match that is not empty, in order and without overlap. None cuts a grapheme: a substring must match whole
   * ones, and a pattern's match is widened to them.
   */
  find(wanted: string | RegExp): Range[] {
    return findRanges(this.string, wanted);
  }

  /**
   * A part of the text, given as a range or as `String.prototype.slice` takes it. Every paragraph in it keeps its
   * attributes. An offset inside a surrogate pair moves back to the pair's start.
   */
  slice(range: Range): AttributedText;
  slice(from?: number, to?: number): AttributedText;
  slice(from: Range | number = 0, to: number = this.length): AttributedText {
    if (typeof from !== 'number') {
      checkRange(this.string, from);
      return this.slice(from[0], from[0] + from[1]);
    }
    const resolve = (given: number): number => {
      const whole = Math.trunc(given) || 0;
      const offset = whole < 0 ? Math.max(this.length + whole, 0) : Math.min(whole, this.length);
      return cutsSurrogatePair(this.string, offset) ? offset - 1 : offset;
    };
    const start = resolve(from);
    const paragraphs = sliceParagraphs(this.paragraphs, this.#starts, start, Math.max(start, resolve(to)));
    return new AttributedText(paragraphs, this.glyphs);
  }

  /** This text followed by others, by the rule of `AttributedText.join`. */
  concat(...others: readonly (AttributedText | string)[]): AttributedText {
    return AttributedText.join([this, ...others]);
  }

  /**
   * Replaces the target; an empty range inserts. A plain string takes the style of the first character that it
   * replaces, or else of its neighbour in the paragraph. A function is given each piece that is replaced.
   */
  replace(
    target: Target,
    replacement: AttributedText | string | ((replaced: AttributedText) => AttributedText | string),
  ): AttributedText {
    const pieces: (readonly Paragraph[])[] = [];
    const texts: AttributedText[] = [this];
    let kept = 0;
    for (const range of this.#ranges(target)) {
      const [location, length] = range;
      const before = sliceParagraphs(this.paragraphs, this.#starts, kept, location);
      const index = indexAt(this.#starts, location);
      // A paragraph that goes whole, with its newline, must not hand its attributes to the next one.
      if (location === this.#starts[index] && location + length >= (this.#starts[index + 1] ?? Infinity)) {
        before[before.length - 1] = EMPTY_PARAGRAPH;
      }
      const given = typeof replacement === 'function' ? replacement(this.slice(range)) : replacement;
      const text = typeof given === 'string' ? this.#typedAt(range, given) : given;
      pieces.push(before, text.paragraphs);
      texts.push(text);
      kept = location + length;
    }
    pieces.push(sliceParagraphs(this.paragraphs, this.#starts, kept, this.length));
    return new AttributedText(joinParagraphs(pieces), glyphsOfAll(texts));
  }

  /** Like `mergeAttributes`, but the characters lose every attribute that is not given. A glyph stays a glyph. */
  setAttributes(attributes: AttributesInit, target?: Target): AttributedText {
    return this.#restyle(attributes, target, (current, given) =>
      layered(filterAttributes(current, isObjectAttribute), given),
    );
  }

  /**
   * Adds attributes to the target, or to the whole text; `false`, `null` and `undefined` remove one. A built-in
   * paragraph attribute goes to every paragraph that the target touches. With `keep: 'current'`, only gaps are filled.
   */
  mergeAttributes(attributes: AttributesInit, target?: Target, options?: { keep?: 'new' | 'current' }): AttributedText {
    const merge: typeof layered =
      options?.keep === 'current' ? (current, given) => layered(toAttributes(given), current) : layered;
    return this.#restyle(attributes, target, merge, merge);
  }

  removeAttributes(names: readonly (string | AttributeKey<unknown>)[], target?: Target): AttributedText {
    const absent = names.map((name) => [typeof name === 'string' ? name : name.name, false] as const);
    return this.mergeAttributes(Object.fromEntries(absent), target);
  }

  /** Replaces the attributes, custom ones included, of every paragraph that the target touches. */
  setParagraphAttributes(attributes: AttributesInit, target?: Target): AttributedText {
    const given = forParagraph(toAttributes(attributes));
    return new AttributedText(
      this.#restyleParagraphs(this.paragraphs, target, () => given),
      this.glyphs,
    );
  }

  /** The same text with other records or bytes for its glyphs. */
  withGlyphs(glyphs: ReadonlyMap<string, Glyph>): AttributedText {
    return new AttributedText(this.paragraphs, new Map([...this.glyphs, ...glyphs]));
  }

  /** Compares text, attributes and glyph records. Whether the image bytes are at hand makes no difference. */
  equals(other: AttributedText): boolean {
    return (
      this.paragraphs.length === other.paragraphs.length &&
      this.paragraphs.every((paragraph, index) => sameParagraph(paragraph, other.paragraphs[index]!)) &&
      [...this.glyphs].every(([hash, glyph]) =>
        sameValue({ ...toGlyphRecord(glyph) }, { ...toGlyphRecord(other.glyphs.get(hash)) }),
      )
    );
  }

  #ranges(target: Target = [0, this.length]): Range[] {
    if (typeof target === 'string' || target instanceof RegExp) return this.find(target);
    checkRange(this.string, target);
    return [target];
  }

  /** A string in the style that it would get if it were typed over a range. */
  #typedAt([location, length]: Range, string: string): AttributedText {
    if (string === '') return new AttributedText();
    const { range, attributes } = this.paragraphAt(location);
    const replacesText = length > 0 && location < range[0] + range[1];
    const model = replacesText || location === range[0] ? location : location - 1;
    const style = withoutObjectAttributes(this.attributesAt(model));
    return AttributedText.from(string, style).setParagraphAttributes(attributes);
  }

  #restyleParagraphs(paragraphs: readonly Paragraph[], target: Target | undefined, restyle: Restyle): Paragraph[] {
    // One past the end, so that "the whole text" takes in an empty last paragraph.
    const ranges: Range[] = target === undefined ? [[0, this.length + 1]] : this.#ranges(target);
    return restyleParagraphs(paragraphs, this.#starts, ranges, restyle);
  }

  #restyle(
    attributes: AttributesInit,
    target: Target | undefined,
    forText: typeof layered,
    forParagraphs: typeof layered = layered,
  ): AttributedText {
    const entries = Object.entries(attributes);
    const ofText = Object.fromEntries(entries.filter(([name]) => !isParagraphAttribute(name)));
    const ofParagraphs = Object.fromEntries(entries.filter(([name]) => isParagraphAttribute(name)));
    let paragraphs = restyleCharacters(this.paragraphs, this.#ranges(target), (current) => forText(current, ofText));
    if (Object.keys(ofParagraphs).length > 0) {
      paragraphs = this.#restyleParagraphs(paragraphs, target, (current) => forParagraphs(current, ofParagraphs));
    }
    return new AttributedText(paragraphs, this.glyphs);
  }
}
