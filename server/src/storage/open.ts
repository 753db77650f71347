import { SqlBlobs } from './sql/blobs.ts';
import type { Database } from './sql/database.ts';
import { SqlDocuments } from './sql/documents.ts';
import { freeLeftovers } from './sql/leftovers.ts';
import { SqlRevocations } from './sql/revocations.ts';
import { SqlTasks } from './sql/tasks.ts';
import { SqlVersions } from './sql/versions.ts';
import type { Store } from './store.ts';

export interface StoreLocation {
  /** The folder of the embedded store. Default: `./data`. */
  readonly data?: string;
  /** A `postgres://` address, used instead of the folder. */
  readonly database?: string;
}

export interface OpenOptions {
  /** Open a folder beside the server that may hold it, instead of taking its lock. */
  readonly shared?: boolean;
  /** Make an empty store if there is none. Default: unless `shared`. */
  readonly create?: boolean;
}

/** Loads only the driver that it needs. */
export async function openDatabase(
  { data = './data', database }: StoreLocation,
  { shared = false, create = !shared }: OpenOptions = {},
): Promise<Database> {
  return database === undefined
    ? (await import('./sqlite/folder.ts')).openFolder(data, { shared, create })
    : (await import('./postgres/database.ts')).openPostgres(database, { create });
}

export async function openStore(location: StoreLocation, options?: OpenOptions): Promise<Store> {
  return storeOver(await openDatabase(location, options));
}

export function storeOver(database: Database): Store {
  let tidying = Promise.resolve();
  return {
    get id() {
      return database.id;
    },
    documents: new SqlDocuments(database),
    blobs: new SqlBlobs(database),
    versions: new SqlVersions(database),
    revocations: new SqlRevocations(database),
    tasks: new SqlTasks(database),
    poll: () => database.poll(),
    tidy: () => (tidying = tidying.catch(() => {}).then(() => freeLeftovers(database))),
    close: () => database.close(),
  };
}

/** Writes a consistent copy of a data folder, which may be in use. The copy is a data folder itself. */
export async function backupFolder(data: string, destination: string): Promise<void> {
  await (await import('./sqlite/folder.ts')).copyFolder(data, destination);
}
