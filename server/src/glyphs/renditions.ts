import { LRUCache } from 'lru-cache';

export interface Rendition {
  readonly contentType: string;
  readonly bytes: Uint8Array;
}

/** A requested size is rounded up to one of these, so that one image cannot be made to fill the cache. */
export const RENDITION_SIZES = [32, 64, 128, 160, 256, 320, 512, 1024, 2048, 4096] as const;

export const renditionSize = (wanted: number): number => RENDITION_SIZES.find((size) => size >= wanted) ?? 4096;

const CACHE_BYTES = 128 * 2 ** 20;

/** Renditions are derived, so they live in memory only. Reading one says nothing of who may see it. */
export class RenditionCache {
  readonly #made = new LRUCache<string, Rendition>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ bytes }) => bytes.length,
  });
  readonly #making = new Map<string, Promise<Rendition>>();

  get(key: string): Rendition | undefined {
    return this.#made.get(key);
  }

  set(key: string, { contentType, bytes }: Rendition): void {
    // Bytes from a worker are a view of a larger message, which they would keep alive.
    this.#made.set(key, { contentType, bytes: new Uint8Array(bytes) });
  }

  /** Everyone who asks while it is being made shares the work. */
  async obtain(key: string, make: () => Promise<Rendition>): Promise<Rendition> {
    const known = this.get(key) ?? this.#making.get(key);
    if (known) return known;
    const making = make();
    this.#making.set(key, making);
    try {
      this.set(key, await making);
      return await making;
    } finally {
      this.#making.delete(key);
    }
  }
}
