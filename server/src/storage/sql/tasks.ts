import { setTimeout as delay } from 'node:timers/promises';
import type { Task, TaskStore } from '../store.ts';
import type { Database, Sql } from './database.ts';

const SELECT = 'SELECT document, due_at AS "dueAt", data FROM tasks WHERE kind = $1';

/** Every active room keeps tasks, so swaps share transactions: their number must not grow with the rooms'. */
const GATHER_MS = 20;

interface Swap {
  readonly kind: string;
  readonly document: string;
  readonly expectedData: string | undefined;
  readonly next: Omit<Task, 'document'> | undefined;
}

async function applySwap(sql: Sql, { kind, document, expectedData, next }: Swap): Promise<boolean> {
  if (expectedData === undefined) {
    if (!next) return (await sql.rows(`${SELECT} AND document = $2`, kind, document)).length === 0;
    const insert = 'INSERT INTO tasks (kind, document, due_at, data) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING';
    return (await sql.run(insert, kind, document, next.dueAt, next.data)) > 0;
  }
  const where = 'WHERE kind = $1 AND document = $2 AND data = $3';
  const changed = next
    ? sql.run(`UPDATE tasks SET due_at = $4, data = $5 ${where}`, kind, document, expectedData, next.dueAt, next.data)
    : sql.run(`DELETE FROM tasks ${where}`, kind, document, expectedData);
  return (await changed) > 0;
}

export class SqlTasks implements TaskStore {
  readonly #database: Database;
  #gathering: { readonly swaps: Swap[]; readonly succeeded: Promise<Set<Swap>> } | undefined;

  constructor(database: Database) {
    this.#database = database;
  }

  async get(kind: string, document: string): Promise<Task | undefined> {
    return (await this.#database.rows<Task>(`${SELECT} AND document = $2`, kind, document))[0];
  }

  due(kind: string, now: number, limit: number): Promise<Task[]> {
    return this.#database.rows(`${SELECT} AND due_at <= $2 ORDER BY due_at LIMIT $3`, kind, now, limit);
  }

  async swap(kind: string, document: string, expectedData: string | undefined, next: Swap['next']): Promise<boolean> {
    if (!this.#gathering) {
      const swaps: Swap[] = [];
      this.#gathering = { swaps, succeeded: delay(GATHER_MS).then(() => this.#commit(swaps)) };
    }
    const swap = { kind, document, expectedData, next };
    this.#gathering.swaps.push(swap);
    return (await this.#gathering.succeeded).has(swap);
  }

  #commit(swaps: Swap[]): Promise<Set<Swap>> {
    this.#gathering = undefined;
    // All nodes take rows in one order, so they cannot deadlock.
    const key = ({ kind, document }: Swap): string => `${kind}\n${document}`;
    swaps.sort((a, b) => Number(key(a) > key(b)) - Number(key(a) < key(b)));
    return this.#database.transaction(async (sql) => {
      const succeeded = new Set<Swap>();
      for (const swap of swaps) if (await applySwap(sql, swap)) succeeded.add(swap);
      return succeeded;
    });
  }
}
