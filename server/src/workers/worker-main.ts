// The program that a worker process runs: `node worker-main.js TASKS_URL MEMORY_BYTES`.
import { Worker } from 'node:worker_threads';
import { type FromWorker, type Outcome, outcomeOf, type ToWorker, unwrap } from './messages.ts';

type Tasks = Record<string, (input: unknown, host: unknown) => unknown>;

const [tasksUrl, memoryBytes] = process.argv.slice(2) as [string, string];
const answers = new Map<number, (outcome: Outcome) => void>();
let calls = 0;

const send = (message: FromWorker): void => void process.send!(message);

async function callHost(method: string, args: unknown[]): Promise<unknown> {
  const id = calls++;
  send({ type: 'call', id, method, args });
  return unwrap(await new Promise<Outcome>((resolve) => answers.set(id, resolve)));
}

const host = new Proxy(
  {},
  {
    get:
      (_, method: string) =>
      (...args: unknown[]) =>
        callHost(method, args),
  },
);

async function run(task: string, input: unknown): Promise<void> {
  const outcome = await outcomeOf(async () => {
    const { tasks } = (await import(tasksUrl)) as { tasks: Tasks };
    return tasks[task]!(input, host);
  });
  send({ type: 'done', outcome, residentBytes: process.memoryUsage.rss() });
}

process.on('message', (message: ToWorker) => {
  if (message.type === 'run') return void run(message.task, message.input);
  answers.get(message.id)?.(message.outcome);
  answers.delete(message.id);
});
process.on('disconnect', () => process.exit());
// A signal to the whole process group asks the server to drain, and it needs its workers to do so.
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => {});

new Worker(new URL('./watchdog.js', import.meta.url), {
  workerData: { memoryBytes: Number(memoryBytes), parent: process.ppid },
}).unref();
