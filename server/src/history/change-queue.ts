// Work that follows a burst of edits: an automatic version, a webhook. It is kept in the store as one task for each
// document, and every step is a compare-and-swap, so that any node may do it and a restart does not forget it.
import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import type { DocumentInfo, Store, Task } from '../storage/store.ts';
import { KeyedQueue } from '../workers/keyed-queue.ts';

export interface Timing {
  /** The work runs once the document has been left alone this long... */
  readonly quietMs: number;
  /** ...or this long after the first edit, if the editing goes on. */
  readonly longestMs: number;
}

export interface Change {
  readonly name: string;
  /** Absent if the document has been deleted. */
  readonly document: DocumentInfo | undefined;
  readonly authors: readonly string[];
}

export interface ChangeJob extends Timing {
  readonly kind: string;
  /** After this long, the node that took a task is thought dead, and the task runs again. */
  readonly leaseMs: number;
  readonly atOnce: number;
  /** The wait after each failure. When they are used up, the change is given up. */
  readonly retryDelaysMs: readonly number[];
  run(change: Change): Promise<void>;
}

/** A task's data, as JSON. It is stored, so fields may be added but not changed. */
interface Pending {
  readonly since: number;
  readonly authors: readonly string[];
  readonly failures?: number;
  /** The log number that the last run covered. */
  readonly done?: number;
  /** Set while a node runs the task. */
  readonly claim?: string;
  /** Set if there have been edits since the claim, to their authors. */
  readonly later?: readonly string[];
}

type Scheduled = Pending & { readonly dueAt: number };

const MAX_AUTHORS = 100;
const LONGEST_PAUSE_MS = 5000;
/** Recording thousands of busy documents at once would hold up their edits. */
const FLUSH = { documents: 250, pauseMs: 25 };

const union = (...lists: Iterable<string>[]): string[] =>
  [...new Set(lists.flatMap((list) => [...list]))].slice(0, MAX_AUTHORS);

const readTask = ({ data, dueAt }: Task): Scheduled => ({ ...(JSON.parse(data) as Pending), dueAt });
const writeTask = ({ dueAt, ...pending }: Scheduled): Omit<Task, 'document'> => ({
  dueAt,
  data: JSON.stringify(pending),
});

export class ChangeQueue {
  readonly #store: Store;
  readonly #job: ChangeJob;
  readonly #logger: Logger;
  /** Documents recorded since the last tick, each with the authors of any edits that are not recorded yet. */
  readonly #recent = new Map<string, Set<string> | undefined>();
  readonly #writes = new KeyedQueue();
  readonly #running = new Map<string, Promise<void>>();
  readonly #timer: NodeJS.Timeout;
  #polling: Promise<void> | undefined;
  #flushing: Promise<void> | undefined;
  #closed = false;

  constructor(store: Store, logger: Logger, job: ChangeJob) {
    if (!(job.quietMs > 0 && job.longestMs > 0)) throw new RangeError('quietMs and longestMs must be positive.');
    this.#store = store;
    this.#logger = logger;
    this.#job = job;
    this.#timer = setInterval(() => this.#tick(), Math.min(job.quietMs / 4, LONGEST_PAUSE_MS)).unref();
  }

