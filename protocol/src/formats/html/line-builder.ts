import {
  appendSpan,
  AttributedText,
  type Attributes,
  type AttributesInit,
  forCharacters,
  forParagraph,
  type Glyph,
  LINE_SEPARATOR,
  OBJECT_CHARACTER,
  type Paragraph,
  type Span,
  toAttributes,
} from '../../text/index.ts';

/**
 * Lays inline content out as a browser does. A paragraph exists only once something is in it; a collapsible space or
 * a break counts only once something follows it.
 */
export class LineBuilder {
  readonly #paragraphs: Paragraph[] = [];
  readonly #glyphs = new Map<string, Glyph>();
  #spans: Span[] | undefined;
  #pending: Span | undefined;
  #swallowsSpace = true;

  get paragraphCount(): number {
    return this.#paragraphs.length;
  }

  get isOpen(): boolean {
    return this.#spans !== undefined;
  }

  open(attributes: AttributesInit): void {
    this.#spans = [];
    this.#paragraphs.push({ attributes: forParagraph(toAttributes(attributes)), spans: this.#spans });
  }

  /** With `blanksFiller`, a paragraph of one no-break space becomes the empty line that it was written for. */
  close(blanksFiller = false): void {
    if (blanksFiller && this.#spans?.length === 1 && this.#spans[0]!.text === '\u00a0') this.#spans.length = 0;
    this.#spans = this.#pending = undefined;
    this.#swallowsSpace = true;
  }

  /** Adds text without `\n` to the open paragraph. */
  text(text: string, attributes: Attributes): void {
    if (this.#pending) appendSpan(this.#spans!, this.#pending.text, forCharacters(this.#pending.attributes));
    appendSpan(this.#spans!, text, forCharacters(attributes));
    this.#pending = undefined;
    this.#swallowsSpace = false;
  }

  glyph(hash: string, glyph: Glyph, attributes: Attributes): void {
    if (!this.#glyphs.get(hash)?.imageContent) this.#glyphs.set(hash, glyph);
    this.text(OBJECT_CHARACTER, { ...attributes, glyph: hash });
  }

  collapsibleSpace(attributes: Attributes): void {
    if (!this.#swallowsSpace) this.#pending = { text: ' ', attributes };
    this.#swallowsSpace = true;
  }

  lineBreak(attributes: Attributes): void {
    if (this.#pending?.text === LINE_SEPARATOR) this.text('', attributes);
    this.#pending = { text: LINE_SEPARATOR, attributes };
    this.#swallowsSpace = true;
  }

  finish(): AttributedText {
    return new AttributedText(this.#paragraphs, this.#glyphs);
  }
}
