import { availableParallelism } from 'node:os';
import { LRUCache } from 'lru-cache';
import { ApiError } from '../errors.ts';
import { type WorkerLimits, WorkerProcess } from './worker-process.ts';

export { builtModule } from './worker-process.ts';

export interface PoolOptions extends WorkerLimits {
  /** The most workers at once. */
  readonly size: number;
  /** The most tasks that may wait for a worker. */
  readonly queueLength?: number;
  /** How long an unused worker stays. */
  readonly idleMs?: number;
}

/** What a module of tasks exports as `tasks`. `host` holds the caller's async functions, for the task to call back. */
type Tasks = Record<string, (input: never, host: never) => unknown>;

/** At least two, so that one long task holds nobody up. */
export const USUAL_POOL_SIZE = Math.max(2, Math.min(4, availableParallelism() - 1));

const closing = (): ApiError => new ApiError('unavailable', 'The server is shutting down.');

/** Runs heavy work away from the event loop, under a time and a memory cap. An idle pool holds no process. */
export class WorkerPool<T extends Tasks> {
  readonly #tasksUrl: URL;
  readonly #options: Required<PoolOptions>;
  readonly #workers = new Set<WorkerProcess>();
  readonly #idle: { worker: WorkerProcess; timer: NodeJS.Timeout }[] = [];
  readonly #waiting: (() => void)[] = [];
  readonly #lastWorkers = new LRUCache<string, WorkerProcess>({ max: 1000 });
  #busy = 0;
  #closed = false;

  constructor(tasksUrl: URL, options: PoolOptions) {
    this.#tasksUrl = tasksUrl;
    this.#options = { queueLength: 1000, idleMs: 30_000, ...options };
  }

  /** Input and result must survive structured cloning. Work on one `subject` goes to the same worker if that is free. */
  async run<Name extends keyof T & string>(
    task: Name,
    input: Parameters<T[Name]>[0],
    host?: Parameters<T[Name]>[1],
    subject?: string,
  ): Promise<Awaited<ReturnType<T[Name]>>> {
    await this.#takeTurn();
    let worker: WorkerProcess | undefined;
    try {
      if (this.#closed) throw closing();
      worker = this.#takeWorker(subject);
      return (await worker.run(task, input, host)) as Awaited<ReturnType<T[Name]>>;
    } finally {
      if (worker?.usable) this.#rest(worker);
      const next = this.#waiting.shift();
      if (next) next();
      else this.#busy--;
    }
  }

  /** Fails the tasks that are running or waiting, and resolves when every process has gone. */
  async close(): Promise<void> {
    this.#closed = true;
    for (const { timer } of this.#idle.splice(0)) clearTimeout(timer);
    for (const worker of this.#workers) worker.stop(closing());
    await Promise.all([...this.#workers].map((worker) => worker.exited));
  }

  async #takeTurn(): Promise<void> {
    if (this.#busy < this.#options.size) {
      this.#busy++;
      return;
    }
    if (this.#waiting.length >= this.#options.queueLength) {
      throw new ApiError('busy', 'Too much work is waiting. Try again shortly.');
    }
    await new Promise<void>((resolve) => this.#waiting.push(resolve));
  }

  #takeWorker(subject: string | undefined): WorkerProcess {
    if (subject === undefined) return this.#anyWorker();
    const at = this.#idle.findIndex(({ worker }) => worker === this.#lastWorkers.get(subject));
    if (at >= 0) this.#idle.push(...this.#idle.splice(at, 1));
    const worker = this.#anyWorker();
    this.#lastWorkers.set(subject, worker);
    return worker;
  }

  #anyWorker(): WorkerProcess {
    // The most recently used first, so that the others can time out.
    for (let rested = this.#idle.pop(); rested; rested = this.#idle.pop()) {
      clearTimeout(rested.timer);
      if (rested.worker.usable) return rested.worker;
    }
    const worker = new WorkerProcess(this.#tasksUrl, this.#options);
    this.#workers.add(worker);
    void worker.exited.then(() => this.#workers.delete(worker));
    return worker;
  }

  #rest(worker: WorkerProcess): void {
    this.#idle.push({ worker, timer: setTimeout(() => worker.stop(), this.#options.idleMs).unref() });
  }
}
