import { expect, onTestFinished, test, vi } from 'vitest';
import { ApiError } from '../../src/errors.ts';
import { WorkerPool } from '../../src/workers/pool.ts';

function createPool(options = {}) {
  const pool = new WorkerPool(new URL('./fixtures/tasks.js', import.meta.url), {
    size: 1,
    timeoutMs: 60_000,
    memoryBytes: 256 * 2 ** 20,
    ...options,
  });
  onTestFinished(() => pool.close());
  return pool;
}

function isRunning(pid) {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

test('carries bytes, calls back and typed errors, all in one reused process', async () => {
  const pool = createPool();
  const pid = await pool.run('pid');
  expect(await pool.run('reverse', Uint8Array.of(1, 2, 3))).toEqual(Uint8Array.of(3, 2, 1));
  expect(await pool.run('ask', 20, { answer: async (n) => n + 1 })).toBe(21);
  await expect(pool.run('ask', 0, { answer: () => Promise.reject(new Error('Disk gone')) })).rejects.toThrow(
    'Disk gone',
  );
  const refusal = await pool.run('refuse').catch((error) => error);
  expect(refusal).toBeInstanceOf(ApiError);
  expect(refusal).toMatchObject({ code: 'blob-quota', status: 413, message: 'No room.' });
  expect(await pool.run('pid')).toBe(pid);
});

test('stops a task that runs too long', async () => {
  await expect(createPool({ timeoutMs: 200 }).run('spin')).rejects.toMatchObject({ code: 'time-limit' });
});

test.each([
  ['fillHeap', 'more memory than the limit of 256 MiB'],
  ['fillBuffers', 'more memory than the limit of 256 MiB'],
  ['crash', 'exit code 3'],
])('%s fails alone, and the task behind it runs', async (task, cause) => {
  const pool = createPool();
  const [failed, next] = await Promise.allSettled([pool.run(task), pool.run('reverse', [1, 2])]);
  expect(failed.reason.message).toContain(cause);
  expect(next.value).toEqual([2, 1]);
});

test('refuses work when the queue is full, and fails what is left on closing', async () => {
  const pool = createPool({ queueLength: 1 });
  const pid = await pool.run('pid');
  const left = Promise.allSettled([pool.run('spin'), pool.run('pid')]);
  await expect(pool.run('pid')).rejects.toMatchObject({ code: 'busy' });
  await pool.close();
  expect((await left).map(({ reason }) => reason.code)).toEqual(['unavailable', 'unavailable']);
  expect(isRunning(pid)).toBe(false);
});

test('lets an idle worker go, and starts another when needed', async () => {
  const pool = createPool({ idleMs: 1 });
  const pid = await pool.run('pid');
  await expect.poll(() => isRunning(pid)).toBe(false);
  expect(await pool.run('pid')).not.toBe(pid);
});

test.each(['GLYPHSYNC_SECRET', 'PGPASSWORD', 'DATABASE_URL', 'AN_APPS_OWN_KEY'])(
  'keeps %s from workers',
  async (name) => {
    vi.stubEnv(name, 'not for workers');
    onTestFinished(() => vi.unstubAllEnvs());
    const pool = createPool();
    expect([await pool.run('setting', name), await pool.run('setting', 'PATH')]).toEqual([undefined, process.env.PATH]);
  },
);
