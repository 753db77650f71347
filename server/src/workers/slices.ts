import { setImmediate as yieldToSockets, setTimeout as delay } from 'node:timers/promises';

const SLICE_MS = 5;
/** Long enough for an edit that has just arrived to be gathered and committed. */
const COMMIT_MS = 20;

let last: Promise<unknown> = Promise.resolve();
let usedMs = 0;

/**
 * Runs work that is too small for a worker on this thread. Pieces take turns and let sockets in between, because a
 * thousand rooms that each want a few milliseconds at once would otherwise add up to one long pause.
 */
export function inSlice<Result>(work: () => Result): Promise<Result> {
  const result = last.then(async () => {
    if (usedMs >= SLICE_MS) usedMs = await yieldToSockets(0);
    const startedAt = performance.now();
    try {
      return work();
    } finally {
      usedMs += performance.now() - startedAt;
    }
  });
  last = result.then(
    () => undefined,
    () => undefined,
  );
  return result;
}

/** Moving megabytes takes several steps that cannot be split. This goes between two, so that nobody waits for both. */
export const letOthersCommit = (): Promise<void> => delay(COMMIT_MS);
