// The stores of other Yjs servers. Neither is written to.
import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import * as decoding from 'lib0/decoding';

export interface FoundDocument {
  readonly name: string;
  /** Yjs updates, in the V1 encoding. */
  readonly updates: readonly Uint8Array[];
  readonly hasMetadata?: boolean;
}

export interface OtherStore {
  readonly kind: string;
  /** Absent where counting would take as long as reading. */
  readonly count?: number;
  readonly documents: Iterable<FoundDocument>;
}

const SQLITE_MAGIC = 'SQLite format 3\0';

function isSqlite(path: string): boolean {
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) return false;
  const [file, head] = [openSync(path, 'r'), Buffer.alloc(SQLITE_MAGIC.length)];
  readSync(file, head);
  closeSync(file);
  return head.toString() === SQLITE_MAGIC;
}

const isLevelDb = (path: string): boolean => existsSync(join(path, 'CURRENT'));

export const isOtherStore = (path: string): boolean => isLevelDb(path) || isSqlite(path);

async function openHocuspocus(path: string): Promise<OtherStore> {
  const database = new (await import('libsql')).default(`${pathToFileURL(resolve(path)).href}?mode=ro`);
  let rows: { id: number }[];
  try {
    rows = database
      .prepare('SELECT max(rowid) AS id FROM documents WHERE data IS NOT NULL GROUP BY name ORDER BY name')
      .all() as typeof rows;
  } catch (cause) {
    throw new Error(`${path} is not a database of Hocuspocus's SQLite extension: ${(cause as Error).message}.`, {
      cause,
    });
  }
  function* documents(): Generator<FoundDocument> {
    const select = database.prepare(
      'SELECT CAST(name AS TEXT) AS name, CAST(data AS BLOB) AS data FROM documents WHERE rowid = ?',
    );
    for (const { id } of rows) {
      const { name, data } = select.get([id]) as { name: string; data: ArrayBuffer };
      yield { name, updates: [new Uint8Array(data)] };
    }
    database.close();
  }
  return { kind: 'Hocuspocus', count: rows.length, documents: documents() };
}

/** y-websocket's server names a document by its path as it was sent. Ours decodes the path. */
function decodedName(path: string): string {
  try {
    return decodeURIComponent(path);
  } catch {
    return path;
  }
}

/** A key is a list of parts, each after a byte for its type. A document's open with `v1`, its name and their kind. */
function* levelDocuments(entries: Iterable<[Buffer, Buffer]>): Generator<FoundDocument> {
  let found: { name: string; updates: Uint8Array[]; hasMetadata: boolean } | undefined;
  for (const [key, value] of entries) {
    const decoder = decoding.createDecoder(key);
    const part = (): string => (decoding.readUint8(decoder) === 0 ? decoding.readVarString(decoder) : '');
    const version = part();
    if (version === 'v1_sv') continue;
    if (version !== 'v1') throw new Error('The folder is a LevelDB, but holds keys that y-leveldb did not write.');
    const name = decodedName(part());
    if (found && found.name !== name) yield found;
    if (found?.name !== name) found = { name, updates: [], hasMetadata: false };
    if (part() === 'update') found.updates.push(new Uint8Array(value));
    else found.hasMetadata = true;
  }
  if (found) yield found;
}

export async function openOtherStore(path: string): Promise<OtherStore> {
  if (!isLevelDb(path)) return openHocuspocus(path);
  return { kind: 'y-leveldb', documents: levelDocuments((await import('./leveldb.ts')).readLevelDb(path)) };
}
