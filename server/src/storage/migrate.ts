import { openDatabase } from './open.ts';
import type { Database } from './sql/database.ts';
import { countRows, fingerprint, insertRows, lastKey, readPages, tables } from './sql/tables.ts';

export interface MigrateOptions {
  readonly data: string;
  readonly database: string;
  /** Each stage goes through all the rows. */
  readonly onProgress?: (done: number, total: number, stage: 'reading' | 'copying' | 'verifying') => void;
}

export interface Migration {
  readonly documents: number;
  readonly versions: number;
  readonly blobs: number;
  /** `resumed` carried on from an earlier run; `unchanged` found the whole copy there already. */
  readonly outcome: 'copied' | 'resumed' | 'unchanged';
}

const countAllRows = async (database: Database): Promise<number> =>
  (await Promise.all(tables.map(({ name }) => countRows(database, name)))).reduce((sum, count) => sum + count);

async function copy(
  from: Database,
  to: Database,
  onProgress: MigrateOptions['onProgress'],
): Promise<Migration['outcome']> {
  const total = await countAllRows(from);
  const counter =
    (stage: 'reading' | 'copying' | 'verifying', done = 0) =>
    (count: number): void =>
      onProgress?.((done += count), total, stage);
  const wanted = await fingerprint(from, counter('reading'));

  // While `migrating` holds the source's fingerprint, nothing else opens the database.
  const [format] = await to.rows<{ migrating: string | null }>('SELECT migrating FROM glyphsync_format');
  if (!format?.migrating && (await countAllRows(to)) > 0) {
    if ((await fingerprint(to, counter('verifying'))) === wanted) return 'unchanged';
    throw new Error('The database already holds other Glyphsync data. Migrate into an empty one.');
  }
  const resumes = format?.migrating === wanted;
  if (!resumes) {
    await to.transaction(async (sql) => {
      await sql.run(`TRUNCATE ${tables.map(({ name }) => name).join(', ')}`);
      await sql.run('UPDATE glyphsync_format SET migrating = $1', wanted);
    });
  }

  const copied = counter('copying', await countAllRows(to));
  for (const table of tables) {
    for await (const rows of readPages(from, table, await lastKey(to, table))) {
      await insertRows(to, table, rows);
      copied(rows.length);
    }
  }

  if ((await fingerprint(to, counter('verifying'))) !== wanted) {
    await to.run(`UPDATE glyphsync_format SET migrating = 'failed'`);
    throw new Error('The copy differs from the folder. Stop whatever writes to either, and migrate again.');
  }
  await to.run(`SELECT setval(pg_get_serial_sequence('documents', 'id'), max(id)) FROM documents`);
  await to.run('UPDATE glyphsync_format SET migrating = NULL');
  return resumes ? 'resumed' : 'copied';
}

/**
 * Copies a data folder, which no server may be using, into an empty PostgreSQL database, and reads the copy back to
 * verify it. A run that was cut short carries on where it stopped, or starts again if the folder has changed.
 */
export async function migrateFolder({ data, database, onProgress }: MigrateOptions): Promise<Migration> {
  const from = await openDatabase({ data }, { create: false });
  let to: Database | undefined;
  try {
    to = await (await import('./postgres/database.ts')).openPostgres(database, { create: true, toMigrate: true });
    return {
      outcome: await copy(from, to, onProgress),
      documents: await countRows(to, 'documents WHERE present = 1'),
      versions: await countRows(to, 'versions'),
      blobs: await countRows(to, 'blobs'),
    };
  } finally {
    await Promise.all([from.close(), to?.close()]);
  }
}
