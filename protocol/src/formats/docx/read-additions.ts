import { hashGlyph } from '../../glyph/index.ts';
import type { Attributes } from '../../text/index.ts';
import { fromBase64 } from '../shared/files/base64.ts';
import { peekText } from '../shared/files/decode-text.ts';
import { childrenNamed, type XmlElement } from '../shared/files/xml-element.ts';
import type { Assembler } from '../shared/word-processing/assembler.ts';
import { ADDITIONS_NAMESPACE, imageIndexOf } from './additions.ts';
import type { Package } from './package.ts';

export interface StoredImage {
  readonly bytes: Uint8Array;
  readonly isGlyph: boolean;
  readonly record: Attributes;
}

/** What Glyphsync added to a file that it wrote. */
export class Additions {
  readonly isPresent: boolean;
  readonly #assembler: Assembler;
  readonly #attributes: Attributes[];
  readonly #images: XmlElement[];
  readonly #byShown: ReadonlyMap<string | undefined, XmlElement>;
  readonly #hashes = new Map<Uint8Array, string>();
  readonly #stored = new Map<XmlElement, StoredImage>();

  constructor(files: Package, assembler: Assembler) {
    const isOurs = (path: string): boolean =>
      peekText(files.file(path) ?? new Uint8Array(), 512).includes(ADDITIONS_NAMESPACE);
    const root = files.part(files.pathsOf('customXml').find(isOurs))?.root;
    this.isPresent = root !== undefined;
    this.#assembler = assembler;
    this.#attributes = childrenNamed(root, 'attributes').map(({ text }) => assembler.extras(text));
    this.#images = childrenNamed(root, 'image');
    this.#byShown = new Map(this.#images.toReversed().map((image) => [image.attributes.shown, image]));
  }

  attributes(index: number): Attributes | undefined {
    return this.#attributes[index];
  }

  /** The original of a picture, unless somebody has put another picture in its place. */
  original(shown: Uint8Array, name: string | undefined): StoredImage | undefined {
    if (this.#images.length === 0) return undefined;
    if (!this.#hashes.has(shown)) this.#hashes.set(shown, hashGlyph(shown));
    const [hash, named] = [this.#hashes.get(shown), this.#images[imageIndexOf(name)]];
    const image = named?.attributes.shown === hash ? named : this.#byShown.get(hash);
    if (image && !this.#stored.has(image)) {
      const { kind, record, original } = image.attributes;
      // An image that is both a glyph and a picture is held by the first of its entries.
      const base64 = (this.#images[Number(original)] ?? image).text.trim();
      this.#assembler.charge(base64.length);
      const bytes = (base64 && fromBase64(base64)) || shown;
      this.#stored.set(image, { bytes, isGlyph: kind === 'glyph', record: this.#assembler.extras(record) });
    }
    return image && this.#stored.get(image);
  }
}
