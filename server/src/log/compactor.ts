import { setImmediate as yieldToSockets, setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { packSnapshotAsync, type Snapshot, type Store } from '../storage/index.ts';
import { builtModule, WorkerPool } from '../workers/pool.ts';
import type { tasks } from './compaction-tasks.ts';
import type { Metrics } from '../metrics.ts';
import { WorkingCopy } from './working-copy.ts';

/** A larger document would hold up every room while it is encoded, or decoded first if there is no copy. */
const MAX_INLINE_BYTES = { encode: 1024 * 1024, decode: 128 * 1024 };
/**
 * In PostgreSQL a compaction holds its document's row, and a commit that needs the row waits. Busy rooms that fill their
 * logs together are therefore compacted this far apart, or one commit would wait for them all in turn.
 */
const BUSY_SPACING_MS = 100;
const MAX_BUSY_DELAY_MS = 2000;
const WORKER_LIMITS = { size: 1, timeoutMs: 120_000, memoryBytes: 4 * 1024 ** 3 };

export interface Compactable {
  readonly name: string;
  readonly seq: number;
  readonly byteLength: number;
  /** Holds every row up to `seq`, and nothing uncommitted. */
  readonly copy: WorkingCopy | undefined;
  /** Whether it is being edited now. */
  readonly isBusy: boolean;
}

/** Merges logs into snapshots. Rooms do not wait for it. */
export class Compactor {
  readonly #store: Store;
  readonly #metrics: Metrics;
  readonly #logger: Logger;
  readonly #running = new Map<string, Promise<void>>();
  readonly #workers = new WorkerPool<typeof tasks>(builtModule('log/compaction-tasks.js'), WORKER_LIMITS);
  #lastWrite: Promise<unknown> = Promise.resolve();

  constructor(store: Store, metrics: Metrics, logger: Logger) {
    this.#store = store;
    this.#metrics = metrics;
    this.#logger = logger;
  }

  /** False if the document is being compacted already. The copy is read before this returns. */
  start(document: Compactable): boolean {
    const { name } = document;
    if (this.#running.has(name)) return false;
    const done = this.#compact(document)
      .catch((error) => this.#logger.warn({ err: error, document: name }, 'Compaction failed. The log is kept.'))
      .finally(() => this.#running.delete(name));
    this.#running.set(name, done);
    return true;
  }

  async settled(name: string): Promise<void> {
    await this.#running.get(name);
  }

  async close(): Promise<void> {
    await Promise.all(this.#running.values());
    await this.#workers.close();
  }

  async #compact({ name, seq, byteLength, copy, isBusy }: Compactable): Promise<void> {
    const delay = isBusy ? Math.min(this.#running.size * BUSY_SPACING_MS, MAX_BUSY_DELAY_MS) : 0;
    const inline = byteLength <= (copy ? MAX_INLINE_BYTES.encode : MAX_INLINE_BYTES.decode);
    let snapshot: Snapshot;
    if (inline && copy) {
      snapshot = await packSnapshotAsync(copy.encode());
    } else {
      const stored = await this.#store.documents.load(name);
      if (!stored?.updates.length) return;
      seq = stored.seq;
      snapshot = await (inline
        ? packSnapshotAsync(new WorkingCopy(stored).encode())
        : this.#workers.run('compact', stored));
    }
    if (delay > 0) await sleep(delay);
    // One at a time, so that edits are committed in between when many rooms go quiet together.
    const written = this.#lastWrite.then(yieldToSockets).then(() => this.#store.documents.compact(name, seq, snapshot));
    this.#lastWrite = written.catch(() => undefined);
    if (await written) this.#metrics.compactions.inc();
  }
}
