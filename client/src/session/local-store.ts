import type { Role } from '@glyphsync/protocol/wire';
import { type DBSchema, type IDBPDatabase, type IDBPTransaction, openDB } from 'idb';
import { uuidv4 } from 'lib0/random';
import { httpBase } from './endpoint.ts';
import { type LastWrites, leftWrites } from './last-writes.ts';
import type { Problem } from './status.ts';

/** The version of the IndexedDB database. A release that meets a higher one leaves it untouched. */
const FORMAT_VERSION = 1;

export interface DocumentRecord {
  readonly name: string;
  /** Random. Tells this copy from one stored under the same name after this one was discarded. */
  readonly copyId: string;
  /** Absent until the server has been heard. */
  readonly generation?: number;
  readonly role?: Role;
  /** The fingerprint of the token that had that role. */
  readonly roleOf?: string;
  readonly loaded: boolean;
  /** The number of the newest row of the log. */
  readonly head: number;
  /** How many updates the log holds. */
  readonly updateCount: number;
  /** Present while the log holds edits that the server has not acknowledged. */
  readonly unsavedSince?: number;
  /** Hashes of images that are yet to be uploaded. */
  readonly outbox: readonly string[];
  readonly updatedAt: number;
  readonly problem?: Problem;
}

export interface StoredImage {
  readonly bytes: Uint8Array;
  readonly contentType: string;
}

export interface StoredVersion {
  readonly time: number;
  /** For how many milliseconds the copy had held unsaved edits. */
  readonly apart: number;
  readonly state: Uint8Array;
}

/** Stands for the original bytes where a rendition's size is expected. */
export const ORIGINAL = 0;

interface Schema extends DBSchema {
  documents: { key: string; value: DocumentRecord };
  log: { key: [name: string, row: number]; value: readonly Uint8Array[] };
  images: { key: [name: string, hash: string, size: number]; value: StoredImage };
  versions: { key: [name: string, time: number]; value: StoredVersion };
}

const TABLES = ['documents', 'log', 'images', 'versions'] as const;
export type Transaction = IDBPTransaction<Schema, typeof TABLES, 'readwrite'>;

/** Every key that starts with these parts. An array sorts after any number or string. */
export const keysUnder = (...parts: string[]): IDBKeyRange => IDBKeyRange.bound(parts, [...parts, []]);

export function newRecord(name: string): DocumentRecord {
  return {
    name,
    copyId: uuidv4() as string,
    loaded: false,
    head: 0,
    updateCount: 0,
    outbox: [],
    updatedAt: Date.now(),
  };
}

/** Having once opened a view-only link must not stop someone who holds another token from editing offline. */
export function rememberedRole(record: DocumentRecord | undefined, fingerprint: string | undefined): Role | undefined {
  return fingerprint === undefined || fingerprint === record?.roleOf ? record?.role : undefined;
}

export const hasPendingWork = (record: DocumentRecord): boolean =>
  record.unsavedSince !== undefined || record.outbox.length > 0 || record.problem?.code === 'glyph-refused';

/** A page served over plain HTTP has none. They only save work: two tabs may safely upload one document. */
const locks = (): LockManager | undefined => (globalThis.navigator as Navigator | undefined)?.locks;

/** Other browsers decide for themselves. No API tells which kind this is. */
export const promptsToPersist = (): boolean =>
  /\bFirefox\//.test((globalThis.navigator as Navigator | undefined)?.userAgent ?? '');

async function appendLastWrites(transaction: Transaction, writes: LastWrites): Promise<void> {
  const { name, copyId, generation, loaded, updates, images } = writes;
  const stored = await transaction.objectStore('documents').get(name);
  // The copy that they belong to has been discarded.
  if (copyId === undefined ? stored && (stored.generation ?? generation) !== generation : copyId !== stored?.copyId)
    return;
  const record = stored ?? { ...newRecord(name), generation };
  await transaction.objectStore('log').put(updates, [name, record.head + 1]);
  for (const { hash, ...image } of images) await transaction.objectStore('images').put(image, [name, hash, ORIGINAL]);
  await transaction.objectStore('documents').put({
    ...record,
    loaded: record.loaded || loaded,
    head: record.head + 1,
    updateCount: record.updateCount + updates.length,
    unsavedSince: record.unsavedSince ?? Date.now(),
    outbox: [...new Set([...record.outbox, ...images.map(({ hash }) => hash)])],
  });
}

/** What does not fit now stays for the next page. */
async function takeLastWrites(id: string, database: IDBPDatabase<Schema>): Promise<IDBPDatabase<Schema>> {
  for (const [writes, forget] of leftWrites(id)) {
    const transaction = database.transaction(TABLES, 'readwrite', { durability: 'strict' });
    await Promise.all([appendLastWrites(transaction, writes), transaction.done]).then(forget, () => {});
  }
  return database;
}

export interface LocalDocumentInfo {
  readonly name: string;
  /** Whether it holds work that the server has not committed. */
  readonly pending: boolean;
  /** When this copy last changed, in milliseconds since 1970. */
  readonly updatedAt: number;
  /** Why saving it last stopped. */
  readonly problem: Problem | undefined;
}

