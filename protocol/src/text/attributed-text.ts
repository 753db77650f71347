import { type Attributes, sameValue } from './attributes.ts';
import { type Glyph, isGlyphHash, OBJECT_CHARACTER, toGlyphRecord } from './glyph.ts';
import { EMPTY_PARAGRAPH, type Paragraph, paragraphText, sameParagraph, type Span } from './paragraph.ts';

/** `[location, length]` in UTF-16 units, like `NSRange`. */
export type Range = readonly [location: number, length: number];

export interface Run {
  readonly range: Range;
  readonly attributes: Attributes;
}

/** The hash of the image that a span shows, if it shows one. */
export function glyphOf({ text, attributes }: Span): string | undefined {
  return text === OBJECT_CHARACTER && isGlyphHash(attributes.glyph) ? attributes.glyph : undefined;
}

/** An immutable attributed string: text, its styles, its paragraphs and the glyphs it shows. */
export class AttributedText {
  /** Never empty: empty text is one empty paragraph. The `\n` between two paragraphs has no attributes of its own. */
  readonly paragraphs: readonly Paragraph[];
  /** Exactly the glyphs in use, by hash, in order of first use. */
  readonly glyphs: ReadonlyMap<string, Glyph>;
  #string: string | undefined;

  /** Takes paragraphs that are already in normal form; `TextWriter` makes them from anything else. */
  constructor(paragraphs: readonly Paragraph[] = [], glyphs: Pick<ReadonlyMap<string, Glyph>, 'get'> = new Map()) {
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

  /** The characters, with U+FFFC for each glyph. */
  get string(): string {
    return (this.#string ??= this.paragraphs.map(paragraphText).join('\n'));
  }

  get length(): number {
    return this.string.length;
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
}
