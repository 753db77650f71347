import { setImmediate as yieldToSockets } from 'node:timers/promises';
import Libsql from 'libsql';
import { outwaitLocks } from '../locks.ts';
import type { Database, Dialect, Sql, SqlValue } from '../sql/database.ts';
import type { Append } from '../store.ts';
import { Checkpoints } from './checkpoints.ts';

const LOCKS = {
  isLocked: (error: unknown) => String((error as { code?: string }).code).startsWith('SQLITE_BUSY'),
  patienceMs: 10_000,
  longestPauseMs: 16,
};
/** Free pages are given back this many at a time. */
const SHRINK_PAGES = 256;

const dialect: Dialect = {
  types: { id: 'INTEGER PRIMARY KEY', integer: 'INTEGER', bytes: 'BLOB', name: 'TEXT' },
  compactTable: 'WITHOUT ROWID',
  forUpdate: '',
  strings: (parameter) => `(SELECT value FROM json_each(${parameter}))`,
};

const ADVANCE = `UPDATE documents SET seq = seq + 1, edits = edits + ($5 IS NOT NULL), log_bytes = log_bytes + $3,
    created_at = iif(present, created_at, $4), updated_at = $4, present = 1
  WHERE name = $1 AND generation = $2 AND edits = coalesce($5, edits) AND seq = coalesce($6, seq) RETURNING id, seq`;
const CREATE = `INSERT INTO documents (name, generation, present, seq, edits, created_at, updated_at, log_bytes)
  SELECT $1, 0, 1, 1, $5 IS NOT NULL, $4, $4, $3 WHERE $2 = 0 AND coalesce($5, 0) = 0 AND coalesce($6, 0) = 0
  ON CONFLICT DO NOTHING RETURNING id, seq`;
/** For a document whose place is known. `RETURNING` costs SQLite a temporary table, and libsql an object. */
const ADVANCE_KNOWN = `UPDATE documents SET seq = seq + 1, log_bytes = log_bytes + $4, updated_at = $5
  WHERE id = $1 AND generation = $2 AND seq = $3 AND present = 1`;
const CHECKPOINT_DELAY_MS = 20;
const MAX_KNOWN_PLACES = 50_000;
/** The size of the write-ahead log is looked up after this many commits, or one that is not a small append. */
const COMMITS_PER_LOOK = 8;
const SMALL_APPEND_BYTES = 16 * 1024;
const INSERT_ROW = 'INSERT INTO log (document_id, seq, bytes) VALUES ($1, $2, $3)';

interface Place {
  readonly id: number;
  seq: number;
}

/**
 * One connection. Calls take turns, so that none sees the inside of another's transaction. One that finds the database
 * locked by another process gives up its turn and tries again, so reads go on meanwhile.
 */
export class SqliteDatabase implements Database {
  readonly id: string;
  readonly dialect = dialect;
  readonly #connection: Libsql.Database;
  readonly #statements = new Map<string, Libsql.Statement>();
  readonly #onClose: (() => void) | undefined;
  #turn: Promise<unknown> = Promise.resolve();
  readonly #checkpoints: Checkpoints;
  #isCheckpointPlanned = false;
  #commits = 0;
  /** Where each name last stood. It is only a guess, which the statement checks. */
  readonly #places = new Map<string, Place>();
  #dataVersion: number | undefined;

