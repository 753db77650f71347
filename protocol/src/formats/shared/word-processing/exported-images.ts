import { type CreatedGlyph, createGlyph, ImageError, type PixelSize } from '../../../glyph/index.ts';
import {
  type Attributes,
  type AttributedText,
  type Glyph,
  glyphOf,
  OBJECT_CHARACTER,
  pictureSize,
  type Span,
  toGlyphRecord,
  withoutObjectAttributes,
} from '../../../text/index.ts';
import type { WriteContext } from '../../format.ts';
import { glyphLabel } from '../images/glyph-label.ts';
import { missingImage, quoted, unknownObject } from '../warnings.ts';

export interface ExportedImage {
  readonly hash: string;
  /** The document's record. */
  readonly glyph: Glyph;
  readonly bytes: Uint8Array;
  readonly info: CreatedGlyph['image'];
  /** The fields of the record that an importer would not derive from the bytes. */
  readonly details: Attributes;
}

export interface ImageUse {
  readonly image: ExportedImage;
  /** Only a Genmoji is an adaptive image glyph to Apple. The other two are attachments. */
  readonly kind: 'genmoji' | 'emoji' | 'picture';
  /** A picture's size in points. */
  readonly size?: PixelSize;
}

/** A span as a writer needs it. `text` is U+FFFC exactly when there is a `use`, and may be empty. */
export interface ResolvedSpan extends Span {
  readonly use?: ImageUse;
}

function exportedImage(hash: string, glyph: Glyph): ExportedImage | undefined {
  if (!glyph.imageContent) return undefined;
  try {
    const { glyph: derived, image: info } = createGlyph(glyph.imageContent);
    const details = (['contentIdentifier', 'contentDescription', 'shortcode'] as const)
      .map((name) => [name, toGlyphRecord(glyph)[name], derived[name]])
      .filter(([, stated, own]) => stated && stated !== own);
    return { hash, glyph, bytes: glyph.imageContent, info, details: Object.fromEntries(details) };
  } catch (error) {
    if (error instanceof ImageError) return undefined;
    throw error;
  }
}

/** Looks at each of a text's images once, and puts a description wherever there is no image to write. */
export class ExportedImages {
  readonly #text: AttributedText;
  readonly #context: WriteContext;
  readonly #images = new Map<string, ExportedImage | undefined>();
  readonly #hashesByIdentifier = new Map<string, string>();

  constructor(text: AttributedText, context: WriteContext) {
    this.#text = text;
    this.#context = context;
  }

  resolve(span: Span): ResolvedSpan {
    if (span.text !== OBJECT_CHARACTER) return span;
    const attributes = withoutObjectAttributes(span.attributes);
    const hash = glyphOf(span);
    if (!hash) {
      this.#context.warn(unknownObject);
      return { text: '', attributes };
    }
    const glyph = this.#text.glyphs.get(hash)!;
    if (!this.#images.has(hash)) this.#images.set(hash, exportedImage(hash, glyph));
    const image = this.#images.get(hash);
    if (!image) {
      this.#context.warn(missingImage(glyph));
      return { text: glyphLabel(glyph), attributes };
    }
    const size = pictureSize(span.attributes);
    const kind = size ? 'picture' : image.info.contentIdentifier ? 'genmoji' : 'emoji';
    if (kind === 'genmoji') this.#claimIdentifier(image.info.contentIdentifier!, hash);
    return { text: span.text, attributes, use: { image, kind, size } };
  }

  #claimIdentifier(identifier: string, hash: string): void {
    const owner = this.#hashesByIdentifier.get(identifier) ?? hash;
    this.#hashesByIdentifier.set(identifier, owner);
    if (owner === hash) return;
    this.#context.warn({
      code: 'shared-identifier',
      message: `Two Genmoji have the identifier ${quoted(identifier)}; an Apple device shows the first for both.`,
    });
  }
}
