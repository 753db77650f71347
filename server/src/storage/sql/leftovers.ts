// Freeing a deleted document's images and versions at once would hold up every other write. The deletion only puts
// them out of reach and leaves tasks, which outlast a crash.
import { setImmediate as yieldToSockets } from 'node:timers/promises';
import { BATCH, type Database, firstBatch, type Sql } from './database.ts';

const BLOB = 'free-blob';
/** Its `due_at` is the deleted document's last log number. */
const VERSIONS = 'free-versions';

/** Due when the last of a document's bases has had its day. */
export const BASES = 'free-bases';
export const IS_BASE = `id LIKE 'base-%'`;

/** A condition on the versions of the document `$1`, which leaves out those of deleted ones. */
export const LIVING_VERSION = `seq > coalesce((SELECT due_at FROM tasks WHERE kind = '${VERSIONS}' AND document = $1), -1)`;

export async function leaveBehind(sql: Sql, document: string, seq: number): Promise<void> {
  const insert = 'INSERT INTO tasks (kind, document, due_at, data)';
  await sql.run(
    `${insert} SELECT '${BLOB}', hash, 0, '' FROM blob_links WHERE document = $1 ORDER BY hash
     ON CONFLICT (kind, document) DO UPDATE SET due_at = 0`,
    document,
  );
  await sql.run('DELETE FROM blob_links WHERE document = $1', document);
  await sql.run(
    `${insert} VALUES ('${VERSIONS}', $1, $2, '') ON CONFLICT (kind, document) DO UPDATE SET due_at = excluded.due_at`,
    document,
    seq,
  );
}

interface Sized {
  readonly key: string;
  readonly size: number;
}

const keysOfBatch = (rows: readonly Sized[]): string =>
  JSON.stringify(firstBatch(rows, ({ size }) => size).map(({ key }) => key));

async function freeSomeBlobs(database: Database): Promise<boolean> {
  const rows = await database.rows<Sized>(
    `SELECT document AS key, coalesce((SELECT length(bytes) FROM blobs WHERE hash = document), 0) AS size
     FROM tasks WHERE kind = '${BLOB}' ORDER BY document LIMIT ${BATCH.rows}`,
  );
  if (rows.length === 0) return false;
  const { dialect } = database;
  const [among, hashes] = [dialect.strings('$1'), keysOfBatch(rows)];
  await database.transaction(async (sql) => {
    await sql.run(`DELETE FROM tasks WHERE kind = '${BLOB}' AND document IN ${among}`, hashes);
    await sql.rows(`SELECT hash FROM blobs WHERE hash IN ${among} ORDER BY hash ${dialect.forUpdate}`, hashes);
    const unlinked = 'NOT EXISTS (SELECT 1 FROM blob_links WHERE blob_links.hash = blobs.hash)';
    await sql.run(`DELETE FROM blobs WHERE hash IN ${among} AND ${unlinked}`, hashes);
  });
  return true;
}

async function freeSomeVersions(database: Database): Promise<boolean> {
  const [task] = await database.rows<{ document: string; seq: number }>(
    `SELECT document, due_at AS seq FROM tasks WHERE kind = '${VERSIONS}' LIMIT 1`,
  );
  if (!task) return false;
  const { document, seq } = task;
  const rows = await database.rows<Sized>(
    `SELECT id AS key, length(state) AS size FROM versions WHERE document = $1 AND seq <= $2 LIMIT ${BATCH.rows}`,
    document,
    seq,
  );
  if (rows.length === 0) {
    await database.run(`DELETE FROM tasks WHERE kind = '${VERSIONS}' AND document = $1 AND due_at = $2`, document, seq);
  } else {
    const statement = `DELETE FROM versions WHERE document = $1 AND id IN ${database.dialect.strings('$2')}`;
    await database.run(statement, document, keysOfBatch(rows));
  }
  return true;
}

async function freeSomeBases(database: Database): Promise<boolean> {
  const due = `FROM tasks WHERE kind = '${BASES}' AND due_at <= $1`;
  const now = Date.now();
  const [task] = await database.rows<{ document: string }>(`SELECT document ${due} LIMIT 1`, now);
  if (!task) return false;
  await database.transaction(async (sql) => {
    if ((await sql.run(`DELETE ${due} AND document = $2`, now, task.document)) === 0) return;
    await sql.run(`DELETE FROM versions WHERE document = $1 AND ${IS_BASE}`, task.document);
  });
  return true;
}

export async function freeLeftovers(database: Database): Promise<void> {
  while ((await freeSomeBlobs(database)) || (await freeSomeVersions(database)) || (await freeSomeBases(database)))
    await yieldToSockets();
  await database.shrink();
}
