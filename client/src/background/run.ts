// A library cannot know how an app's bundler treats workers, so here the tasks run in place. The page's build swaps
// this file for `app/worker/run.ts`.
import type { Run } from './tasks.ts';

export const run = (async (name, ...input) =>
  Reflect.apply((await import('./tasks.ts')).tasks[name], undefined, input) as unknown) as Run;
