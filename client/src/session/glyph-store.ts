import type { Glyph, GlyphRecord } from '@glyphsync/protocol/text';

/** What an editor or a view can show of a glyph right now. */
export interface GlyphImage {
  /** Absent until the blob map has an entry for the hash. */
  readonly record: GlyphRecord | undefined;
  /** An address that an `<img>` can show. Absent until the bytes have arrived. */
  readonly url: string | undefined;
}

/** One document's images. */
export interface GlyphStore {
  /**
   * Checks an image, enters it in the blob map and queues its upload. Resolves to its hash without waiting for the
   * network, and rejects with an error that names the cause. A Genmoji's own metadata fills what `details` leaves out.
   */
  add(bytes: Uint8Array, details?: Partial<GlyphRecord> & { readonly fileName?: string }): Promise<string>;
  /**
   * Calls `listener` at once and again whenever the record or the image changes, until the result is called.
   * `size` is the longest side wanted, in pixels. Each image is downloaded once, however many watch it.
   */
  watch(hash: string, size: number, listener: (image: GlyphImage) => void): () => void;
  /** The record, with the original bytes if they are in memory. Synchronous, because a copy event cannot wait. */
  peek(hash: string): Glyph | undefined;
  /** Fetches the original bytes if need be, and keeps them for `peek`. Resolves to nothing if they are not to be had. */
  load(hash: string): Promise<Uint8Array | undefined>;
}
