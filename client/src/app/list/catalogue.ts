import type { LocalStore } from '../../session/index.ts';
import { jsonOf, request } from '../api.ts';

export interface Entry {
  readonly name: string;
  readonly updatedAt: number;
  /** Whether this device holds work that the server lacks. */
  readonly pending?: boolean;
  readonly problem?: { readonly message: string };
}

interface Listing {
  readonly documents: readonly { readonly name: string; readonly updatedAt: string }[];
  readonly next?: string;
}

export async function serverEntries(): Promise<Entry[]> {
  const entries: Entry[] = [];
  let after: string | undefined;
  do {
    const query = new URLSearchParams({ limit: '1000', ...(after && { after }) });
    const listing: Listing = await jsonOf(request(`/docs?${query}`));
    entries.push(...listing.documents.map(({ name, updatedAt }) => ({ name, updatedAt: Date.parse(updatedAt) })));
    after = listing.next;
  } while (after);
  return entries;
}

/** A device whose storage is blocked holds no documents; the open document's page is where that is explained. */
export const deviceEntries = (local: LocalStore): Promise<readonly Entry[]> => local.list().catch(() => []);

/** Newest first. With the server's list at hand, a copy of a document that has left it shows only if it holds work. */
export function mergeEntries(onServer: readonly Entry[] | undefined, onDevice: readonly Entry[]): Entry[] {
  const merged = new Map(onServer?.map((entry) => [entry.name, entry]));
  for (const entry of onDevice) if (!onServer || entry.pending) merged.set(entry.name, entry);
  return [...merged.values()].sort((a, b) => b.updatedAt - a.updatedAt);
}