  readonly #sql: Sql = {
    rows: async <Row>(statement: string, ...values: SqlValue[]) => {
      const rows = this.#prepare(statement).all(values) as Record<string, unknown>[];
      for (const row of rows) {
        for (const column in row) if (row[column] instanceof ArrayBuffer) row[column] = new Uint8Array(row[column]);
      }
      return rows as Row[];
    },
    run: async (statement, ...values) => this.#prepare(statement).run(values).changes,
  };

  constructor(file: string, onClose?: () => void) {
    this.id = file;
    this.#connection = new Libsql(file);
    this.#connection.exec('PRAGMA busy_timeout = 0');
    this.#checkpoints = new Checkpoints(file, this.#connection);
    this.#onClose = onClose;
  }

  rows<Row>(statement: string, ...values: SqlValue[]): Promise<Row[]> {
    return this.#inTurn(() => this.#sql.rows<Row>(statement, ...values));
  }

  run(statement: string, ...values: SqlValue[]): Promise<number> {
    return this.transaction((sql) => sql.run(statement, ...values));
  }

  /** Writes a consistent copy of the database. */
  async copyTo(file: string): Promise<void> {
    await this.#inTurn(() => this.#sql.run('VACUUM INTO $1', file));
  }

  transaction<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result> {
    return this.#transact(() => work(this.#sql), 1);
  }

  append(appends: readonly Append[], now: number): Promise<(number | undefined)[]> {
    const isSmall = appends.reduce((sum, { update }) => sum + update.length, 0) < SMALL_APPEND_BYTES;
    return this.#transact(() => appends.map((append) => this.#appendOne(append, now)), isSmall ? COMMITS_PER_LOOK : 1);
  }

  async poll(): Promise<boolean> {
    const before = this.#dataVersion;
    const [row] = await this.rows<{ data_version: number }>('PRAGMA data_version');
    this.#dataVersion = row?.data_version;
    return this.#dataVersion !== before;
  }

  async shrink(): Promise<void> {
    const freePages = async (): Promise<number> =>
      (await this.rows<{ freelist_count: number }>('PRAGMA freelist_count'))[0]?.freelist_count ?? 0;
    for (let steps = Math.ceil((await freePages()) / SHRINK_PAGES); steps > 0; steps--) {
      await this.transaction((sql) => sql.rows(`PRAGMA incremental_vacuum(${SHRINK_PAGES})`));
      await yieldToSockets();
    }
  }

  async close(): Promise<void> {
    // Space is only a courtesy, and the next to write gives it back.
    if (this.#commits > 0) await this.shrink().catch(() => {});
    await this.#turn;
    if (!this.#connection.open) return;
    // libsql closes the file only once its statements are collected, so the log is folded in here.
    if (this.#commits > 0 && this.#checkpoints.run()) this.#cutLog();
    this.#checkpoints.close();
    this.#statements.clear();
    this.#connection.close();
    this.#onClose?.();
  }

  #appendOne({ name, generation, update, expect }: Append, now: number): number | undefined {
    let place = expect ? undefined : this.#places.get(name);
    if (place && this.#prepare(ADVANCE_KNOWN).run([place.id, generation, place.seq, update.length, now]).changes > 0) {
      place.seq++;
    } else {
      const values = [name, generation, update.length, now, expect?.edits ?? null, expect?.seq ?? null];
      const head = (this.#prepare(ADVANCE).get(values) ?? this.#prepare(CREATE).get(values)) as Place | undefined;
      if (!head) return undefined;
      if (this.#places.size >= MAX_KNOWN_PLACES) this.#places.clear();
      this.#places.set(name, (place = { id: head.id, seq: head.seq }));
    }
    this.#prepare(INSERT_ROW).run([place.id, place.seq, update]);
    return place.seq;
  }

  #transact<Result>(work: () => Result | Promise<Result>, commitsPerLook: number): Promise<Result> {
    return this.#inTurn(async () => {
      this.#connection.exec('BEGIN IMMEDIATE');
      try {
        const result = await work();
        this.#connection.exec('COMMIT');
        if (++this.#commits % commitsPerLook === 0) this.#planCheckpoint();
        return result;
      } catch (error) {
        // The id of a document that was never committed may go to another.
        this.#places.clear();
        // SQLite has already rolled back after some errors, a full disk among them.
        if (this.#connection.inTransaction) this.#connection.exec('ROLLBACK');
        throw error;
      }
    });
  }

  /** The first write after a whole checkpoint restarts the log, and cuts its file. This one changes nothing. */
  #cutLog(): void {
    try {
      this.#connection.exec('PRAGMA journal_size_limit = 0; PRAGMA application_id = 0');
    } catch {
      // Another process is writing.
    }
  }

  #planCheckpoint(): void {
    if (this.#isCheckpointPlanned || !this.#checkpoints.isDue) return;
    this.#isCheckpointPlanned = true;
    // Later, so that the commit is acknowledged first, and so are those that waited for it.
    setTimeout(() => {
      this.#isCheckpointPlanned = false;
      this.#takeTurn(async () => this.#checkpoints.run()).catch(() => {});
    }, CHECKPOINT_DELAY_MS).unref();
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    return outwaitLocks(LOCKS, () => this.#takeTurn(work));
  }

  #takeTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(() => {
      // libsql aborts the process when a closed connection is used.
      if (!this.#connection.open) throw new Error('The store is closed.');
      return work();
    });
    this.#turn = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }

  #prepare(statement: string): Libsql.Statement {
    let prepared = this.#statements.get(statement);
    if (!prepared) {
      prepared = this.#connection.prepare(statement.replaceAll(/\$(?=\d)/g, '?'));
      this.#statements.set(statement, prepared);
    }
    return prepared;
  }
}
