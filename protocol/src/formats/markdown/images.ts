// An image is written once, as a link definition, and each use refers to it:
//
//   ![a cat][image-1]
//
//   [image-1]: data:image/png;base64,…
//   [image-1 original]: data:image/heic;base64,… '{"glyph": "<hash>", <its record>}'
//
// No text refers to the second line, so other readers ignore it. Its address is `#` if the first line is the original.
import { sniffImage } from '../../glyph/index.ts';
import { type AttributedText, type Attributes, pictureSize, toGlyphRecord } from '../../text/index.ts';
import { glyphLabel } from '../shared/images/glyph-label.ts';
import { attribute, MARKS } from '../html/markup.ts';
import { dataUrl } from '../shared/images/web-images.ts';
import { escapeText } from './escape.ts';

export const ORIGINAL_SUFFIX = ' original';

const isShortcode = (name: string | undefined): name is string => /^[\w+-]+$/.test(name ?? '');

export class ImageDefinitions {
  readonly #glyphs: AttributedText['glyphs'];
  readonly #fallbacks: ReadonlyMap<string, Uint8Array>;
  readonly #labels = new Map<string, string>();

  constructor(text: AttributedText, fallbacks: ReadonlyMap<string, Uint8Array>) {
    this.#glyphs = text.glyphs;
    this.#fallbacks = fallbacks;
  }

  label(hash: string): string {
    return glyphLabel(this.#glyphs.get(hash)!);
  }

  /** The markup for one use. Without bytes it is the bare shortcode, or nothing if there is none. */
  use(hash: string, attributes: Attributes): string | undefined {
    const { imageContent, shortcode } = this.#glyphs.get(hash)!;
    const name = isShortcode(shortcode) ? `:${shortcode.replace(/(?<![a-z\d])_|_(?![a-z\d])/gi, '\\_')}:` : undefined;
    if (!imageContent || !sniffImage(imageContent)) return name;
    if (!this.#labels.has(hash)) this.#labels.set(hash, `image-${this.#labels.size + 1}`);
    const image = `![${name ?? escapeText(this.label(hash).slice(1, -1), { inLink: true })}][${this.#labels.get(hash)!}]`;
    const size = pictureSize(attributes);
    return size ? `<span${attribute(MARKS.attributes, JSON.stringify(size))}>${image}</span>` : image;
  }

  toString(): string {
    const definitions = [...this.#labels].map(([hash, label]) => {
      const glyph = this.#glyphs.get(hash)!;
      const original = dataUrl(sniffImage(glyph.imageContent!)!.contentType, glyph.imageContent!);
      const png = this.#fallbacks.get(hash);
      const record = JSON.stringify({ glyph: hash, ...toGlyphRecord(glyph) }).replace(/[\\'&]/g, '\\$&');
      const shown = png ? dataUrl('image/png', png) : original;
      return `[${label}]: ${shown}\n[${label}${ORIGINAL_SUFFIX}]: ${png ? original : '#'} '${record}'`;
    });
    return definitions.join('\n');
  }
}