/** The documents of one server that this browser keeps. All tabs share them. */
export class LocalStore {
  /** @internal */
  readonly id: string;
  readonly #listeners = new Set<(name: string) => void>();
  #database: Promise<IDBPDatabase<Schema>> | undefined;
  /** Open only while somebody listens. */
  #tabs: BroadcastChannel | undefined;
  #isProtected = false;

  constructor(url: string | URL) {
    this.id = `glyphsync ${httpBase(url)}`;
  }

  /** By name. */
  async list(): Promise<LocalDocumentInfo[]> {
    const records = await (await this.open()).getAll('documents');
    return records
      .filter((record) => record.loaded || hasPendingWork(record))
      .map((record) => {
        const { name, updatedAt, problem } = record;
        return { name, pending: hasPendingWork(record), updatedAt, problem };
      });
  }

  /** Makes an empty document that opens with no server. Does nothing if this device has one of that name. */
  async create(name: string): Promise<void> {
    await this.transact('strict', async (transaction) => {
      const documents = transaction.objectStore('documents');
      const record = (await documents.get(name)) ?? newRecord(name);
      if (!record.loaded) await documents.put({ ...record, loaded: true, unsavedSince: Date.now() });
    });
    this.announce(name);
  }

  /** Forgets this device's copy of a document, pending work included. */
  async remove(name: string): Promise<void> {
    await this.transact('strict', (transaction) =>
      Promise.all(
        TABLES.map((table) => transaction.objectStore(table).delete(table === 'documents' ? name : keysUnder(name))),
      ),
    );
    this.announce(name);
  }

  /** Calls `listener` whenever a document changes on this device, in any tab, until the result is called. */
  subscribe(listener: (name: string) => void): () => void {
    this.#listeners.add(listener);
    if (!this.#tabs) {
      this.#tabs = new BroadcastChannel(this.id);
      this.#tabs.onmessage = ({ data }: MessageEvent<string>) => this.#listeners.forEach((each) => each(data));
    }
    return () => {
      this.#listeners.delete(listener);
      if (this.#listeners.size > 0) return;
      this.#tabs?.close();
      this.#tabs = undefined;
    };
  }

  /** Releases the database once running transactions end. Any later use opens it again. */
  close(): void {
    this.#database?.then((database) => database.close()).catch(() => {});
    this.#database = undefined;
  }

  /** @internal Asks the browser not to evict this storage, unless it would put the question to the user unexplained. */
  protect(): void {
    if (this.#isProtected || promptsToPersist()) return;
    this.#isProtected = true;
    const storage = (globalThis.navigator as Navigator | undefined)?.storage as StorageManager | undefined;
    storage?.persist().catch(() => {});
  }

  /** @internal Marks a document as open until the result is called or the tab closes. */
  markOpen(name: string): () => void {
    let release!: () => void;
    const released = new Promise<void>((resolve) => (release = resolve));
    locks()
      ?.request(`${this.id} ${name}`, { mode: 'shared' }, () => released)
      .catch(() => {});
    return release;
  }

  /** @internal The documents that any tab has open. */
  async openNames(): Promise<Set<string>> {
    const snapshot = await locks()
      ?.query()
      .catch(() => undefined);
    const prefix = `${this.id} `;
    return new Set(
      snapshot?.held?.flatMap(({ name }) => (name?.startsWith(prefix) ? [name.slice(prefix.length)] : [])),
    );
  }

  /** @internal Tells every listener but `source`. */
  announce(name: string, source?: (name: string) => void): void {
    const tabs = this.#tabs ?? new BroadcastChannel(this.id);
    tabs.postMessage(name);
    if (tabs !== this.#tabs) tabs.close();
    for (const listener of this.#listeners) if (listener !== source) listener(name);
  }

  /** @internal Resolves after the commit. If `work` throws, nothing is written. */
  async transact<T>(durability: IDBTransactionDurability, work: (transaction: Transaction) => Promise<T>): Promise<T> {
    const transaction = (await this.open()).transaction(TABLES, 'readwrite', { durability });
    const [result] = await Promise.all([
      work(transaction).catch((error: unknown) => {
        // A transaction that failed by itself knows the cause, such as a full disk; its requests only say "aborted".
        if (transaction.error) throw transaction.error;
        transaction.abort();
        throw error;
      }),
      transaction.done,
    ]);
    return result;
  }

  /** @internal */
  async open(): Promise<IDBPDatabase<Schema>> {
    this.#database ??= openDB<Schema>(this.id, FORMAT_VERSION, {
      upgrade(database) {
        for (const table of TABLES) database.createObjectStore(table, table === 'documents' ? { keyPath: 'name' } : {});
      },
      // A newer release in another tab is waiting to upgrade the database.
      blocking: () => this.close(),
      terminated: () => this.close(),
    }).then((database) => takeLastWrites(this.id, database));
    try {
      return await this.#database;
    } catch (error) {
      this.#database = undefined;
      throw error;
    }
  }
}
