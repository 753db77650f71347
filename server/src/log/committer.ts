import type { Logger } from 'pino';
import { type Append, DocumentLocked, type Store } from '../storage/index.ts';
import type { Metrics } from '../metrics.ts';

const MAX_GATHER_MS = 11;
/** Each tick writes to every member of a room. In a crowd that takes so long that ticks must be further apart. */
const CROWD_GATHER_MS_PER_RECIPIENT = 0.05;
const MAX_CROWD_GATHER_MS = 25;
const GATHER_MS_PER_UPDATE = 2;
const GATHER_MS_PER_RECIPIENT = 0.5;
/** Edits in different rooms share only the transaction, which is worth less of a wait. */
const GATHER_MS_ACROSS_ROOMS = 8;
/** Rooms beyond this much, or this much time spent merging, wait for the next commit. */
const MAX_COMMIT_BYTES = 4 * 1024 * 1024;
const MAX_MERGING_MS = 20;
/** A larger row is committed by itself, so that in PostgreSQL nobody waits for it to be written. */
const MAX_SHARED_ROW_BYTES = 512 * 1024;
/** A store that takes longer to answer counts as failing. */
const MAX_SILENCE_MS = 3000;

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
  readonly #store: Store;
  readonly #metrics: Metrics;
  readonly #logger: Logger;
  #failure: Error | undefined;
  /** When each question that the store has yet to answer was put. */
  readonly #askedAt = { commit: Infinity, poll: Infinity };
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

  /** Why the store is not working, until it works again. */
  get failure(): Error | undefined {
    const isSilent = performance.now() - Math.min(this.#askedAt.commit, this.#askedAt.poll) > MAX_SILENCE_MS;
    return isSilent ? Object.assign(new Error('The store does not answer.'), { code: 'no answer' }) : this.#failure;
  }

  /** Notices if the answer takes too long. */
  async watch<Result>(question: 'commit' | 'poll', answer: Promise<Result>): Promise<Result> {
    this.#askedAt[question] = performance.now();
    try {
      return await answer;
    } finally {
      this.#askedAt[question] = Infinity;
    }
  }

  storeFailed(error: unknown): void {
    if (error instanceof DocumentLocked) return this.#logger.warn({ err: error }, 'A document is locked.');
    if (!this.#failure) this.#logger.error({ err: error }, 'The store is failing. Nothing is saved until it recovers.');
    this.#failure = error as Error;
  }

  storeWorks(): void {
    if (this.#failure) this.#logger.info('The store has recovered.');
    this.#failure = undefined;
  }

  #commitAlone(append: Append, { resolve, reject }: Request): void {
    this.#store.documents.append([{ ...append, alone: true }]).then(
      ([seq]) => resolve(seq as number | undefined),
      (error: unknown) => {
        this.storeFailed(error);
        reject(error);
      },
    );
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
    let updates = 0;
    let recipients = 0;
    let bytes = 0;
    for (const request of waiting) {
      if (bytes > MAX_COMMIT_BYTES || (request !== waiting[0] && performance.now() - startedAt > MAX_MERGING_MS)) {
        this.#requests.push(request);
        continue;
      }
      try {
        const contribution = request.prepare();
        if (!contribution) {
          request.resolve(undefined);
          continue;
        }
        bytes += contribution.append.update.length;
        if (contribution.append.update.length > MAX_SHARED_ROW_BYTES) {
          this.#metrics.updates.inc(contribution.updates);
          this.#commitAlone(contribution.append, request);
          continue;
        }
        requests.push(request);
        appends.push(contribution.append);
        updates += contribution.updates;
        recipients = Math.max(recipients, contribution.recipients);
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
      const numbers = await this.watch('commit', this.#store.documents.append(appends));
      this.#metrics.commitSeconds.observe((performance.now() - sentAt) / 1000);
      this.#metrics.updates.inc(updates);
      requests.forEach((request, index) => {
        const seq = numbers[index];
        if (seq === 'locked') this.#commitAlone(appends[index]!, request);
        else request.resolve(seq);
      });
    } catch (error) {
      this.storeFailed(error);
      for (const request of requests) request.reject(error);
    }
  }
}
