import { setTimeout as delay } from 'node:timers/promises';

/** Another transaction would not let go of a document. The store as a whole still works. */
export class DocumentLocked extends Error {}

/** Runs `attempt` until it meets no lock. Waiting here, and not in the database, holds no thread and no connection. */
export async function outwaitLocks<Result>(
  {
    isLocked,
    patienceMs,
    longestPauseMs,
  }: { isLocked: (error: unknown) => boolean; patienceMs: number; longestPauseMs: number },
  attempt: () => Promise<Result>,
): Promise<Result> {
  const deadline = performance.now() + patienceMs;
  for (let pause = 1; ; pause = Math.min(pause * 2, longestPauseMs)) {
    try {
      return await attempt();
    } catch (error) {
      if (!isLocked(error) || performance.now() > deadline) throw error;
    }
    await delay(pause * (0.5 + Math.random()));
  }
}
