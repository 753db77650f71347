// Takes the place of `background/run.ts` in the page, so that a large file or a photo does not freeze the tab.
import type { Run } from '../../background/tasks.ts';
import type { Answer, Request } from './worker.ts';

/** WebAssembly never gives memory back, and a photo takes hundreds of megabytes. So an idle worker is ended. */
const IDLE_MS = 5000;

const waiting = new Map<number, (answer: Answer) => void>();
let worker: Worker | undefined;
let idleTimer: ReturnType<typeof setTimeout> | undefined;
let nextId = 0;

function stop(): void {
  worker?.terminate();
  worker = undefined;
  for (const [id, settle] of waiting) settle({ id, failure: 'This browser could not finish reading the file.' });
}

function start(): Worker {
  const started = new Worker(new URL('./worker.ts', import.meta.url), { type: 'module' });
  started.addEventListener('message', ({ data }: MessageEvent<Answer>) => waiting.get(data.id)?.(data));
  for (const fault of ['error', 'messageerror']) started.addEventListener(fault, stop);
  return started;
}

export const run = (async (name, ...input) => {
  const request: Request = { id: nextId++, name, input };
  clearTimeout(idleTimer);
  (worker ??= start()).postMessage(request);
  const answer = await new Promise<Answer>((resolve) => waiting.set(request.id, resolve));
  waiting.delete(request.id);
  clearTimeout(idleTimer);
  if (waiting.size === 0) idleTimer = setTimeout(stop, IDLE_MS);
  if ('failure' in answer) throw new Error(answer.failure);
  return answer.result;
}) as Run;
