// Runs on a thread of its own inside each worker, so that it acts while a task holds the main thread. V8's heap limit
// does not count buffers, WebAssembly or native decoders; the resident size counts them all.
import { workerData } from 'node:worker_threads';

const { memoryBytes, parent } = workerData as { memoryBytes: number; parent: number };

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

setInterval(() => {
  if (process.memoryUsage.rss() > memoryBytes || !isRunning(parent)) process.kill(process.pid, 'SIGKILL');
}, 50);
