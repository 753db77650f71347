// SQLite before 3.51.3 can lose commits when one connection starts a checkpoint just as another commits and restarts
// the write-ahead log (sqlite.org/wal.html#walresetbug). libsql bundles 3.45, and commands run beside a live server.
// So SQLite never checkpoints of its own accord, and we do so only while a second connection holds the write lock.
// TRUNCATE and the other modes that take that lock are no substitute: when they cannot get it, they go on without.
import { statSync } from 'node:fs';
import Libsql from 'libsql';

/** SQLite cuts the log back to this when it restarts, so a longer file is one that is due. */
const LOG_BYTES = 4 * 1024 * 1024;

export class Checkpoints {
  readonly #file: string;
  readonly #connection: Libsql.Database;
  #guard: Libsql.Database | undefined;

  constructor(file: string, connection: Libsql.Database) {
    this.#file = file;
    this.#connection = connection;
    connection.exec(`PRAGMA wal_autocheckpoint = 0; PRAGMA journal_size_limit = ${LOG_BYTES}`);
  }

  get isDue(): boolean {
    return (statSync(`${this.#file}-wal`, { throwIfNoEntry: false })?.size ?? 0) > LOG_BYTES;
  }

  /** Folds the log into the database. False if it could not, which harms nothing: the log is durable as it is. */
  run(): boolean {
    try {
      if (!this.#guard) (this.#guard = new Libsql(this.#file)).exec('PRAGMA busy_timeout = 0');
      this.#guard.exec('BEGIN IMMEDIATE');
      try {
        this.#connection.exec('PRAGMA wal_checkpoint(PASSIVE)');
      } finally {
        this.#guard.exec('ROLLBACK');
      }
      return true;
    } catch {
      return false;
    }
  }

  close(): void {
    this.#guard?.close();
  }
}
