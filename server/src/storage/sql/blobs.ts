// Whoever adds or removes a link first holds the blob's row, so bytes cannot go while a new link is on its way.
import { setImmediate as yieldToSockets } from 'node:timers/promises';
import type { BlobLink, BlobStore, Page, StoredBlob } from '../store.ts';
import { type Database, firstBatch, parameters, type Sql } from './database.ts';

const DROP_IF_UNLINKED = 'DELETE FROM blobs WHERE hash = $1 AND NOT EXISTS (SELECT 1 FROM blob_links WHERE hash = $1)';
const LINKED = 'FROM blob_links JOIN blobs USING (hash) WHERE document = $1';

async function putTogether(sql: Sql, document: string, blobs: readonly StoredBlob[]): Promise<void> {
  const tuples = blobs.map((_, index) => parameters(3, index * 3 + 1)).join(', ');
  // Bytes that differ from their hash's are damaged, and a new upload mends them.
  await sql.run(
    `INSERT INTO blobs (hash, content_type, bytes) VALUES ${tuples}
     ON CONFLICT (hash) DO UPDATE SET bytes = excluded.bytes WHERE blobs.bytes <> excluded.bytes`,
    ...blobs.flatMap(({ hash, contentType, bytes }) => [hash, contentType, bytes]),
  );
  const now = Date.now();
  await sql.run(
    `INSERT INTO blob_links (document, hash, put_at) VALUES ${tuples}
     ON CONFLICT (document, hash) DO UPDATE SET put_at = excluded.put_at`,
    ...blobs.flatMap(({ hash }) => [document, hash, now]),
  );
}

export class SqlBlobs implements BlobStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async put(document: string, blobs: StoredBlob | readonly StoredBlob[]): Promise<void> {
    // All nodes take rows in one order, so they cannot deadlock.
    const left = [blobs].flat().sort((a, b) => (a.hash < b.hash ? -1 : 1));
    while (left.length > 0) {
      const batch = firstBatch(left, ({ bytes }) => bytes.length);
      await this.#database.transaction((sql) => putTogether(sql, document, batch));
      left.splice(0, batch.length);
      if (left.length > 0) await yieldToSockets();
    }
  }

  async get(document: string, hash: string): Promise<StoredBlob | undefined> {
    const statement = `SELECT hash, content_type AS "contentType", bytes ${LINKED} AND hash = $2`;
    return (await this.#database.rows<StoredBlob>(statement, document, hash))[0];
  }

  async missing(document: string, hashes: readonly string[]): Promise<string[]> {
    const statement = `SELECT hash ${LINKED} AND hash IN ${this.#database.dialect.strings('$2')}`;
    const rows = await this.#database.rows<{ hash: string }>(statement, document, JSON.stringify(hashes));
    const held = new Set(rows.map(({ hash }) => hash));
    return hashes.filter((hash) => !held.has(hash));
  }

  list(document: string): Promise<BlobLink[]> {
    const statement = `SELECT hash, length(bytes) AS "byteLength", put_at AS "putAt" ${LINKED} ORDER BY hash`;
    return this.#database.rows(statement, document);
  }

  recent(documents: readonly string[], since: number): Promise<{ document: string; hash: string }[]> {
    const among = this.#database.dialect.strings('$2');
    const statement = `SELECT document, hash FROM blob_links WHERE put_at >= $1 AND document IN ${among}`;
    return this.#database.rows(statement, since, JSON.stringify(documents));
  }

  async owners({ after = '', limit }: Page): Promise<string[]> {
    const statement = 'SELECT DISTINCT document FROM blob_links WHERE document > $1 ORDER BY document LIMIT $2';
    return (await this.#database.rows<{ document: string }>(statement, after, limit)).map(({ document }) => document);
  }

  unlink(document: string, hash: string, { putBefore, seq }: { putBefore: number; seq: number }): Promise<boolean> {
    const { forUpdate } = this.#database.dialect;
    return this.#database.transaction(async (sql) => {
      const [head] = await sql.rows<{ seq: number }>(
        `SELECT seq * present AS seq FROM documents WHERE name = $1 ${forUpdate}`,
        document,
      );
      if ((head?.seq ?? 0) !== seq) return false;
      await sql.rows(`SELECT hash FROM blobs WHERE hash = $1 ${forUpdate}`, hash);
      const statement = 'DELETE FROM blob_links WHERE document = $1 AND hash = $2 AND put_at <= $3';
      if ((await sql.run(statement, document, hash, putBefore)) === 0) return false;
      await sql.run(DROP_IF_UNLINKED, hash);
      return true;
    });
  }
}
