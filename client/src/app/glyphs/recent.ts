// The glyphs last inserted on this device, with their bytes, so that they can go into any document, offline too.
import type { GlyphRecord } from '@glyphsync/protocol/text';
import * as idb from 'lib0/indexeddb';

const KEPT = 16;

export interface RecentGlyph {
  readonly hash: string;
  readonly record: GlyphRecord;
  readonly bytes: Uint8Array;
  /** An image that this browser can show, which the original may not be. */
  readonly preview: Blob;
  readonly usedAt: number;
}

async function withStore<Result>(use: (store: IDBObjectStore) => Promise<Result>): Promise<Result> {
  const database = await idb.openDB('glyphsync-recent-glyphs-v1', (made) => made.createObjectStore('glyphs'));
  try {
    return await use(database.transaction('glyphs', 'readwrite').objectStore('glyphs'));
  } finally {
    database.close();
  }
}

const newestFirst = async (store: IDBObjectStore): Promise<RecentGlyph[]> =>
  ((await idb.getAll(store)) as RecentGlyph[]).sort((a, b) => b.usedAt - a.usedAt);

/** None where storage is blocked: they are only a convenience. */
export const recentGlyphs = (): Promise<RecentGlyph[]> => withStore(newestFirst).catch(() => []);

export function keepRecent(glyph: RecentGlyph): Promise<void> {
  return withStore(async (store) => {
    store.put(glyph, glyph.hash);
    for (const { hash } of (await newestFirst(store)).slice(KEPT)) store.delete(hash);
  });
}
