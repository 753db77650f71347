import { AttributedText } from './attributed-text.ts';
import { type Attributes, type AttributesInit, NO_ATTRIBUTES, toAttributes } from './attributes.ts';
import { type Glyph, OBJECT_CHARACTER } from './glyph.ts';
import { appendSpan, forCharacters, forParagraph, type Span } from './paragraph.ts';

/** Makes an `AttributedText` from left to right, in linear time. It starts inside an empty first paragraph. */
export class TextWriter {
  #current: { attributes: Attributes; spans: Span[] } = { attributes: NO_ATTRIBUTES, spans: [] };
  readonly #paragraphs = [this.#current];
  readonly #glyphs = new Map<string, Glyph>();

  get paragraphIsEmpty(): boolean {
    return this.#current.spans.length === 0;
  }

  /** Appends text. Each `\n` in it starts a paragraph with no attributes. */
  text(text: string, attributes: AttributesInit = NO_ATTRIBUTES): this {
    const style = forCharacters(toAttributes(attributes));
    text.split('\n').forEach((line, index) => {
      if (index > 0) this.newParagraph();
      appendSpan(this.#current.spans, line, style);
    });
    return this;
  }

  /** Appends a glyph, or a picture if the attributes hold `width` and `height`. */
  glyph(hash: string, glyph: Glyph, attributes: AttributesInit = NO_ATTRIBUTES): this {
    if (!this.#glyphs.get(hash)?.imageContent) this.#glyphs.set(hash, glyph);
    return this.text(OBJECT_CHARACTER, { ...attributes, glyph: hash });
  }

  newParagraph(attributes: AttributesInit = NO_ATTRIBUTES): this {
    this.#current = { attributes: NO_ATTRIBUTES, spans: [] };
    this.#paragraphs.push(this.#current);
    return this.setParagraph(attributes);
  }

  /** Replaces the attributes of the paragraph being written. */
  setParagraph(attributes: AttributesInit): this {
    this.#current.attributes = forParagraph(toAttributes(attributes));
    return this;
  }

  /** The writer must not be used afterwards: the result shares its arrays. */
  finish(): AttributedText {
    return new AttributedText(this.#paragraphs, this.#glyphs);
  }
}
