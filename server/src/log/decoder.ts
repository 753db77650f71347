import { randomUUID } from 'node:crypto';
import { getHeapStatistics } from 'node:v8';
import { type Limits, Refusal } from '@glyphsync/protocol/wire';
import { LRUCache } from 'lru-cache';
import { ApiError } from '../errors.ts';
import { type DocumentStore, type Head, type StoredDocument, type StoredState, totalLength } from '../storage/index.ts';
import { builtModule, USUAL_POOL_SIZE, WorkerPool } from '../workers/pool.ts';
import { inSlice, letOthersCommit } from '../workers/slices.ts';
import { Outline } from './outline.ts';
import { decodedSize, outlineOf, tasks } from './tasks.ts';
import { type Merged, WorkingCopy } from './working-copy.ts';

/** The most that this thread decodes, steps through, or has Yjs rewrite at once: each some tens of milliseconds. */
export const INLINE = { weight: 20_000, bytes: 1024 * 1024, rewrittenBytes: 256 * 1024 };
export const WORKER_TIMEOUT_MS = 120_000;
/** A copy that has missed this many rows is no longer worth catching up. */
const MAX_MISSED_ROWS = 1000;
const NOTHING: StoredState = { updates: [] };

export const bytesOf = ({ snapshot, updates }: StoredState = NOTHING): StoredState => ({ snapshot, updates });
const sizeOf = (stored: StoredDocument | undefined): number =>
  stored?.snapshot ? stored.byteLength : totalLength(stored?.updates ?? []);

/** A working copy on this thread. It takes in committed rows only when it is next needed. */
export class LocalCopy {
  readonly #copy: WorkingCopy;
  readonly #missed: Uint8Array[] = [];

  constructor(state: StoredState) {
    this.#copy = new WorkingCopy().applyCommitted(state);
  }

  /** False if the copy should be dropped. */
  follow(updates: readonly Uint8Array[]): boolean {
    if (this.#missed.length + updates.length > MAX_MISSED_ROWS) return false;
    this.#missed.push(...updates);
    return true;
  }

  get current(): WorkingCopy {
    return this.#missed.length > 0 ? this.#copy.applyCommitted({ updates: this.#missed.splice(0) }) : this.#copy;
  }
}

/** A working copy that a worker may still have, with the rows up to `seq`. */
export interface RemoteCopy {
  readonly mark: string;
  readonly seq: number;
}

export interface Sized {
  readonly name: string;
  readonly head: Head;
  readonly weight: number;
  readonly byteLength: number;
}

/** Decodes documents: small ones on this thread, and large ones in workers, both within `decodedBytes`. */
export class Decoder {
  /** By document. The least recently used makes way, and is decoded again when it is needed. */
  readonly copies: LRUCache<string, LocalCopy>;
  readonly #documents: DocumentStore;
  readonly #limit: number;
  readonly #workers: WorkerPool<typeof tasks>;

  constructor(documents: DocumentStore, { decodedBytes }: Limits) {
    this.#documents = documents;
    this.#limit = decodedBytes;
    this.copies = new LRUCache({ maxSize: Math.ceil(Math.min(decodedBytes, getHeapStatistics().heap_size_limit) / 8) });
    const options = { size: USUAL_POOL_SIZE, timeoutMs: WORKER_TIMEOUT_MS, memoryBytes: decodedBytes };
    this.#workers = new WorkerPool(builtModule('log/tasks.js'), options);
  }

  isSmall({ weight, byteLength }: Sized): boolean {
    return (
      weight <= INLINE.weight && byteLength <= INLINE.bytes && decodedSize(weight, byteLength) <= this.copies.maxSize
    );
  }

  /** Counts a copy against the budget at its present size. */
  keep(copy: LocalCopy, { name, weight, byteLength }: Sized): void {
    // The cache takes a new size only with a new entry.
    this.copies.delete(name);
    this.copies.set(name, copy, { size: Math.ceil(decodedSize(weight, byteLength)) });
  }

  /** `stored` is all that follows the encoded outline `base`. A large document's outline is kept for the next time. */
  async outline(stored: StoredDocument | undefined, base: Uint8Array | undefined): Promise<Outline> {
    if (!stored) return new Outline();
    const input = { base, state: bytesOf(stored) };
    if (sizeOf(stored) <= INLINE.bytes) return inSlice(() => outlineOf(input));
    const bytes = await this.#inWorker(this.#workers.run('outline', input));
    // If this fails it is only made again.
    this.#documents.saveOutline(stored.name, stored.generation, { seq: stored.seq, bytes }).catch(() => {});
    return inSlice(() => Outline.decode(bytes));
  }

  lacking(stored: StoredDocument, stateVector: Uint8Array, deletions: Uint8Array): Promise<Uint8Array> {
    const input = { state: bytesOf(stored), stateVector, deletions };
    return sizeOf(stored) + deletions.length <= INLINE.rewrittenBytes * 2
      ? inSlice(() => tasks.lacking(input))
      : this.#inWorker(this.#workers.run('lacking', input));
  }

  /** Merges in a worker. The copy that results holds the batch, so it may be used again only once that is committed. */
  async mergeRemotely(
    { name, head, weight, byteLength }: Sized,
    last: RemoteCopy | undefined,
    updates: readonly Uint8Array[],
    spareBytes: number,
  ): Promise<{ merged: Merged; copy: RemoteCopy }> {
    if (totalLength(updates) > INLINE.bytes) await letOthersCommit();
    const copy = { mark: randomUUID(), seq: 0 };
    const stored = async (hasCopy: boolean): Promise<StoredState> => {
      const document = await this.#documents.load(name, hasCopy ? last?.seq : 0);
      // The commit of another generation's update is refused anyway.
      if (document?.generation !== head.generation) return NOTHING;
      copy.seq = document.seq;
      return bytesOf(document);
    };
    const size = decodedSize(weight, byteLength);
    const input = { name, committedMark: last?.mark, mark: copy.mark, updates, spareBytes, decodedSize: size };
    const merged = await this.#inWorker(this.#workers.run('merge', input, { stored }, name));
    if (merged.update && merged.update.length > INLINE.bytes) await letOthersCommit();
    return { merged, copy };
  }

  close(): Promise<void> {
    return this.#workers.close();
  }

  async #inWorker<Result>(task: Promise<Result>): Promise<Result> {
    try {
      return await task;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (error.code === 'memory-limit') {
        throw new Refusal(
          'document-too-large',
          `Decoding the document needs over ${this.#limit} bytes (decodedBytes).`,
        );
      }
      throw new Refusal(error.code === 'time-limit' ? 'document-too-large' : 'unavailable', error.message);
    }
  }
}
