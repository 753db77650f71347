import type {
  Append,
  Appended,
  DocumentInfo,
  DocumentStore,
  Head,
  Page,
  Snapshot,
  StoredDocument,
  StoredOutline,
} from '../store.ts';
import type { Database, Sql } from './database.ts';
import { leaveBehind } from './leftovers.ts';

const INFO = `name, generation, documents.seq, edits, created_at AS "createdAt", updated_at AS "updatedAt",
  snapshot_bytes + log_bytes AS "byteLength", snapshot_stored_bytes + log_bytes AS "storedBytes"`;

/** The kind of task that remembers who wrote a name's deleted documents. It is never due. */
const DELETED = 'deleted-writers';
const REMEMBERED_DELETIONS = 8;

type PartRow = DocumentInfo & { isSnapshot: number | null; bytes: Uint8Array | null };
type HeldRow = { id: number; seq: number; generation: number };

export class SqlDocuments implements DocumentStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  heads(names: readonly string[]): Promise<Map<string, Head>> {
    return this.#heads(`name IN ${this.#database.dialect.strings('$1')}`, JSON.stringify(names));
  }

  changed(from: number, to: number): Promise<Map<string, Head>> {
    return this.#heads('updated_at BETWEEN $1 AND $2', from, to);
  }

  async info(name: string): Promise<DocumentInfo | undefined> {
    const statement = `SELECT ${INFO} FROM documents WHERE name = $1 AND present = 1`;
    return (await this.#database.rows<DocumentInfo>(statement, name))[0];
  }

  list({ after = '', limit }: Page): Promise<DocumentInfo[]> {
    const statement = `SELECT ${INFO} FROM documents WHERE name > $1 AND present = 1 ORDER BY name LIMIT $2`;
    return this.#database.rows(statement, after, limit);
  }

  load(name: string, after = 0): Promise<StoredDocument | undefined> {
    return this.#load(name, after, '');
  }

  loadLog(name: string): Promise<StoredDocument | undefined> {
    return this.#load(name, 0, 'AND is_snapshot = 0');
  }

  // An outline is a log row with a negative number. No read of the log meets it, and it goes when the log does.
  async outline(name: string): Promise<StoredOutline | undefined> {
    const statement = `SELECT -log.seq AS seq, bytes FROM documents JOIN log ON document_id = id
      WHERE name = $1 AND log.seq < 0`;
    return (await this.#database.rows<StoredOutline>(statement, name))[0];
  }

  async saveOutline(name: string, generation: number, { seq, bytes }: StoredOutline): Promise<void> {
    await this.#withDocument(name, async (sql, row) => {
      if (row.generation !== generation) return false;
      await sql.run('DELETE FROM log WHERE document_id = $1 AND seq < 0', row.id);
      await sql.run('INSERT INTO log (document_id, seq, bytes) VALUES ($1, $2, $3)', row.id, -seq, bytes);
      return true;
    });
  }

  async deletedWriters(name: string, sql: Sql = this.#database): ReturnType<DocumentStore['deletedWriters']> {
    const statement = `SELECT data, due_at AS "seenAt" FROM tasks WHERE kind = '${DELETED}' AND document = $1`;
    const [row] = await sql.rows<{ data: string; seenAt: number }>(statement, name);
    return row && { writers: JSON.parse(row.data) as number[][], seenAt: row.seenAt };
  }

  async sawDeletedCopy(name: string): Promise<void> {
    const statement = `UPDATE tasks SET due_at = $2 WHERE kind = '${DELETED}' AND document = $1`;
    await this.#database.run(statement, name, Date.now());
  }

  async #heads(condition: string, ...values: (string | number)[]): Promise<Map<string, Head>> {
    const rows = await this.#database.rows<{ name: string; generation: number; seq: number; present: number }>(
      `SELECT name, generation, seq, present FROM documents WHERE ${condition}`,
      ...values,
    );
    return new Map(
      rows.map(({ name, generation, seq, present }) => [name, { generation, seq, exists: present === 1 }]),
    );
  }

  async #load(name: string, after: number, condition: string): Promise<StoredDocument | undefined> {
    const rows = await this.#database.rows<PartRow>(
      `SELECT ${INFO}, is_snapshot AS "isSnapshot", bytes
       FROM documents LEFT JOIN log ON document_id = id AND log.seq > $2 ${condition}
       WHERE name = $1 AND present = 1 ORDER BY log.seq`,
      name,
      after,
    );
    if (!rows[0]) return undefined;
    const { isSnapshot, bytes: first, ...info } = rows[0];
    const updates = rows.flatMap(({ isSnapshot, bytes }) => (bytes && !isSnapshot ? [bytes] : []));
    return { ...info, ...(isSnapshot && first ? { snapshot: first } : {}), updates };
  }

  append(appends: readonly Append[]): Promise<Appended[]> {
    return this.#database.append(appends, Date.now());
  }

  compact(name: string, seq: number, { bytes, byteLength }: Snapshot): Promise<boolean> {
    return this.#withDocument(name, async (sql, { id }) => {
      // Numbers are never used again, so this row is there only if no deletion or later compaction came first.
      const replaced = await sql.run(
        'UPDATE log SET is_snapshot = 1, bytes = $3 WHERE document_id = $1 AND seq = $2 AND is_snapshot = 0',
        id,
        seq,
        bytes,
      );
      if (replaced === 0) return false;
      await sql.run('DELETE FROM log WHERE document_id = $1 AND seq < $2', id, seq);
      await sql.run(
        `UPDATE documents SET snapshot_bytes = $3, snapshot_stored_bytes = $4,
           log_bytes = (SELECT coalesce(sum(length(bytes)), 0) FROM log WHERE document_id = $1 AND log.seq > $2)
         WHERE id = $1`,
        id,
        seq,
        byteLength,
        bytes.length,
      );
      return true;
    });
  }

  delete(name: string, atSeq?: number, writers: readonly number[] = []): Promise<boolean> {
    return this.#withDocument(name, async (sql, { id, seq }) => {
      if (atSeq !== undefined && atSeq !== seq) return false;
      await sql.run(
        `UPDATE documents SET present = 0, generation = generation + 1, edits = 0, updated_at = $2,
           log_bytes = 0, snapshot_bytes = 0, snapshot_stored_bytes = 0 WHERE id = $1`,
        id,
        Date.now(),
      );
      await sql.run('DELETE FROM log WHERE document_id = $1', id);
      await leaveBehind(sql, name, seq);
      if (writers.length === 0) return true;
      const earlier = (await this.deletedWriters(name, sql))?.writers ?? [];
      await sql.run(
        `INSERT INTO tasks (kind, document, due_at, data) VALUES ('${DELETED}', $1, $2, $3)
         ON CONFLICT (kind, document) DO UPDATE SET due_at = excluded.due_at, data = excluded.data`,
        name,
        Date.now(),
        JSON.stringify([writers, ...earlier].slice(0, REMEMBERED_DELETIONS)),
      );
      return true;
    });
  }

  /** Runs `work` in a transaction that holds the document's row. False if there is no such document. */
  #withDocument(name: string, work: (sql: Sql, row: HeldRow) => Promise<boolean>): Promise<boolean> {
    return this.#database.transaction(async (sql) => {
      const statement = `SELECT id, seq, generation FROM documents WHERE name = $1 AND present = 1 ${this.#database.dialect.forUpdate}`;
      const [row] = await sql.rows<HeldRow>(statement, name);
      return row !== undefined && work(sql, row);
    });
  }
}
