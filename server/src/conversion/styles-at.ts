import {
  type AttributedText,
  type Attributes,
  indexAt,
  NO_ATTRIBUTES,
  type Paragraph,
  paragraphStarts,
  withoutObjectAttributes,
} from '@glyphsync/protocol/text';

/** Looks up a text by position. */
export class StylesAt {
  readonly #paragraphs: readonly Paragraph[];
  readonly #starts: readonly number[];
  readonly #length: number;

  constructor({ paragraphs, string }: AttributedText) {
    this.#paragraphs = paragraphs;
    this.#starts = paragraphStarts(paragraphs);
    this.#length = string.length;
  }

  paragraph(at: number): { start: number; end: number; attributes: Attributes } {
    const index = indexAt(this.#starts, at);
    const end = (this.#starts[index + 1] ?? this.#length + 1) - 1;
    return { start: this.#starts[index]!, end, attributes: this.#paragraphs[index]!.attributes };
  }

  /** Of the character at `at`, or at a paragraph's end of the one before. */
  character(at: number): Attributes {
    const index = indexAt(this.#starts, at);
    const { spans } = this.#paragraphs[index]!;
    let end = this.#starts[index]!;
    const span = spans.find(({ text }) => (end += text.length) > at) ?? spans.at(-1);
    return span ? withoutObjectAttributes(span.attributes) : NO_ATTRIBUTES;
  }

  /** What typing at `at` would take on. */
  typed(at: number): Attributes {
    return this.character(Math.max(at - 1, this.paragraph(at).start));
  }
}
