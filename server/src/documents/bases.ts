// An edited export is compared with the state that it was made from. Compaction would soon have forgotten that, so an
// export by someone who may write keeps it.
import { LRUCache } from 'lru-cache';
import type { Converter } from '../conversion/index.ts';
import type { Base } from '../conversion/plan-edit.ts';
import { ApiError } from '../errors.ts';
import type { Store, StoredDocument } from '../storage/store.ts';
import { revisionIn, revisionOf } from './entity-tags.ts';

/** A state that is exported again is kept again this long after, so that its day starts over. */
const REMEMBERED_MS = 600_000;

export class Bases {
  readonly #store: Store;
  readonly #converter: Converter;
  readonly #kept = new LRUCache<string, Promise<void>>({ max: 1000, ttl: REMEMBERED_MS });

  constructor(store: Store, converter: Converter) {
    this.#store = store;
    this.#converter = converter;
  }

  /** The export does not wait: it is a read, and must work while the store takes no writes. */
  keep(document: StoredDocument): void {
    const { name, generation, seq } = document;
    const key = `${revisionOf(document)} ${name}`;
    if (this.#kept.has(key)) return;
    const keeping = this.#converter
      .snapshot(document)
      .then((state) => this.#store.versions.addBase(name, generation, seq, state));
    // A `PUT` that needs it will say that it is not there.
    this.#kept.set(
      key,
      keeping.catch(() => void this.#kept.delete(key)),
    );
  }

  /** `tag` is the `ETag` of an export, of the present state or of a version. */
  async find(name: string, tag: string, document: StoredDocument | undefined): Promise<Base> {
    const revision = revisionIn(tag);
    const state = document && (await this.#stateAt(revision, document));
    if (state) return { revision, state };
    throw new ApiError(
      'base-not-found',
      `${JSON.stringify(name)} has no export with the ETag ${tag}, or no longer. Export it again.`,
    );
  }

  async #stateAt(revision: string, document: StoredDocument): Promise<Base['state'] | undefined> {
    const { name, snapshot, updates } = document;
    const [generation, seq] = /^(\d{1,15})\.(\d{1,15})$/.exec(revision)?.slice(1).map(Number) ?? [];
    let stored: Uint8Array | undefined;
    if (seq === undefined) stored = (await this.#store.versions.get(name, revision))?.state;
    else if (generation === document.generation && seq <= document.seq) {
      const rows = updates.length - (document.seq - seq);
      if (rows >= (snapshot ? 0 : 1)) return { snapshot, updates: updates.slice(0, rows) };
      await this.#kept.get(`${revision} ${name}`);
      stored = await this.#store.versions.base(name, seq);
    }
    return stored && { snapshot: stored, updates: [] };
  }
}
