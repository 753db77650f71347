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
const INSERT_ROW = 'INSERT INTO log (document_id, seq, bytes) VALUES ($1, $2, $3)';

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
  #hasWritten = false;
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
    return this.#inTurn(async () => {
      this.#connection.exec('BEGIN IMMEDIATE');
      try {
        const result = await work(this.#sql);
        this.#connection.exec('COMMIT');
        this.#wrote();
        return result;
      } catch (error) {
        // SQLite has already rolled back after some errors, a full disk among them.
        if (this.#connection.inTransaction) this.#connection.exec('ROLLBACK');
        throw error;
      }
    });
  }

  append(appends: readonly Append[], now: number): Promise<(number | undefined)[]> {
    return this.transaction(async () =>
      appends.map(({ name, generation, update, expect }) => {
        const values = [name, generation, update.length, now, expect?.edits ?? null, expect?.seq ?? null];
        const head = this.#prepare(ADVANCE).get(values) ?? this.#prepare(CREATE).get(values);
        if (!head) return undefined;
        const { id, seq } = head as { id: number; seq: number };
        this.#prepare(INSERT_ROW).run([id, seq, update]);
        return seq;
      }),
    );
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
    if (this.#hasWritten) await this.shrink().catch(() => {});
    await this.#turn;
    if (!this.#connection.open) return;
    // libsql closes the file only once its statements are collected, so the log is folded in here.
    if (this.#hasWritten && this.#checkpoints.run()) this.#cutLog();
    this.#checkpoints.close();
    this.#statements.clear();
    this.#connection.close();
    this.#onClose?.();
  }

  /** The first write after a whole checkpoint restarts the log, and cuts its file. This one changes nothing. */
  #cutLog(): void {
    try {
      this.#connection.exec('PRAGMA journal_size_limit = 0; PRAGMA application_id = 0');
    } catch {
      // Another process is writing.
    }
  }

  #wrote(): void {
    this.#hasWritten = true;
    if (this.#isCheckpointPlanned || !this.#checkpoints.isDue) return;
    this.#isCheckpointPlanned = true;
    // Later, so that the commit is acknowledged first.
    setImmediate(() => {
      this.#isCheckpointPlanned = false;
      this.#takeTurn(async () => this.#checkpoints.run()).catch(() => {});
    });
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
