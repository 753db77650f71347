// Where the readers of RTF, Word's and Apple's formats put what they find. It checks values, enforces limits and numbers lists.
import { type CreatedGlyph, createPicture, ImageError, type PixelSize } from '../../../glyph/index.ts';
import {
  appendSpan,
  AttributedText,
  type Attributes,
  type AttributesInit,
  characterStyle,
  customAttributes,
  type Glyph,
  NO_ATTRIBUTES,
  OBJECT_CHARACTER,
  type Paragraph,
  type ParagraphStyle,
  paragraphStyle,
  pictureSize,
  type Span,
  toAttributes,
  toGlyphRecord,
  withoutObjectAttributes,
} from '../../../text/index.ts';
import { FormatError, type FormatWarning, IMPORT_LIMITS, type ReadContext } from '../../format.ts';
import { glyphLabel } from '../images/glyph-label.ts';
import { isJsonObject, isShallowJson } from '../files/parse-json.ts';
import { TableShapes } from '../tables.ts';
import { quoted, unknownObject, warnOfUnsafeValues } from '../warnings.ts';
import { joinStyle } from './character-style.ts';
import { ListTracker } from './lists.ts';

/** See `splitStyle`. Pass one object for many runs where you can: it is then worked out once. */
export interface RunStyle {
  readonly look: AttributesInit;
  readonly extras: Attributes;
}

const PLAIN_RUN: RunStyle = { look: NO_ATTRIBUTES, extras: NO_ATTRIBUTES };

export interface FoundImage {
  /** Pass the same array for each use of an image: it is then checked and hashed once. */
  readonly bytes: Uint8Array | undefined;
  readonly name?: string;
  /** Whether an image is one character that follows the font, given whether it is a Genmoji. */
  readonly showsAs: 'glyph' | 'picture' | 'glyph-if-genmoji';
  /** In points. Without a usable one, a picture has a point for each pixel. */
  readonly size?: Attributes;
  /** Fields of the image's record. */
  readonly details?: AttributesInit;
}

interface Piece {
  text: string;
  readonly run: RunStyle;
  readonly object?: Attributes;
}

interface Resolved {
  readonly block: ParagraphStyle['block'];
  readonly attributes: Attributes;
  readonly weight: number;
}

/** About what a span or a paragraph takes in memory, in bytes. */
const PIECE_WEIGHT = 200;

/** Everything that ends a paragraph in Cocoa. */
export const PARAGRAPH_END = /\r\n?|[\n\u2029]/;

export class Assembler {
  readonly format: string;
  readonly warn: (warning: FormatWarning) => void;
  readonly tables = new TableShapes();
  readonly #paragraphs: Paragraph[] = [];
  readonly #glyphs = new Map<string, Glyph>();
  readonly #images = new Map<Uint8Array, CreatedGlyph | string>();
  readonly #resolved = new WeakMap<RunStyle, Resolved>();
  readonly #lists = new ListTracker();
  #pieces: Piece[] = [];
  #weight = 0;

  constructor(format: string, context: ReadContext) {
    this.format = format;
    this.warn = (warning) => context.warn(warning);
  }

  get paragraphIsEmpty(): boolean {
    return this.#pieces.length === 0;
  }

  get paragraphCount(): number {
    return this.#paragraphs.length;
  }

  /** These formats share values by reference, so a small file can stand for a vast document. This is its bound. */
  charge(bytes: number): void {
    this.#weight += bytes;
    if (this.#weight <= IMPORT_LIMITS.unpackedBytes) return;
    const cause = `it unpacks to more than the limit of ${IMPORT_LIMITS.unpackedBytes / 2 ** 20} MiB`;
    throw new FormatError(this.format, 'over-limit', cause, `paragraph ${this.#paragraphs.length + 1}`);
  }

  /** Reads the JSON in which Glyphsync wrote what a format has no words for. */
  extras(json: unknown): Attributes {
    if (typeof json !== 'string') return NO_ATTRIBUTES;
    this.charge(json.length);
    try {
      const value: unknown = isShallowJson(json) && JSON.parse(json);
      if (isJsonObject(value)) return toAttributes(value as AttributesInit);
    } catch {
      // Reported below, as is any other value that is not a set of attributes.
    }
    this.warn({
      code: 'damaged-attributes',
      message: 'Damaged Glyphsync attributes were left out; their text was kept.',
    });
    return NO_ATTRIBUTES;
  }

  #add(piece: Piece): void {
    const last = this.#pieces.at(-1);
    // RTF gives each character outside its code page by itself.
    const continues = last?.run === piece.run && !last.object && !piece.object;
    this.charge((continues ? 0 : PIECE_WEIGHT) + piece.text.length);
    if (continues) last.text += piece.text;
    else this.#pieces.push(piece);
  }

