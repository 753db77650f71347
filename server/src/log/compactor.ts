import { setImmediate as yieldToSockets, setTimeout as sleep } from 'node:timers/promises';
import type { Limits } from '@glyphsync/protocol/wire';
import type { Logger } from 'pino';
import { packSnapshotAsync, type Snapshot, type Store } from '../storage/index.ts';
import { builtModule, WorkerPool } from '../workers/pool.ts';
import { inSlice } from '../workers/slices.ts';
import { bytesOf, INLINE, type LocalCopy, type Sized, WORKER_TIMEOUT_MS } from './decoder.ts';
import type { tasks } from './tasks.ts';
import type { Metrics } from '../metrics.ts';
import { WorkingCopy } from './working-copy.ts';

/** A document whose weight is not known is decoded on this thread up to this size. */
const MAX_UNWEIGHED_BYTES = 128 * 1024;
/**
 * In PostgreSQL a compaction holds its document's row, and a commit that needs the row waits. Busy rooms that fill their
 * logs together are therefore compacted this far apart, or one commit would wait for them all in turn.
 */
const BUSY_SPACING_MS = 100;
const MAX_BUSY_DELAY_MS = 2000;
/** A large log was just written and checkpointed, and reading it back at once would make one long pause of the three. */
const LARGE_DELAY_MS = 200;
const MAX_TURN_MS = 1000;

const ignore = (): void => undefined;

interface Circumstances {
  readonly isSmall: boolean;
  /** Holds every row up to the head, and nothing uncommitted. */
  readonly copy: LocalCopy | undefined;
  /** Whether it is being edited now. */
  readonly isBusy: boolean;
}

/** Merges logs into snapshots. Rooms do not wait for it. */
export class Compactor {
  readonly #store: Store;
  readonly #metrics: Metrics;
  readonly #logger: Logger;
  readonly #running = new Map<string, Promise<void>>();
  readonly #workers: WorkerPool<typeof tasks>;
  #last: Promise<unknown> = Promise.resolve();

  constructor(store: Store, metrics: Metrics, logger: Logger, { decodedBytes }: Limits) {
    const options = { size: 1, timeoutMs: WORKER_TIMEOUT_MS, memoryBytes: decodedBytes };
    this.#workers = new WorkerPool(builtModule('log/tasks.js'), options);
    this.#store = store;
    this.#metrics = metrics;
    this.#logger = logger;
  }

  /** False if the document is being compacted already. The copy is read before this returns. */
  start(document: Sized, circumstances: Circumstances): boolean {
    const { name } = document;
    if (this.#running.has(name)) return false;
    const done = this.#compact(document, circumstances)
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

  async #compact({ name, head, byteLength, weight }: Sized, { isSmall, copy, isBusy }: Circumstances): Promise<void> {
    const delay = isBusy ? Math.min(this.#running.size * BUSY_SPACING_MS, MAX_BUSY_DELAY_MS) : 0;
    const { documents } = this.#store;
    let { seq, generation } = head;
    let snapshot: Snapshot;
    let outline: Uint8Array | undefined;
    // Rooms that go quiet do so in crowds, and must take turns.
    if (copy && isBusy) {
      snapshot = await packSnapshotAsync(copy.current.encode());
    } else {
      if (byteLength > INLINE.bytes) await sleep(LARGE_DELAY_MS);
      const stored = await this.#inTurn(() => documents.load(name));
      if (!stored?.updates.length) return;
      ({ seq, generation } = stored);
      const inlineBytes = isSmall ? byteLength + MAX_UNWEIGHED_BYTES : weight === Infinity ? MAX_UNWEIGHED_BYTES : 0;
      if (stored.byteLength <= inlineBytes) {
        snapshot = await packSnapshotAsync(await inSlice(() => new WorkingCopy().applyCommitted(stored).encode()));
      } else ({ snapshot, outline } = await this.#workers.run('compact', bytesOf(stored)));
    }
    if (delay > 0) await sleep(delay);
    if (!(await this.#inTurn(() => documents.compact(name, seq, snapshot)))) return;
    if (outline && snapshot.byteLength > INLINE.bytes)
      await documents.saveOutline(name, generation, { seq, bytes: outline });
    this.#metrics.compactions.inc();
  }

  /** One at a time, so that edits are committed in between when many rooms go quiet together. */
  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#last.then(yieldToSockets).then(work);
    // A document that is locked must not keep the others waiting.
    this.#last = Promise.race([result, this.#last.then(() => sleep(MAX_TURN_MS, undefined, { ref: false }))]).then(
      ignore,
      ignore,
    );
    return result;
  }
}
