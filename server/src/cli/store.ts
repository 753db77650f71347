import type { Store, StoreLocation } from '../storage/index.ts';

/** Opens a store beside any server that is running on it. */
export async function withStore<Result>(
  location: StoreLocation,
  work: (store: Store) => Promise<Result>,
  { create = false } = {},
): Promise<Result> {
  const { openStore } = await import('../storage/index.ts');
  const store = await openStore(location, { shared: true, create });
  try {
    return await work(store);
  } finally {
    await store.close();
  }
}
