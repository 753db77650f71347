import type { Append } from '../store.ts';

export type SqlValue = string | number | Uint8Array | null;

/** Statements are written once for both databases, with `$1` parameters. */
export interface Sql {
  /** Integers come back as numbers, and binary values as `Uint8Array`. */
  rows<Row>(statement: string, ...values: SqlValue[]): Promise<Row[]>;
  /** Resolves to the number of rows changed. */
  run(statement: string, ...values: SqlValue[]): Promise<number>;
}

export interface Dialect {
  /** Column types. `name` sorts by bytes. */
  readonly types: { readonly id: string; readonly integer: string; readonly bytes: string; readonly name: string };
  /** Ends the definition of a table of small rows. */
  readonly compactTable: string;
  /** Ends a `SELECT` whose rows must not change until the transaction ends. */
  readonly forUpdate: string;
  /** A subquery over the strings of a parameter that holds a JSON array. */
  strings(parameter: string): string;
}

/** What differs between SQLite and PostgreSQL. */
export interface Database extends Sql {
  readonly id: string;
  readonly dialect: Dialect;
  transaction<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result>;
  /** `DocumentStore.append`. It is the hot path, so each database does it in its own fastest way. */
  append(appends: readonly Append[], now: number): Promise<(number | undefined)[]>;
  poll(): Promise<boolean>;
  close(): Promise<void>;
}
