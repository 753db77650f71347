import type { Append, DocumentInfo, DocumentStore, Head, Page, Snapshot, StoredDocument } from '../store.ts';
import { unlinkAllBlobs } from './blobs.ts';
import type { Database, Sql } from './database.ts';

const INFO = `name, generation, documents.seq, edits, created_at AS "createdAt", updated_at AS "updatedAt",
  snapshot_bytes + log_bytes AS "byteLength", snapshot_stored_bytes + log_bytes AS "storedBytes"`;

type PartRow = DocumentInfo & { isSnapshot: number | null; bytes: Uint8Array | null };
type HeldRow = { id: number; seq: number };

export class SqlDocuments implements DocumentStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async heads(names: readonly string[]): Promise<Map<string, Head>> {
    const rows = await this.#database.rows<{ name: string; generation: number; seq: number; present: number }>(
      `SELECT name, generation, seq, present FROM documents WHERE name IN ${this.#database.dialect.strings('$1')}`,
      JSON.stringify(names),
    );
    return new Map(
      rows.map(({ name, generation, seq, present }) => [name, { generation, seq, exists: present === 1 }]),
    );
  }

  async info(name: string): Promise<DocumentInfo | undefined> {
    const statement = `SELECT ${INFO} FROM documents WHERE name = $1 AND present = 1`;
    return (await this.#database.rows<DocumentInfo>(statement, name))[0];
  }

  list({ after = '', limit }: Page): Promise<DocumentInfo[]> {
    const statement = `SELECT ${INFO} FROM documents WHERE name > $1 AND present = 1 ORDER BY name LIMIT $2`;
    return this.#database.rows(statement, after, limit);
  }

  async load(name: string, after = 0): Promise<StoredDocument | undefined> {
    const rows = await this.#database.rows<PartRow>(
      `SELECT ${INFO}, is_snapshot AS "isSnapshot", bytes
       FROM documents LEFT JOIN log ON document_id = id AND log.seq > $2
       WHERE name = $1 AND present = 1 ORDER BY log.seq`,
      name,
      after,
    );
    if (!rows[0]) return undefined;
    const { isSnapshot, bytes: first, ...info } = rows[0];
    const updates = rows.flatMap(({ isSnapshot, bytes }) => (bytes && !isSnapshot ? [bytes] : []));
    return { ...info, ...(isSnapshot && first ? { snapshot: first } : {}), updates };
  }

  append(appends: readonly Append[]): Promise<(number | undefined)[]> {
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

  delete(name: string, atSeq?: number): Promise<boolean> {
    return this.#withDocument(name, async (sql, { id, seq }) => {
      if (atSeq !== undefined && atSeq !== seq) return false;
      await sql.run(
        `UPDATE documents SET present = 0, generation = generation + 1, edits = 0,
           log_bytes = 0, snapshot_bytes = 0, snapshot_stored_bytes = 0 WHERE id = $1`,
        id,
      );
      await sql.run('DELETE FROM log WHERE document_id = $1', id);
      await sql.run('DELETE FROM versions WHERE document = $1', name);
      await unlinkAllBlobs(sql, this.#database.dialect, name);
      return true;
    });
  }

  /** Runs `work` in a transaction that holds the document's row. False if there is no such document. */
  #withDocument(name: string, work: (sql: Sql, row: HeldRow) => Promise<boolean>): Promise<boolean> {
    return this.#database.transaction(async (sql) => {
      const statement = `SELECT id, seq FROM documents WHERE name = $1 AND present = 1 ${this.#database.dialect.forUpdate}`;
      const [row] = await sql.rows<HeldRow>(statement, name);
      return row !== undefined && work(sql, row);
    });
  }
}
