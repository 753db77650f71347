// A row's number comes from its document's row, which stays locked until the commit. Numbers from a sequence could
// commit out of order, and a reader would skip one. New rows are made in name order, so nodes cannot deadlock.
import type { QueryConfig } from 'pg';
import type { Append } from '../store.ts';

export const LOCK_TIMEOUT = `'50ms'`;

const statement = (input: string, result = ''): string => `
  WITH ${input}, heads AS (
    INSERT INTO documents AS old (name, generation, present, seq, edits, created_at, updated_at, log_bytes)
    SELECT name, generation, 1, 1, (edits IS NOT NULL)::int, $6, $6, length(bytes) FROM input
    WHERE (generation = 0 AND coalesce(edits, 0) = 0 AND coalesce(seq, 0) = 0)
      OR (SELECT true FROM documents WHERE documents.name = input.name)
    ORDER BY name COLLATE "C"
    ON CONFLICT (name) DO UPDATE SET
      seq = old.seq + 1, edits = old.edits + excluded.edits, log_bytes = old.log_bytes + excluded.log_bytes,
      created_at = CASE old.present WHEN 1 THEN old.created_at ELSE $6 END, updated_at = $6, present = 1
    WHERE old.generation = excluded.generation AND (excluded.edits = 0 OR EXISTS (
      SELECT FROM input WHERE input.name = old.name AND input.edits = old.edits AND coalesce(input.seq, old.seq) = old.seq
    ))
    RETURNING id, name, seq
  ), written AS (
    INSERT INTO log (document_id, seq, bytes) SELECT id, heads.seq, bytes FROM heads JOIN input USING (name)
  )
  SELECT name, seq FROM heads ${result}`;

/** A group passes over a document that is locked, and gives its name without a number. */
const GROUP = statement(
  `locked AS MATERIALIZED (
    SELECT name FROM documents WHERE name = ANY($1::text[])
    EXCEPT SELECT name FROM (SELECT name FROM documents WHERE name = ANY($1::text[]) FOR UPDATE SKIP LOCKED) AS held
  ), input AS (
    SELECT * FROM unnest($1::text[], $2::bigint[], $3::bytea[], $4::bigint[], $5::bigint[])
      AS input (name, generation, bytes, edits, seq)
    WHERE name NOT IN (SELECT name FROM locked)
  )`,
  'UNION ALL SELECT name, NULL FROM locked',
);

/** The bytes travel as they are, where an array would take them as text of twice the size. */
const ALONE = statement(`input AS MATERIALIZED (
    SELECT $1::text AS name, $2::bigint AS generation, $3::bytea AS bytes, $4::bigint AS edits, $5::bigint AS seq,
      set_config('lock_timeout', ${LOCK_TIMEOUT}, true)
  )`);

const valuesOf = ({ name, generation, update, expect }: Append): unknown[] => [
  name,
  generation,
  Buffer.from(update.buffer, update.byteOffset, update.length),
  expect?.edits ?? null,
  expect?.seq ?? null,
];

export const appendAlone = (append: Append, now: number): QueryConfig => ({
  name: 'append-alone',
  text: ALONE,
  values: [...valuesOf(append), now],
});

export function appendGroup(appends: readonly Append[], now: number): QueryConfig {
  const rows = appends.map(valuesOf);
  const columns = [0, 1, 2, 3, 4].map((column) => rows.map((row) => row[column]));
  return { name: 'append', text: GROUP, values: [...columns, now] };
}
