import { type ChildProcess, fork } from 'node:child_process';
import { ApiError, mebibytes } from '../errors.ts';
import { type FromWorker, type Outcome, outcomeOf, type ToWorker, unwrap } from './messages.ts';

export interface WorkerLimits {
  /** For one task, from when it starts to run. */
  readonly timeoutMs: number;
  /** The resident size of one worker. */
  readonly memoryBytes: number;
}

type Host = Record<string, (...args: readonly unknown[]) => unknown>;

/** Node runs only the built files, also when a test runner has loaded this one from its source. */
export const builtModule = (path: string): URL => new URL(`../../dist/${path}`, import.meta.url);

/** Workers parse what strangers send, so they get only what Node, the locale and the image library need. */
const PASSED_ON =
  /^(PATH|TZ|LANG|LANGUAGE|LC_[A-Z]+|TMPDIR|TEMP|TMP|SystemRoot|WINDIR|(DY)?LD_LIBRARY_PATH|LD_PRELOAD|MALLOC_ARENA_MAX|NODE_(ENV|PATH|ICU_DATA|V8_COVERAGE)|ELECTRON_RUN_AS_NODE|UV_THREADPOOL_SIZE|VIPS_CONCURRENCY)$/i;

/** Of NODE_OPTIONS, only the loaders through which Yarn's Plug'n'Play finds packages. */
const PACKAGE_LOADERS = /--(?:require|experimental-loader)[ =](?:"[^"]*\.pnp\.[^"]*"|\S*\.pnp\.\S*)/g;

const workerEnvironment = (env: NodeJS.ProcessEnv): NodeJS.ProcessEnv => ({
  ...Object.fromEntries(Object.entries(env).filter(([name]) => PASSED_ON.test(name))),
  NODE_OPTIONS: env.NODE_OPTIONS?.match(PACKAGE_LOADERS)?.join(' '),
});

/**
 * One child process that runs one task at a time. A thread would be lighter, but a thread's memory cap leaves out
 * native memory, and one large allocation past it, or a crash in a decoder, ends the whole server.
 */
export class WorkerProcess {
  readonly exited: Promise<void>;
  readonly #child: ChildProcess;
  readonly #limits: WorkerLimits;
  #running: { host: Host; resolve(outcome: Outcome): void; reject(error: Error): void } | undefined;
  #usable = true;

  constructor(tasksUrl: URL, limits: WorkerLimits) {
    this.#limits = limits;
    this.#child = fork(builtModule('workers/worker-main.js'), [tasksUrl.href, String(limits.memoryBytes)], {
      // Below the cap, so that V8 collects garbage before the watchdog counts it.
      execArgv: [`--max-old-space-size=${Math.ceil((limits.memoryBytes * 0.75) / 2 ** 20)}`],
      env: workerEnvironment(process.env),
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    this.#child.on('message', (message: FromWorker) => void this.#receive(message));
    this.exited = new Promise((resolve) => {
      const end = (reason: Error): void => {
        this.stop(reason);
        resolve();
      };
      this.#child.on('error', end).on('exit', (code, signal) => end(this.#causeOfExit(code, signal)));
    });
    this.#child.unref();
    this.#child.channel?.unref();
  }

  get usable(): boolean {
    return this.#usable;
  }

  async run(task: string, input: unknown, host: unknown): Promise<unknown> {
    const { timeoutMs } = this.#limits;
    const timer = setTimeout(() => {
      this.stop(new ApiError('time-limit', `The work took longer than the limit of ${timeoutMs / 1000} s.`));
    }, timeoutMs);
    try {
      return unwrap(
        await new Promise<Outcome>((resolve, reject) => {
          this.#running = { host: host as Host, resolve, reject };
          this.#send({ type: 'run', task, input });
        }),
      );
    } finally {
      clearTimeout(timer);
      this.#running = undefined;
    }
  }

  /** Ends the process. A task that is running fails with `reason`. */
  stop(reason?: Error): void {
    this.#usable = false;
    if (reason) this.#running?.reject(reason);
    // An idle worker does not keep Node running, but whoever waits for `exited` must see it.
    this.#child.ref();
    this.#child.kill('SIGKILL');
  }

  #send(message: ToWorker): void {
    // A write fails only when the process has gone, which its exit reports with the cause.
    this.#child.send(message, () => {});
  }

  async #receive(message: FromWorker): Promise<void> {
    const running = this.#running;
    if (!running) return;
    if (message.type === 'call') {
      const outcome = await outcomeOf(() => running.host[message.method]!(...message.args));
      return this.#send({ type: 'answer', id: message.id, outcome });
    }
    running.resolve(message.outcome);
    // Memory that one task left behind must not count against the next.
    if (message.residentBytes > this.#limits.memoryBytes / 2) this.stop();
  }

  #causeOfExit(code: number | null, signal: NodeJS.Signals | null): Error {
    // The watchdog kills; V8 aborts or traps when its heap is full.
    return signal === 'SIGKILL' || signal === 'SIGABRT' || signal === 'SIGTRAP'
      ? new ApiError(
          'memory-limit',
          `The work needs more memory than the limit of ${mebibytes(this.#limits.memoryBytes)}.`,
        )
      : new Error(`A worker process ended unexpectedly (${signal ?? `exit code ${code}`}).`);
  }
}
