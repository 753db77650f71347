import type { Logger } from 'pino';
import type { Append, Store } from '../storage/index.ts';
import type { Metrics } from '../metrics.ts';

const MAX_GATHER_MS = 11;
/** Each tick writes to every member of a room. In a crowd that takes so long that ticks must be further apart. */
const CROWD_GATHER_MS_PER_RECIPIENT = 0.05;
const MAX_CROWD_GATHER_MS = 25;
const GATHER_MS_PER_UPDATE = 2;
const GATHER_MS_PER_RECIPIENT = 0.5;
/** Edits in different rooms share only the transaction, which is worth less of a wait. */
const GATHER_MS_ACROSS_ROOMS = 6;
/** Rooms beyond this much wait for the next commit. */
const MAX_COMMIT_BYTES = 32 * 1024 * 1024;

export interface Contribution {
  readonly append: Append;
  /** How many updates were merged into it, and how many sockets will be sent it. */
  readonly updates: number;
  readonly recipients: number;
}

interface Request {
  readonly prepare: () => Contribution | undefined;
  readonly resolve: (seq: number | undefined) => void;
  readonly reject: (error: unknown) => void;
}

/** Group commit: all rooms share one transaction per tick, and one tick runs at a time. */
export class Committer {
  /** Why the store is not working, until it works again. */
  failure: Error | undefined;

  readonly #store: Store;
  readonly #metrics: Metrics;
  readonly #logger: Logger;
  #requests: Request[] = [];
  #running = false;
  #notBefore = 0;
  #last = { name: '', at: -Infinity };

  constructor(store: Store, metrics: Metrics, logger: Logger) {
    this.#store = store;
    this.#metrics = metrics;
    this.#logger = logger;
  }

  /**
   * Calls `prepare` at the next tick, so that it can take in all that arrives until then, and commits what it returns.
   * Resolves to the row's number, or to nothing if there was no row or its conditions failed.
   */
  commit(prepare: Request['prepare']): Promise<number | undefined> {
    return new Promise((resolve, reject) => {
      this.#requests.push({ prepare, resolve, reject });
      this.#schedule();
    });
  }

  storeFailed(error: unknown): void {
    if (!this.failure) this.#logger.error({ err: error }, 'The store is failing. Nothing is saved until it recovers.');
    this.failure = error as Error;
  }

  storeWorks(): void {
    if (this.failure) this.#logger.info('The store has recovered.');
    this.failure = undefined;
  }

  #schedule(): void {
    if (this.#running || this.#requests.length === 0) return;
    this.#running = true;
    const tick = (): void => {
      void this.#tick().then(() => {
        this.#running = false;
        this.#schedule();
      });
    };
    const wait = this.#notBefore - performance.now();
    if (wait >= 1) setTimeout(tick, wait);
    else setImmediate(tick);
  }

  async #tick(): Promise<void> {
    const startedAt = performance.now();
    const waiting = this.#requests;
    this.#requests = [];
    const requests: Request[] = [];
    const appends: Append[] = [];
    let [updates, recipients, bytes] = [0, 0, 0];
    for (const request of waiting) {
      if (bytes > MAX_COMMIT_BYTES) {
        this.#requests.push(request);
        continue;
      }
      try {
        const contribution = request.prepare();
        if (!contribution) {
          request.resolve(undefined);
          continue;
        }
        requests.push(request);
        appends.push(contribution.append);
        updates += contribution.updates;
        recipients = Math.max(recipients, contribution.recipients);
        bytes += contribution.append.update.length;
      } catch (error) {
        request.reject(error);
      }
    }
    if (appends.length === 0) return;

    const { name } = appends[0]!;
    const isOneRoom = appends.length === 1 && (name === this.#last.name || startedAt - this.#last.at > MAX_GATHER_MS);
    this.#last = { name, at: startedAt };
    // Gathering pays in proportion to the work it can fold together. One edit between two people never waits.
    const gather =
      (updates - appends.length) * GATHER_MS_PER_UPDATE +
      (recipients - 1) * GATHER_MS_PER_RECIPIENT +
      (isOneRoom ? 0 : GATHER_MS_ACROSS_ROOMS);
    const crowdGather = Math.min(recipients * CROWD_GATHER_MS_PER_RECIPIENT, MAX_CROWD_GATHER_MS);
    this.#notBefore = startedAt + Math.max(Math.min(gather, MAX_GATHER_MS), crowdGather);
    try {
      const sentAt = performance.now();
      const numbers = await this.#store.documents.append(appends);
      this.#metrics.commitSeconds.observe((performance.now() - sentAt) / 1000);
      this.#metrics.updates.inc(updates);
      requests.forEach((request, index) => request.resolve(numbers[index]));
    } catch (error) {
      this.storeFailed(error);
      for (const request of requests) request.reject(error);
    }
  }
}
