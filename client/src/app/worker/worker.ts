import type { Tasks } from '../../background/tasks.ts';

export interface Request {
  readonly id: number;
  readonly name: keyof Tasks;
  readonly input: readonly unknown[];
}

export type Answer = { readonly id: number } & ({ readonly result: unknown } | { readonly failure: string });

async function answer({ id, name, input }: Request): Promise<Answer> {
  try {
    // Not a static import: WebKit runs a worker's own file a second time if a chunk that it loads imports from it.
    const { tasks } = await import('../../background/tasks.ts');
    return { id, result: await Reflect.apply(tasks[name], undefined, input) };
  } catch (error) {
    return { id, failure: error instanceof Error ? error.message : String(error) };
  }
}

addEventListener('message', ({ data }: MessageEvent<Request>) => void answer(data).then((done) => postMessage(done)));
