// Finds an image's bytes in the nearest place that has them: memory, this device, the server.
import { hashGlyph, sniffImage } from '@glyphsync/protocol/glyph';
import type { GlyphRecord } from '@glyphsync/protocol/text';
import { drawPng } from '../background/index.ts';
import { refusalIn } from './answers.ts';
import type { Endpoint } from './endpoint.ts';
import type { LocalImages, SizedImage } from './local-images.ts';
import { ORIGINAL } from './local-store.ts';

/** Few and far apart, so that one download serves a glyph in body text, in a heading and in a picker. */
const RENDITION_SIZES = [256, 1024, 2048, 4096];
/** Up to here an original is worth showing as it is: the same download then serves copying, and repairing a server. */
const SMALL_ORIGINAL = 256 * 1024;
const DOWNLOAD_TIMEOUT = 120_000;
const BROWSER_TYPES = new Set(['image/png', 'image/webp', 'image/gif', 'image/avif', 'image/jpeg']);

export const renditionSize = (wanted: number): number =>
  RENDITION_SIZES.find((size) => size >= wanted) ?? RENDITION_SIZES.at(-1)!;

export const isLargeEnough = ({ size }: Pick<SizedImage, 'size'>, wanted: number): boolean =>
  size === ORIGINAL || size >= wanted;

/** The type comes from the bytes, never from a record or a header: it decides how a browser treats the address. */
const asImage = (bytes: Uint8Array, size: number): SizedImage => ({
  bytes,
  size,
  contentType: sniffImage(bytes)?.contentType ?? 'application/octet-stream',
});

export class ImageSource {
  /** The original bytes that are in memory. */
  readonly originals = new Map<string, Uint8Array>();
  readonly #endpoint: Endpoint;
  readonly #local: LocalImages | undefined;
  /** Downloaded ones, for a copy made when neither the server nor this device's storage can supply them. */
  readonly #renditions = new Map<string, SizedImage>();
  readonly #downloads = new Map<string, Promise<SizedImage | undefined>>();

  constructor(endpoint: Endpoint, local: LocalImages | undefined) {
    this.#endpoint = endpoint;
    this.#local = local;
  }

  async heldHashes(): Promise<Set<string>> {
    return new Set([...((await this.#local?.hashesOfOriginals()) ?? []), ...this.originals.keys()]);
  }

  /** The original bytes, without asking the server. */
  async held(hash: string): Promise<Uint8Array | undefined> {
    const bytes = this.originals.get(hash) ?? (await this.#local?.original(hash))?.bytes;
    if (bytes) this.originals.set(hash, bytes);
    return bytes;
  }

  /** Resolves to nothing if the server lacks the bytes, and rejects if asking again may help. */
  async original(hash: string): Promise<Uint8Array | undefined> {
    return (await this.held(hash)) ?? (await this.#download(hash, ORIGINAL))?.bytes;
  }

  /** The best that a browser can show without asking the server, even if it is smaller than `size`. */
  async nearby(hash: string, size: number): Promise<SizedImage | undefined> {
    const bytes = await this.held(hash);
    const original = bytes && asImage(bytes, ORIGINAL);
    if (original && BROWSER_TYPES.has(original.contentType)) return original;
    const rendition = this.#renditions.get(hash) ?? (await this.#local?.largestRendition(hash));
    const canDecode = original?.contentType === 'image/heic' && typeof OffscreenCanvas !== 'undefined';
    if (!canDecode || (rendition && isLargeEnough(rendition, size))) return rendition;
    try {
      const decoded = asImage(await drawPng(original.bytes, size), size);
      void this.#local?.keep(hash, decoded);
      return decoded;
    } catch {
      // The server draws it, or names the fault, once the upload gets there.
      return rendition;
    }
  }

  /** Something from the server that a browser can show at `size`. Settles as `original` does. */
  async remote(hash: string, size: number, record: GlyphRecord | undefined): Promise<SizedImage | undefined> {
    const isSmall = record && BROWSER_TYPES.has(record.contentType) && record.byteLength <= SMALL_ORIGINAL;
    const image = await this.#download(hash, isSmall ? ORIGINAL : size);
    return isSmall && image && !BROWSER_TYPES.has(image.contentType) ? this.#download(hash, size) : image;
  }

  #download(hash: string, size: number): Promise<SizedImage | undefined> {
    const path = `/blobs/${hash}${size === ORIGINAL ? '' : `?size=${size}`}`;
    let download = this.#downloads.get(path);
    if (!download) {
      download = this.#fetch(path, hash, size).finally(() => this.#downloads.delete(path));
      this.#downloads.set(path, download);
    }
    return download;
  }

  async #fetch(path: string, hash: string, size: number): Promise<SizedImage | undefined> {
    const { response, body } = await this.#endpoint.transfer(path, {}, DOWNLOAD_TIMEOUT);
    if ([404, 415, 422].includes(response.status) && refusalIn(body)) return undefined;
    // A captive portal answers 200 to anything, and its page must not be kept as the image.
    const isImage = size === ORIGINAL ? hashGlyph(body) === hash : sniffImage(body) !== undefined;
    if (!response.ok || !isImage) throw new Error(`The server answered ${response.status} without the image.`);
    const image = asImage(body, size);
    if (size === ORIGINAL) this.originals.set(hash, body);
    else if (size > (this.#renditions.get(hash)?.size ?? 0)) this.#renditions.set(hash, image);
    void this.#local?.keep(hash, image);
    return image;
  }
}
