import { type CreatedGlyph, createPicture, ImageError } from '../../glyph/index.ts';
import { type Attributes, type Glyph, isGlyphHash, toGlyphRecord } from '../../text/index.ts';
import { fromBase64 } from '../shared/files/base64.ts';
import { isRelative } from '../shared/files/paths.ts';
import type { ReadContext } from '../format.ts';
import { withRecord } from '../shared/images/stored-glyph.ts';
import { quoted } from '../shared/warnings.ts';
import { ADAPTIVE_GLYPH_TYPE } from '../shared/images/web-images.ts';
import type { Declarations } from './cascade.ts';
import { type Scale, toPoints } from './css-values.ts';
import { MARKS } from './markup.ts';
import { attributeValue, classesOf, type Element, isElement, jsonAttribute, parentOf, type Tree } from './tree.ts';

/** An image, or the text that stands for one that cannot be had. `attributes` are added to those around it. */
export type Inline =
  | { readonly hash: string; readonly glyph: Glyph; readonly attributes?: Attributes }
  | { readonly text: string; readonly attributes?: Attributes };

const SHORTCODE = /^:([\w+-]+):$/;

function decodeDataUrl(address: string): Uint8Array {
  const comma = address.indexOf(',');
  const data = address
    .slice(comma + 1)
    .replace(/%([\da-f]{2})/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
  const bytes = /;base64$/i.test(address.slice(0, comma))
    ? fromBase64(data)
    : Uint8Array.from(data, (character) => character.charCodeAt(0));
  if (!bytes) throw new ImageError('damaged-image', 'Its data is not valid base64.');
  return bytes;
}

function sourcesOf(image: Element): Element[] {
  const parent = parentOf(image);
  if (parent?.tagName !== 'picture') return [];
  return parent.childNodes.filter(isElement).filter(({ tagName }) => tagName === 'source');
}

const isAdaptive = (source: Element): boolean => attributeValue(source, 'type') === ADAPTIVE_GLYPH_TYPE;

/** Originals come before their fallback. */
function addressesOf(image: Element): string[] {
  const sources = sourcesOf(image).sort((a, b) => Number(isAdaptive(b)) - Number(isAdaptive(a)));
  const originals = sources.map((source) => /\S+/.exec(attributeValue(source, 'srcset') ?? '')?.[0]);
  return [...originals, attributeValue(image, 'src')?.trim()].filter((address) => address !== undefined);
}

const isEmoji = (image: Element, css: Declarations): boolean =>
  sourcesOf(image).some(isAdaptive) ||
  SHORTCODE.test(attributeValue(image, 'alt') ?? '') ||
  classesOf(image).some((name) => /emoji/i.test(name)) ||
  /^(1(\.\d+)?|0?\.\d+)em$/.test(css.get('height') ?? '');

function drawnSize(element: Element, css: Declarations, { image }: CreatedGlyph, scale: Scale): Attributes {
  const stated = (name: string): number | undefined =>
    [css.get(name), attributeValue(element, name)]
      .map((length) => (length?.endsWith('%') ? undefined : toPoints(length, scale)))
      .find((points) => points !== undefined && points > 0);
  const ratio = image.width / image.height;
  const height = stated('height');
  const width = stated('width') ?? (height ? height * ratio : image.width * scale.pointsPerPixel);
  const round = (points: number): number => Math.max(Math.round(points * 100) / 100, 0.01);
  return { width: round(width), height: round(height ?? width / ratio) };
}

/** Reads images from the bytes in the file or in `context.resources`. No address is ever followed. */
export class ImageReader {
  readonly #lifted: Tree['lifted'];
  readonly #context: ReadContext;
  readonly #byAddress = new Map<string, CreatedGlyph | undefined>();
  /** By the hash that our markup states, which differs from the real one if a clipboard encoded the image anew. */
  readonly #byMark = new Map<string, Inline>();

  constructor(lifted: Tree['lifted'], context: ReadContext) {
    this.#lifted = lifted;
    this.#context = context;
  }

  /** One of our own images: an `img`, or a `span` that names an earlier one. */
  readMarked(element: Element): Inline | undefined {
    const hash = attributeValue(element, MARKS.glyph);
    if (!isGlyphHash(hash)) return undefined;
    if (!this.#byMark.has(hash)) {
      const record = jsonAttribute(element, MARKS.record) ?? {
        contentDescription: attributeValue(element, 'alt') ?? '',
      };
      const created = this.#firstImage(element);
      this.#byMark.set(hash, created ? withRecord(created, record) : { hash, glyph: toGlyphRecord(record) });
    }
    return this.#byMark.get(hash);
  }

  read(element: Element, css: Declarations, scale: Scale): Inline | undefined {
    const alt = attributeValue(element, 'alt')?.replace(/\s+/g, ' ').trim() ?? '';
    // Sites draw Unicode emoji as images, with the character itself as the alternative.
    if (/^[\p{Extended_Pictographic}\p{Regional_Indicator}][\p{Emoji}\p{Emoji_Component}]*$/u.test(alt))
      return { text: alt };
    const created = this.#firstImage(element);
    if (!created) return this.#standIn(element, alt);

    const shortcode = SHORTCODE.exec(alt)?.[1];
    const title = attributeValue(element, 'title');
    const contentDescription =
      created.image.contentDescription || (shortcode ? title || shortcode : alt || title || '');
    const glyph = { ...created.glyph, contentDescription, ...(shortcode && { shortcode }) };
    const isGlyph = created.image.contentIdentifier !== undefined || isEmoji(element, css);
    return { hash: created.hash, glyph, attributes: isGlyph ? undefined : drawnSize(element, css, created, scale) };
  }

  #standIn(element: Element, alt: string): Inline | undefined {
    if (addressesOf(element).length === 0) {
      this.#context.warn({ code: 'remote-image', message: 'An image that names no file was left out.' });
    }
    if (!alt) return undefined;
    if (SHORTCODE.test(alt)) return { text: alt };
    const address = attributeValue(element, 'src') ?? '';
    return { text: `[${alt}]`, attributes: /^https?:\/\//i.test(address) ? { link: address } : undefined };
  }

  #firstImage(element: Element): CreatedGlyph | undefined {
    for (const address of addressesOf(element)) {
      if (!this.#byAddress.has(address)) this.#byAddress.set(address, this.#load(address));
      const created = this.#byAddress.get(address);
      if (created) return created;
    }
    return undefined;
  }

  #load(address: string): CreatedGlyph | undefined {
    try {
      const bytes = /^data:/i.test(address)
        ? decodeDataUrl(this.#lifted.get(address) ?? address)
        : this.#context.resources?.get(address);
      if (bytes) return createPicture(bytes);
      const remedy = ' To take it in, zip the file with its pictures, or give the command --local-images.';
      const message = `The image at ${quoted(address)} is not in the file and was not fetched.${isRelative(address) ? remedy : ''}`;
      this.#context.warn({ code: 'remote-image', message });
    } catch (error) {
      if (!(error instanceof ImageError)) throw error;
      this.#context.warn({ code: 'unreadable-image', message: `An image was left out. ${error.message}` });
    }
    return undefined;
  }
}