  /** Adds text that holds no paragraph end. */
  text(text: string, run: RunStyle): void {
    if (text.includes(OBJECT_CHARACTER)) this.warn(unknownObject);
    const visible = text.replaceAll(OBJECT_CHARACTER, '');
    if (visible) this.#add({ text: visible, run });
  }

  /** Puts text at the start of the paragraph, in the style of what is there. */
  prefix(text: string): void {
    this.#pieces.unshift({ text: text.replace(/[\n\ufffc]/g, ''), run: this.#pieces[0]?.run ?? PLAIN_RUN });
  }

  /** The image, or why it cannot be used. */
  #created({ bytes, name, details }: FoundImage): CreatedGlyph | string {
    if (!bytes) return 'Its file is missing.';
    let created = this.#images.get(bytes);
    if (created !== undefined) return created;
    this.charge(bytes.length);
    try {
      // A copy, so that one small image does not keep a whole file in memory.
      created = createPicture(new Uint8Array(bytes), { ...toGlyphRecord(details), fileName: name });
    } catch (error) {
      if (!(error instanceof ImageError)) throw error;
      created = error.message;
    }
    this.#images.set(bytes, created);
    return created;
  }

  /** Adds an image or, if it cannot be used, its name. */
  image(found: FoundImage, run: RunStyle): void {
    const created = this.#created(found);
    if (typeof created === 'string') {
      const { contentDescription } = toGlyphRecord(found.details);
      const label = glyphLabel(toGlyphRecord({ contentDescription: (found.name || contentDescription).slice(0, 256) }));
      const message = `The attachment ${quoted(label.slice(1, -1))} was replaced by its name. ${created}`;
      this.warn({ code: found.bytes ? 'unreadable-image' : 'missing-attachment', message });
      return this.text(label, run);
    }
    const { hash, glyph, image } = created;
    if (!this.#glyphs.has(hash)) this.#glyphs.set(hash, glyph);
    const isGlyph = found.showsAs === 'glyph' || (found.showsAs === 'glyph-if-genmoji' && image.contentIdentifier);
    const size: PixelSize = pictureSize(found.size ?? NO_ATTRIBUTES) ?? { width: image.width, height: image.height };
    this.#add({ text: OBJECT_CHARACTER, run, object: { glyph: hash, ...(!isGlyph && size) } });
  }

  #attributesOf(run: RunStyle, block: ParagraphStyle['block']): Attributes {
    let resolved = this.#resolved.get(run);
    if (!resolved || resolved.block !== block) {
      const found = joinStyle(run.look, run.extras, block);
      const style = characterStyle(found);
      warnOfUnsafeValues(found, style, this.warn);
      const attributes = toAttributes({ ...style, ...customAttributes(found) });
      resolved = { block, attributes, weight: JSON.stringify([found, run.extras]).length };
      this.#resolved.set(run, resolved);
    }
    this.charge(resolved.weight);
    return resolved.attributes;
  }

  /**
   * Ends the paragraph. `stated` is what the format's own words say, and outranks `extras`. `number` is the one
   * that the file shows before a numbered item.
   */
  endParagraph(stated: AttributesInit = NO_ATTRIBUTES, extras = NO_ATTRIBUTES, number?: number): void {
    this.charge(PIECE_WEIGHT + (extras === NO_ATTRIBUTES ? 0 : JSON.stringify(extras).length));
    const found = { ...extras, ...toAttributes(stated) };
    let style = paragraphStyle(found);
    warnOfUnsafeValues(found, style, this.warn);
    if (style.block === 'number' && number !== undefined && number !== style.start) {
      style = paragraphStyle(toAttributes({ ...style, start: number !== this.#lists.nextNumber(style) && number }));
    }
    this.#lists.advance(style);
    const spans: Span[] = [];
    for (const { text, run, object } of this.#pieces) {
      const attributes = this.#attributesOf(run, style.block);
      appendSpan(spans, text, object ? { ...withoutObjectAttributes(attributes), ...object } : attributes);
    }
    this.#paragraphs.push({ attributes: toAttributes({ ...style, ...customAttributes(found) }), spans });
    this.#pieces = [];
  }

  finish(): AttributedText {
    const paragraphs = this.tables.apply(this.#paragraphs, () => this.charge(PIECE_WEIGHT));
    return new AttributedText(paragraphs, this.#glyphs);
  }
}
