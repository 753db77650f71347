import { setTimeout as delay } from 'node:timers/promises';
import type { Task, TaskStore } from '../store.ts';
import type { Database, Sql } from './database.ts';

const SELECT = 'SELECT document, due_at AS "dueAt", data FROM tasks WHERE kind = $1';

/** Every active room keeps tasks, so calls share transactions: their number must not grow with the rooms'. */
const GATHER_MS = 20;

/** Makes a function whose calls within a short time are answered by one run of `answer`. */
function gathered<Question, Answers>(
  answer: (questions: Question[]) => Promise<Answers>,
): (question: Question) => Promise<Answers> {
  let open: { readonly questions: Question[]; readonly answers: Promise<Answers> } | undefined;
  return (question) => {
    if (!open) {
      const questions: Question[] = [];
      const answers = delay(GATHER_MS).then(() => {
        open = undefined;
        return answer(questions);
      });
      open = { questions, answers };
    }
    open.questions.push(question);
    return open.answers;
  };
}

interface Key {
  readonly kind: string;
  readonly document: string;
}

const keyOf = ({ kind, document }: Key): string => `${kind}\n${document}`;

interface Swap extends Key {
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
  readonly #get = gathered((keys: Key[]) => this.#read(keys));
  readonly #swap = gathered((swaps: Swap[]) => this.#commit(swaps));

  constructor(database: Database) {
    this.#database = database;
  }

  async get(kind: string, document: string): Promise<Task | undefined> {
    return (await this.#get({ kind, document })).get(keyOf({ kind, document }));
  }

  due(kind: string, now: number, limit: number): Promise<Task[]> {
    return this.#database.rows(`${SELECT} AND due_at <= $2 ORDER BY due_at LIMIT $3`, kind, now, limit);
  }

  async swap(kind: string, document: string, expectedData: string | undefined, next: Swap['next']): Promise<boolean> {
    const swap = { kind, document, expectedData, next };
    return (await this.#swap(swap)).has(swap);
  }

  async #read(keys: readonly Key[]): Promise<Map<string, Task>> {
    const found = new Map<string, Task>();
    const statement = `${SELECT} AND document IN ${this.#database.dialect.strings('$2')}`;
    for (const kind of new Set(keys.map((key) => key.kind))) {
      const documents = keys.filter((key) => key.kind === kind).map((key) => key.document);
      for (const task of await this.#database.rows<Task>(statement, kind, JSON.stringify(documents))) {
        found.set(keyOf({ kind, document: task.document }), task);
      }
    }
    return found;
  }

  #commit(swaps: Swap[]): Promise<Set<Swap>> {
    // All nodes take rows in one order, so they cannot deadlock.
    swaps.sort((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
    return this.#database.transaction(async (sql) => {
      const succeeded = new Set<Swap>();
      for (const swap of swaps) if (await applySwap(sql, swap)) succeeded.add(swap);
      return succeeded;
    });
  }
}
