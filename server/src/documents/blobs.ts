import { createHash } from 'node:crypto';
import type { FormatWarning } from '@glyphsync/protocol/formats';
import { ImageError, type ImageInfo, inspectImage } from '@glyphsync/protocol/glyph';
import { resolveLimits } from '@glyphsync/protocol/wire';
import { ApiError, mebibytes } from '../errors.ts';
import type { BlobStore, StoredBlob } from '../storage/store.ts';
import type { Converter } from '../conversion/index.ts';
import { KeyedQueue } from '../workers/keyed-queue.ts';
import { type Rendition, renditionSize } from '../glyphs/renditions.ts';

export type Confirm = () => Promise<void>;

export interface BlobsOptions {
  readonly store: BlobStore;
  readonly converter: Converter;
  readonly bytesPerDocument?: number;
  onArrival(document: string, hash: string): void;
}

/** `hashGlyph` also runs in browsers, and would hold up every room for a large image. */
export const hashOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex');

const BATCH_BYTES = 8 * 2 ** 20;

const notFound = (): ApiError => new ApiError('blob-not-found', 'This document has no image with that hash.');

/** Each document's images. Nothing here depends on what other documents hold, so a hash reveals nothing of them. */
export class Blobs {
  readonly #options: BlobsOptions;
  readonly #writes = new KeyedQueue();

  constructor(options: BlobsOptions) {
    this.#options = options;
  }

  /** Checks an upload from end to end, then stores it. */
  async put(
    document: string,
    hash: string,
    bytes: Uint8Array,
    confirm?: Confirm,
  ): Promise<{ image: ImageInfo; isNew: boolean }> {
    const actual = hashOf(bytes);
    if (actual !== hash) {
      throw new ApiError('hash-mismatch', `The body's SHA-256 hash is ${actual}, not the hash in the address.`);
    }
    const image = inspectImage(bytes);
    const isNew = !(await this.has(document, hash));
    if (isNew) await this.#options.converter.verifyImage(bytes);
    // Also when it is there already: that repairs damaged bytes, and keeps it from being collected.
    await this.add(document, [{ hash, contentType: image.contentType, bytes }], confirm);
    return { image, isNew };
  }

  /** Stores images that have been checked: all of them, or none if they would pass the document's quota. */
  async add(document: string, blobs: readonly StoredBlob[], confirm?: Confirm): Promise<void> {
    if (blobs.length === 0) return;
    const { store } = this.#options;
    await this.#writes.run(document, async () => {
      await this.#checkQuota(
        document,
        blobs.map(({ hash, bytes }) => [hash, bytes.length]),
      );
      await confirm?.();
      await store.put(document, blobs);
    });
    for (const { hash } of blobs) this.#options.onArrival(document, hash);
  }

  /** Checks and stores more images than fit in memory. None is stored unless all can be read and fit the quota. */
  async addMany(
    document: string,
    images: ReadonlyMap<string, { size: number; read(): Promise<Uint8Array> }>,
    confirm?: Confirm,
  ): Promise<FormatWarning[]> {
    await this.#checkQuota(
      document,
      [...images].map(([hash, { size }]) => [hash, size]),
    );
    for (const image of images.values()) await image.read();
    const unchecked = new Set(await this.#options.store.missing(document, [...images.keys()]));
    const warnings: FormatWarning[] = [];
    const batch: StoredBlob[] = [];
    let batchBytes = 0;
    for (const [hash, image] of images) {
      const bytes = await image.read();
      try {
        if (unchecked.has(hash)) await this.#options.converter.verifyImage(bytes);
        batch.push({ hash, contentType: inspectImage(bytes).contentType, bytes });
      } catch (error) {
        if (!(error instanceof ImageError)) throw error;
        warnings.push({ code: error.code, message: `The image ${hash} was not stored. ${error.message}` });
      }
      if ((batchBytes += bytes.length) < BATCH_BYTES) continue;
      await this.add(document, batch.splice(0), confirm);
      batchBytes = 0;
    }
    await this.add(document, batch, confirm);
    return warnings;
  }

  async #checkQuota(document: string, added: readonly (readonly [hash: string, size: number])[]): Promise<void> {
    const { store, bytesPerDocument = resolveLimits().blobBytesPerDocument } = this.#options;
    const sizes = new Map((await store.list(document)).map(({ hash, byteLength }) => [hash, byteLength]));
    const held = sizes.size;
    for (const [hash, size] of added) sizes.set(hash, size);
    if (sizes.size === held || [...sizes.values()].reduce((sum, size) => sum + size) <= bytesPerDocument) return;
    const limit = `${mebibytes(bytesPerDocument)} (blobBytesPerDocument)`;
    throw new ApiError('blob-quota', `The document's images would pass the limit of ${limit}.`);
  }

  async has(document: string, hash: string): Promise<boolean> {
    return (await this.#options.store.missing(document, [hash])).length === 0;
  }

  /** The original, or with `size` what any browser shows. */
  async get(document: string, hash: string, size?: number): Promise<Rendition> {
    if (size === undefined) {
      const blob = await this.#options.store.get(document, hash);
      if (!blob) throw notFound();
      return blob;
    }
    if (!(await this.has(document, hash))) throw notFound();
    return this.#options.converter.rendition(
      hash,
      renditionSize(size),
      async () => (await this.get(document, hash)).bytes,
    );
  }
}
