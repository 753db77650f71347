// Whoever adds or removes a link first holds the blob's row, so bytes cannot go while a new link is on its way.
import type { BlobLink, BlobStore, Page, StoredBlob } from '../store.ts';
import type { Database, Dialect, Sql } from './database.ts';

const DROP_IF_UNLINKED = 'DELETE FROM blobs WHERE hash = $1 AND NOT EXISTS (SELECT 1 FROM blob_links WHERE hash = $1)';
const LINKED = 'FROM blob_links JOIN blobs USING (hash) WHERE document = $1';

export async function unlinkAllBlobs(sql: Sql, { forUpdate }: Dialect, document: string): Promise<void> {
  const held = await sql.rows<{ hash: string }>(
    `SELECT hash FROM blobs WHERE hash IN (SELECT hash FROM blob_links WHERE document = $1) ORDER BY hash ${forUpdate}`,
    document,
  );
  await sql.run('DELETE FROM blob_links WHERE document = $1', document);
  for (const { hash } of held) await sql.run(DROP_IF_UNLINKED, hash);
}

export class SqlBlobs implements BlobStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  put(document: string, { hash, contentType, bytes }: StoredBlob): Promise<void> {
    return this.#database.transaction(async (sql) => {
      // Bytes that differ from their hash's are damaged, and a new upload mends them.
      await sql.run(
        `INSERT INTO blobs (hash, content_type, bytes) VALUES ($1, $2, $3)
         ON CONFLICT (hash) DO UPDATE SET bytes = excluded.bytes WHERE blobs.bytes <> excluded.bytes`,
        hash,
        contentType,
        bytes,
      );
      await sql.run(
        `INSERT INTO blob_links (document, hash, put_at) VALUES ($1, $2, $3)
         ON CONFLICT (document, hash) DO UPDATE SET put_at = excluded.put_at`,
        document,
        hash,
        Date.now(),
      );
    });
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
