import { sniffImage } from '../../glyph/index.ts';
import { type AttributedText, type Attributes, glyphOf, pictureSize, toGlyphRecord } from '../../text/index.ts';
import { glyphLabel } from '../shared/images/glyph-label.ts';
import { ADAPTIVE_GLYPH_TYPE, browsersShow } from '../shared/images/web-images.ts';
import { DataUrls } from './data-urls.ts';
import { attribute, escapeHtml, MARKS, points, styleAttribute } from './markup.ts';

export interface ImageOptions {
  /** PNGs by hash, for the images that browsers cannot decode. */
  readonly fallbacks?: ReadonlyMap<string, Uint8Array>;
  /**
   * Apple's markup cannot refer to an image held elsewhere in the page. An image is repeated at each use while its
   * copies stay within this many bytes; past that, later uses name the first.
   */
  readonly repeatBytes: number;
}

interface Addresses {
  /** Absent if the image needs no `source`. */
  readonly original?: { readonly type: string; readonly url: string };
  readonly shown?: string;
  readonly repeats: boolean;
}

/** For all images together, so that an export stays well within the size that can be imported. */
export const ALL_COPIES_BYTES = 8 * 2 ** 20;

const GLYPH_BOX = styleAttribute({
  width: '1.25em',
  height: '1.25em',
  'object-fit': 'contain',
  'vertical-align': '-0.25em',
});

function boxOf(attributes: Attributes): string {
  const size = pictureSize(attributes);
  return size ? styleAttribute({ width: points(size.width), height: points(size.height) }) : GLYPH_BOX;
}

export class ImageWriter {
  /** Fills in the addresses of the markup that this writes. */
  readonly urls = new DataUrls();
  readonly #text: AttributedText;
  readonly #options: ImageOptions;
  readonly #uses = new Map<string, number>();
  readonly #written = new Map<string, Addresses>();
  #roomForCopies = ALL_COPIES_BYTES;

  constructor(text: AttributedText, options: ImageOptions) {
    this.#text = text;
    this.#options = options;
    for (const { spans } of text.paragraphs) {
      for (const hash of spans.map(glyphOf)) if (hash) this.#uses.set(hash, (this.#uses.get(hash) ?? 0) + 1);
    }
  }

  write(hash: string, attributes: Attributes): string {
    const glyph = this.#text.glyphs.get(hash)!;
    const isFirst = !this.#written.has(hash);
    if (isFirst) this.#written.set(hash, this.#addresses(hash, attributes));
    const { original, shown, repeats } = this.#written.get(hash)!;
    const marks =
      attribute(MARKS.glyph, hash) +
      attribute(MARKS.record, isFirst ? JSON.stringify(toGlyphRecord(glyph)) : undefined);

    if (!(original ?? shown) || !(isFirst || repeats)) {
      const label = attribute('aria-label', glyph.contentDescription);
      return `<span role="img"${label}${marks}${shown ? boxOf(attributes) : ''}>${escapeHtml(glyphLabel(glyph))}</span>`;
    }
    const alt = attribute('alt', glyph.contentDescription);
    const image = `<img${shown ? ` src="${shown}"` : ''}${alt}${marks}${boxOf(attributes)}>`;
    return original ? `<picture><source srcset="${original.url}" type="${original.type}">${image}</picture>` : image;
  }

  /** CSS that draws the uses which only name their image. */
  rules(): string[] {
    return [...this.#written]
      .filter(([, { shown, repeats }]) => shown && !repeats)
      .map(([hash, { shown }]) => `span[${MARKS.glyph}="${hash}"]{display:inline-block;content:url(${shown})}`);
  }

  #addresses(hash: string, attributes: Attributes): Addresses {
    const { imageContent } = this.#text.glyphs.get(hash)!;
    // The record's own type is whatever some client wrote.
    const sniffed = imageContent && sniffImage(imageContent)?.contentType;
    if (!sniffed) return { repeats: false };
    const png = this.#options.fallbacks?.get(hash);
    const copies = (imageContent.length + (png?.length ?? 0)) * (this.#uses.get(hash)! - 1);
    const repeats = copies <= Math.min(this.#options.repeatBytes, this.#roomForCopies);
    if (repeats) this.#roomForCopies -= copies;
    if (browsersShow(sniffed)) return { shown: this.urls.placeholder(sniffed, imageContent), repeats };
    const type = sniffed === 'image/heic' && !pictureSize(attributes) ? ADAPTIVE_GLYPH_TYPE : sniffed;
    return {
      original: { type, url: this.urls.placeholder(type, imageContent) },
      shown: png && this.urls.placeholder('image/png', png),
      repeats,
    };
  }
}
