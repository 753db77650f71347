import { existsSync } from 'node:fs';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import Libsql from 'libsql';
import type { Sql } from '../sql/database.ts';
import { checkFormat, FORMAT_VERSION, upgradeSchema } from '../sql/schema.ts';
import { SqliteDatabase } from './database.ts';

const DATABASE_FILE = 'glyphsync.db';
const LOCK_FILE = 'server.lock';
const INCREMENTAL = 2;

/** An open transaction on an empty database is a file lock that works everywhere and dies with its process. */
function lockFolder(folder: string): () => void {
  const lock = new Libsql(join(folder, LOCK_FILE));
  try {
    lock.exec('PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE');
  } catch (error) {
    lock.close();
    if ((error as { code?: string }).code !== 'SQLITE_BUSY') throw error;
    throw new Error('It is in use by another Glyphsync server. Stop that one, or choose another folder.');
  }
  return () => lock.close();
}

async function prepare(database: SqliteDatabase, folder: string): Promise<void> {
  const readVersion = async (sql: Sql): Promise<number> => {
    const version = (await sql.rows<{ user_version: number }>('PRAGMA user_version'))[0]?.user_version ?? 0;
    checkFormat(version);
    return version;
  };
  const version = await readVersion(database);
  // With FULL, a transaction that frees much would also move as much, while every other write waits.
  const [mode] = await database.rows<{ auto_vacuum: number }>('PRAGMA auto_vacuum');
  if (mode?.auto_vacuum !== INCREMENTAL) await database.rows(`PRAGMA auto_vacuum = ${INCREMENTAL}`);
  // `fullfsync` is what reaches the disk on macOS.
  for (const setting of ['journal_mode = WAL', 'synchronous = FULL', 'fullfsync = ON']) {
    await database.rows(`PRAGMA ${setting}`);
  }
  if (version === FORMAT_VERSION) return;
  await database.transaction(async (sql) => {
    await upgradeSchema(sql, database.dialect, await readVersion(sql));
    await sql.run(`PRAGMA user_version = ${FORMAT_VERSION}`);
  });
  await flushToDisk(folder);
}

async function flushToDisk(path: string): Promise<void> {
  // Windows can neither open a folder nor flush a file that is open for reading.
  if (process.platform === 'win32') return;
  const handle = await open(path, 'r');
  await handle.sync().finally(() => handle.close());
}

export async function openFolder(path: string, options: { shared: boolean; create: boolean }): Promise<SqliteDatabase> {
  const folder = resolve(path);
  const file = join(folder, DATABASE_FILE);
  if (!options.create && !existsSync(file)) throw new Error(`There is no Glyphsync data in ${folder}.`);
  let unlock: (() => void) | undefined;
  let database: SqliteDatabase | undefined;
  try {
    await mkdir(folder, { recursive: true, mode: 0o700 });
    if (!options.shared) unlock = lockFolder(folder);
    database = new SqliteDatabase(file, unlock);
    await prepare(database, folder);
    return database;
  } catch (error) {
    await (database ? database.close() : unlock?.());
    throw new Error(`Cannot open the data folder ${folder}. ${(error as Error).message}`, { cause: error });
  }
}

export async function copyFolder(data: string, destination: string): Promise<void> {
  const file = resolve(destination, DATABASE_FILE);
  const partial = `${file}.partial`;
  // A write-ahead log left behind by another database would be replayed into the copy.
  if (existsSync(file) || existsSync(`${file}-wal`)) {
    throw new Error(`${resolve(destination)} already holds Glyphsync data. Choose another folder.`);
  }
  const database = await openFolder(data, { shared: true, create: false });
  try {
    await mkdir(destination, { recursive: true, mode: 0o700 });
    await rm(partial, { force: true });
    await database.copyTo(partial);
    await flushToDisk(partial);
    await rename(partial, file);
    await flushToDisk(destination);
  } finally {
    await database.close();
    await rm(partial, { force: true }).catch(() => undefined);
  }
}
