// Whole tables, row by row, in an order on which both databases agree.
import { createHash } from 'node:crypto';
import { parameters, type Sql, type SqlValue } from './database.ts';

const PAGE_ROWS = 500;
const PAGE_BYTES = 16 * 1024 * 1024;

export interface Table {
  readonly name: string;
  readonly key: readonly string[];
  /** The column that may be large. */
  readonly large?: string;
}

export type Row = Readonly<Record<string, SqlValue>>;

export const tables: readonly Table[] = [
  { name: 'documents', key: ['id'] },
  { name: 'log', key: ['document_id', 'seq'], large: 'bytes' },
  { name: 'blobs', key: ['hash'], large: 'bytes' },
  { name: 'blob_links', key: ['document', 'hash'] },
  { name: 'versions', key: ['document', 'id'], large: 'state' },
  { name: 'revocations', key: ['key'] },
  { name: 'tasks', key: ['kind', 'document'] },
];

export async function countRows(sql: Sql, from: string): Promise<number> {
  return (await sql.rows<{ count: number }>(`SELECT count(*) AS count FROM ${from}`))[0]?.count ?? 0;
}

export async function lastKey(sql: Sql, { name, key }: Table): Promise<Row | undefined> {
  const order = key.map((column) => `${column} DESC`).join(', ');
  return (await sql.rows<Row>(`SELECT ${key.join(', ')} FROM ${name} ORDER BY ${order} LIMIT 1`))[0];
}

/** The rows after `last`, in pages that are small enough to hold. */
export async function* readPages(sql: Sql, { name, key, large }: Table, last?: Row): AsyncGenerator<Row[]> {
  for (;;) {
    const after = last ? key.map((column) => last?.[column] ?? null) : [];
    const where = last ? `WHERE (${key.join(', ')}) > ${parameters(key.length)}` : '';
    const rest = `FROM ${name} ${where} ORDER BY ${key.join(', ')} LIMIT $${after.length + 1}`;
    const sizes = large
      ? await sql.rows<{ size: number }>(`SELECT length(${large}) AS size ${rest}`, ...after, PAGE_ROWS)
      : [];
    let bytes = 0;
    const count = sizes.findIndex(({ size }) => (bytes += size) > PAGE_BYTES) + 1 || PAGE_ROWS;
    const rows = await sql.rows<Row>(`SELECT * ${rest}`, ...after, count);
    if (rows.length === 0) return;
    yield rows;
    last = rows.at(-1);
  }
}

export async function insertRows(sql: Sql, { name }: Table, rows: readonly Row[]): Promise<void> {
  const columns = Object.keys(rows[0] ?? {});
  const tuples = rows.map((_, index) => parameters(columns.length, index * columns.length + 1));
  const statement = `INSERT INTO ${name} (${columns.join(', ')}) VALUES ${tuples.join(', ')}`;
  await sql.run(statement, ...rows.flatMap((row) => Object.values(row)));
}

/** A hash of every value in the store. `onRows` is told of each page. */
export async function fingerprint(sql: Sql, onRows: (count: number) => void): Promise<string> {
  const hash = createHash('sha256');
  for (const table of tables) {
    hash.update(table.name);
    for await (const rows of readPages(sql, table)) {
      for (const value of rows.flatMap((row) => Object.values(row))) {
        if (value instanceof Uint8Array) hash.update(`#${value.length}:`).update(value);
        else hash.update(`${JSON.stringify(value)},`);
      }
      onRows(rows.length);
    }
  }
  return hash.digest('hex');
}
