import { hashGlyph, type PixelSize, sniffImage } from '../../glyph/index.ts';
import { type AttributedText, OBJECT_CHARACTER } from '../../text/index.ts';
import type { WriteContext } from '../format.ts';
import { fromBase64, toBase64 } from '../shared/files/base64.ts';
import { glyphLabel } from '../shared/images/glyph-label.ts';
import { GLYPH_PIXELS, PICTURE_PIXELS } from '../shared/images/web-images.ts';
import { quoted } from '../shared/warnings.ts';
import type { ExportedImages, ImageUse } from '../shared/word-processing/exported-images.ts';
import { imageName, withinPage } from './additions.ts';
import { SCHEMAS, tag } from './markup.ts';
import { EMUS_PER_POINT } from './properties.ts';
import { jsonOf } from './write-additions.ts';
import type { Relationships } from './write-package.ts';

export const DRAWING_NAMESPACES = {
  'xmlns:wp': `${SCHEMAS}/drawingml/2006/wordprocessingDrawing`,
  'xmlns:a': `${SCHEMAS}/drawingml/2006/main`,
  'xmlns:pic': `${SCHEMAS}/drawingml/2006/picture`,
};

const WORD_SHOWS = new Set(['image/png', 'image/jpeg', 'image/gif']);

/** One grey pixel, which holds the place of an image that could not be drawn. */
const STAND_IN = 'iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAIAAACQd1PeAAAADElEQVQImWM4c+YMAATMAmVsh0iaAAAAAElFTkSuQmCC';

const keyOf = ({ image, size }: ImageUse): string => `${size ? 'picture' : 'glyph'} ${image.hash}`;

/** What Word is to show: a glyph always as a PNG, and a picture as it is if Word knows its type. */
async function shownBytes({ image, size }: ImageUse, context: WriteContext): Promise<Uint8Array> {
  const type = image.info.contentType;
  if (size ? WORD_SHOWS.has(type) : type === 'image/png') return image.bytes;
  const png = await context.renderPng(image.hash, size ? PICTURE_PIXELS : GLYPH_PIXELS);
  if (png || WORD_SHOWS.has(type)) return png ?? image.bytes;
  const message = `No PNG could be made of ${quoted(glyphLabel(image.glyph))}, so Word will show a grey box.`;
  context.warn({ code: 'no-fallback', message });
  return fromBase64(STAND_IN)!;
}

export class ImageWriter {
  /** By path under `word/`. */
  readonly media = new Map<string, Uint8Array>();
  /** The `image` elements of the additions. */
  readonly entries: string[] = [];
  readonly #relationships: Relationships;
  readonly #written = new Map<string, { index: number; path: string }>();
  #uses = 0;

  constructor(relationships: Relationships) {
    this.#relationships = relationships;
  }

  /** Stores each image once, before any is drawn. */
  async store({ paragraphs }: AttributedText, images: ExportedImages, context: WriteContext): Promise<void> {
    const holders = new Map<string, number>();
    for (const span of paragraphs.flatMap(({ spans }) => spans.filter(({ text }) => text === OBJECT_CHARACTER))) {
      const { use } = images.resolve(span);
      if (!use || this.#written.has(keyOf(use))) continue;
      const { hash, bytes, details } = use.image;
      const shown = await shownBytes(use, context);
      const shownHash = shown === bytes ? hash : hashGlyph(shown);
      const [index, path] = [this.entries.length, `media/${shownHash}.${sniffImage(shown)?.extension ?? 'png'}`];
      const original = shown === bytes ? undefined : holders.get(hash);
      const holds = shown !== bytes && original === undefined;
      if (holds) holders.set(hash, index);
      const attributes = { kind: use.size ? 'picture' : 'glyph', shown: shownHash, record: jsonOf(details), original };
      this.entries.push(tag('image', attributes, holds ? toBase64(bytes) : ''));
      this.media.set(path, shown);
      this.#written.set(keyOf(use), { index, path });
    }
  }

  drawing(use: ImageUse, fontSize: number): string {
    const { index, path } = this.#written.get(keyOf(use))!;
    const { info, glyph } = use.image;
    const scale = fontSize / Math.max(info.width, info.height);
    const size: PixelSize = use.size
      ? withinPage(use.size)
      : { width: info.width * scale, height: info.height * scale };
    const extent = { cx: Math.round(size.width * EMUS_PER_POINT), cy: Math.round(size.height * EMUS_PER_POINT) };
    const id = ++this.#uses;
    const name = imageName(index, id);
    const picture =
      `<pic:nvPicPr>${tag('pic:cNvPr', { id, name })}<pic:cNvPicPr/></pic:nvPicPr>` +
      `<pic:blipFill>${tag('a:blip', { 'r:embed': this.#relationships.idOf('image', path) })}` +
      '<a:stretch><a:fillRect/></a:stretch></pic:blipFill>' +
      `<pic:spPr><a:xfrm><a:off x="0" y="0"/>${tag('a:ext', extent)}</a:xfrm><a:prstGeom prst="rect"/></pic:spPr>`;
    const graphic = tag('a:graphicData', { uri: DRAWING_NAMESPACES['xmlns:pic'] }, tag('pic:pic', {}, picture));
    const frame = tag('wp:extent', extent) + tag('wp:docPr', { id, name, descr: glyph.contentDescription });
    const inline = tag('wp:inline', { distT: 0, distB: 0, distL: 0, distR: 0 }, frame + tag('a:graphic', {}, graphic));
    return tag('w:drawing', {}, inline);
  }
}