  /** Call after each commit. The first is recorded at once, and the rest together at the next tick. */
  note(name: string, authors: Iterable<string>): void {
    if (!this.#recent.has(name)) return this.#record(name, authors);
    const unrecorded = this.#recent.get(name) ?? new Set();
    for (const author of authors) unrecorded.add(author);
    this.#recent.set(name, unrecorded);
  }

  /** Who has edited since the last run, as far as any node has recorded it. */
  async authors(name: string): Promise<readonly string[]> {
    const stored = await this.#store.tasks.get(this.#job.kind, name);
    const task = stored && readTask(stored);
    return union(task?.authors ?? [], task?.later ?? []);
  }

  /** Who has edited since the last run. They are then forgotten. */
  takeAuthors(name: string): Promise<readonly string[]> {
    const unrecorded = this.#recent.get(name);
    if (unrecorded) this.#record(name, unrecorded);
    return this.#writes.run(name, async () => {
      let taken: readonly string[] = [];
      await this.#update(name, (task) => {
        taken = union(task?.authors ?? [], task?.later ?? []);
        return task && { ...task, authors: [], later: task.later && [] };
      });
      return taken;
    });
  }

  /** Records what is unrecorded, and waits for the work that has begun. */
  async close(): Promise<void> {
    this.#closed = true;
    clearInterval(this.#timer);
    await this.#flushing;
    await this.#flush();
    await this.#polling;
    await Promise.all([this.#writes.drain(), ...this.#running.values()]);
  }

  #tick(): void {
    this.#flushing ??= this.#flush().finally(() => (this.#flushing = undefined));
    this.#poll();
  }

  async #flush(): Promise<void> {
    let recorded = 0;
    for (const [name, unrecorded] of this.#recent) {
      if (!unrecorded) {
        this.#recent.delete(name);
        continue;
      }
      this.#record(name, unrecorded);
      if (++recorded % FLUSH.documents === 0 && !this.#closed) await sleep(FLUSH.pauseMs);
    }
  }

  #record(name: string, edited: Iterable<string>): void {
    const authors = union(edited);
    this.#recent.set(name, undefined);
    const add = (task: Scheduled | undefined): Scheduled => {
      if (!task) return { since: Date.now(), authors, dueAt: Date.now() + this.#job.quietMs };
      return task.claim
        ? { ...task, later: union(task.later ?? [], authors) }
        : { ...task, authors: union(task.authors, authors) };
    };
    this.#writes
      .run(name, () => this.#update(name, add))
      .catch((error: unknown) => {
        this.#logger.warn({ err: error, document: name, job: this.#job.kind }, 'Could not record a change yet');
        this.#recent.set(name, new Set(union(authors, this.#recent.get(name) ?? [])));
      });
  }

  async #update(name: string, change: (task: Scheduled | undefined) => Scheduled | undefined): Promise<void> {
    const { tasks } = this.#store;
    for (;;) {
      const stored = await tasks.get(this.#job.kind, name);
      const changed = change(stored && readTask(stored));
      const next = changed && writeTask(changed);
      if (next?.data === stored?.data || (await tasks.swap(this.#job.kind, name, stored?.data, next))) return;
    }
  }

  #poll(): void {
    if (this.#closed) return;
    this.#polling ??= this.#startDue()
      .catch((error: unknown) => this.#logger.debug({ err: error, job: this.#job.kind }, 'Could not read due work'))
      .finally(() => (this.#polling = undefined));
  }

  async #startDue(): Promise<void> {
    const { kind, atOnce } = this.#job;
    for (const task of await this.#store.tasks.due(kind, Date.now(), atOnce)) {
      const { document } = task;
      if (this.#closed || this.#running.has(document) || this.#running.size >= atOnce) continue;
      const work = this.#attend(task)
        .finally(() => this.#running.delete(document))
        .then(
          () => void setImmediate(() => this.#poll()),
          (error: unknown) => this.#logger.warn({ err: error, document, job: kind }, 'Could not update due work'),
        );
      this.#running.set(document, work);
    }
  }

  async #attend(stored: Task): Promise<void> {
    const { kind, quietMs, longestMs, leaseMs } = this.#job;
    const name = stored.document;
    const task = readTask(stored);
    const swap = (next: Scheduled): Promise<boolean> =>
      this.#store.tasks.swap(kind, name, stored.data, writeTask(next));
    const document = await this.#store.documents.info(name);
    const now = Date.now();
    const quietAt = document ? document.updatedAt + quietMs : now;
    const dueAt = Math.min(quietAt, task.since + longestMs);
    if (dueAt > now) {
      await swap({ ...task, dueAt });
      return;
    }

    const claim = randomUUID();
    const authors = union(task.authors, task.later ?? []);
    if (!(await swap({ ...task, authors, claim, later: undefined, dueAt: now + leaseMs }))) return;
    const finish = (next: (claimed: Scheduled) => Scheduled | undefined): Promise<void> =>
      this.#update(name, (current) => (current?.claim === claim ? next(current) : current));
    // Read again: an edit made just before the claim has found this task waiting, and relies on it.
    const latest = await this.#store.documents.info(name);
    try {
      if (!latest || latest.seq !== task.done) await this.#job.run({ name, document: latest, authors });
    } catch (error) {
      const failures = task.failures ?? 0;
      const delay = this.#job.retryDelaysMs[failures];
      const fields = { err: error, document: name, job: kind };
      if (delay !== undefined) {
        this.#logger.warn(fields, `Work after a change failed, and runs again in ${delay / 1000} s`);
        return finish(({ since, later = [] }) => ({
          since,
          authors: union(authors, later),
          failures: failures + 1,
          dueAt: Date.now() + delay,
        }));
      }
      this.#logger.error(fields, 'Work after a change failed for the last time');
    }
    // While the editing goes on a task stays, so that edits which a node has yet to record are covered if it dies.
    await finish(({ later }) =>
      later || quietAt > now
        ? { since: Date.now(), authors: later ?? [], done: latest?.seq, dueAt: Date.now() + quietMs }
        : undefined,
    );
  }
}
