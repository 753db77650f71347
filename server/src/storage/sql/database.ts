import type { Append, Appended } from '../store.ts';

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
  /** `work` may be run again from the start, if it meets a lock. */
  transaction<Result>(work: (sql: Sql) => Promise<Result>): Promise<Result>;
  /** `DocumentStore.append`. It is the hot path, so each database does it in its own fastest way. */
  append(appends: readonly Append[], now: number): Promise<Appended[]>;
  poll(): Promise<boolean>;
  /** Gives unused space back to the disk. */
  shrink(): Promise<void>;
  close(): Promise<void>;
}

/** How much one transaction writes or frees when there is a choice. SQLite's other writes wait that long. */
export const BATCH = { rows: 200, bytes: 2 * 1024 * 1024 };

/** The first of `items` that make up one batch: at least one. */
export function firstBatch<Item>(items: readonly Item[], sizeOf: (item: Item) => number): Item[] {
  let bytes = 0;
  const most = items.slice(0, BATCH.rows);
  return most.filter((item, index) => (bytes += sizeOf(item)) <= BATCH.bytes || index === 0);
}

/** `($first, …)` */
export const parameters = (count: number, first = 1): string =>
  `(${Array.from({ length: count }, (_, index) => `$${first + index}`).join(', ')})`;
