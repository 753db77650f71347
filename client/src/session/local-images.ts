import { keysUnder, type LocalStore, ORIGINAL, type StoredImage } from './local-store.ts';

export interface SizedImage extends StoredImage {
  /** The size that a rendition was made for, or `ORIGINAL`. */
  readonly size: number;
}

/**
 * One document's images on this device, as a cache: a failure is a miss. Images that exist nowhere else are written by
 * `LocalDocument`, together with the edits that use them.
 */
export class LocalImages {
  readonly #store: LocalStore;
  readonly #name: string;
  #closed = false;

  constructor(store: LocalStore, name: string) {
    this.#store = store;
    this.#name = name;
  }

  original(hash: string): Promise<StoredImage | undefined> {
    return this.#attempt(async () => (await this.#store.open()).get('images', [this.#name, hash, ORIGINAL]));
  }

  largestRendition(hash: string): Promise<SizedImage | undefined> {
    return this.#attempt(async () => {
      const { store } = (await this.#store.open()).transaction('images');
      const cursor = await store.openCursor(keysUnder(this.#name, hash), 'prev');
      return cursor && cursor.key[2] !== ORIGINAL ? { ...cursor.value, size: cursor.key[2] } : undefined;
    });
  }

  async hashesOfOriginals(): Promise<string[]> {
    const keys = await this.#attempt(async () =>
      (await this.#store.open()).getAllKeys('images', keysUnder(this.#name)),
    );
    return (keys ?? []).filter(([, , size]) => size === ORIGINAL).map(([, hash]) => hash);
  }

  async keep(hash: string, { size, ...image }: SizedImage): Promise<void> {
    await this.#attempt(async () => (await this.#store.open()).put('images', image, [this.#name, hash, size]));
  }

  close(): void {
    this.#closed = true;
  }

  async #attempt<T>(work: () => Promise<T>): Promise<T | undefined> {
    return this.#closed ? undefined : work().catch(() => undefined);
  }
}
