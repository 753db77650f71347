import type { BlobStore } from '../storage/index.ts';

/** A put is stamped before it commits, and by another machine's clock, so each poll looks back this far. */
const OVERLAP_MS = 10_000;

interface Audience {
  readonly name: string;
  readonly members: { announceBlob(hash: string): void };
}

/** Tells rooms that a blob has arrived, also when the news of it was lost. */
export class BlobNotices {
  readonly #blobs: BlobStore;
  /** When each recent blob was last announced or found, by hash and document. */
  readonly #announced = new Map<string, number>();
  #polledAt = Date.now();

  constructor(blobs: BlobStore) {
    this.#blobs = blobs;
  }

  heard({ name, members }: Audience, hash: string): void {
    this.#announced.set(hash + name, Date.now());
    members.announceBlob(hash);
  }

  /** Announces what other processes have put into these rooms since the last poll. */
  async poll(rooms: ReadonlyMap<string, Audience>): Promise<void> {
    const now = Date.now();
    const since = this.#polledAt - OVERLAP_MS;
    for (const { document, hash } of rooms.size > 0 ? await this.#blobs.recent([...rooms.keys()], since) : []) {
      if (!this.#announced.has(hash + document)) rooms.get(document)?.members.announceBlob(hash);
      this.#announced.set(hash + document, now);
    }
    this.#polledAt = now;
    for (const [key, time] of this.#announced) if (time < since) this.#announced.delete(key);
  }
}
