import type { Dialect, Sql } from './database.ts';

/** Step N takes a store from format N to N + 1. A released step never changes. */
const migrations: readonly ((dialect: Dialect) => readonly string[])[] = [
  ({ types: { id, integer, bytes, name }, compactTable }) => [
    // A deleted document keeps its row, with `present` at 0, so that its generation is remembered.
    `CREATE TABLE documents (
      id ${id}, name ${name} NOT NULL UNIQUE, generation ${integer} NOT NULL, present ${integer} NOT NULL,
      seq ${integer} NOT NULL, edits ${integer} NOT NULL, created_at ${integer} NOT NULL, updated_at ${integer} NOT NULL,
      log_bytes ${integer} NOT NULL,
      snapshot_bytes ${integer} NOT NULL DEFAULT 0, snapshot_stored_bytes ${integer} NOT NULL DEFAULT 0)`,
    // A snapshot takes the number of the last row that it replaces, so one range scan reads a document.
    `CREATE TABLE log (
      document_id ${integer} NOT NULL, seq ${integer} NOT NULL, is_snapshot ${integer} NOT NULL DEFAULT 0,
      bytes ${bytes} NOT NULL, PRIMARY KEY (document_id, seq))`,
    `CREATE TABLE blobs (hash ${name} PRIMARY KEY, content_type TEXT NOT NULL, bytes ${bytes} NOT NULL)`,
    `CREATE TABLE blob_links (
      document ${name} NOT NULL, hash ${name} NOT NULL, put_at ${integer} NOT NULL,
      PRIMARY KEY (document, hash)) ${compactTable}`,
    'CREATE INDEX blob_links_by_hash ON blob_links (hash)',
    'CREATE INDEX blob_links_by_time ON blob_links (put_at)',
    `CREATE TABLE versions (
      document ${name} NOT NULL, id ${name} NOT NULL, created_at ${integer} NOT NULL, seq ${integer} NOT NULL,
      details TEXT NOT NULL, state ${bytes} NOT NULL, PRIMARY KEY (document, id))`,
    `CREATE TABLE revocations (
      key ${name} PRIMARY KEY, revoked_at ${integer} NOT NULL, expires_at ${integer}) ${compactTable}`,
    'CREATE INDEX revocations_by_time ON revocations (revoked_at)',
    `CREATE TABLE tasks (
      kind ${name} NOT NULL, document ${name} NOT NULL, due_at ${integer} NOT NULL, data TEXT NOT NULL,
      PRIMARY KEY (kind, document)) ${compactTable}`,
    'CREATE INDEX tasks_by_time ON tasks (kind, due_at)',
  ],
];

export const FORMAT_VERSION = migrations.length;

/** Throws if a store was written by a later release. */
export function checkFormat(version: number): void {
  if (version <= FORMAT_VERSION) return;
  throw new Error(
    `It has format version ${version}, but this Glyphsync reads only up to version ${FORMAT_VERSION}. ` +
      'It was written by a newer release: upgrade Glyphsync.',
  );
}

export async function upgradeSchema(sql: Sql, dialect: Dialect, from: number): Promise<void> {
  for (const statement of migrations.slice(from).flatMap((migration) => migration(dialect))) await sql.run(statement);
}
