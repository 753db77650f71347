import type { Version, VersionInfo, VersionStore } from '../store.ts';
import type { Database } from './database.ts';
import { BASES, IS_BASE, LIVING_VERSION } from './leftovers.ts';

const INFO = 'id, created_at AS "createdAt", seq, details';
const KEPT_BASES = { count: 50, bytes: 16 * 2 ** 20, ms: 86_400_000 };

type Details = Pick<VersionInfo, 'kind' | 'name' | 'authors'>;
type Row<Whole> = Omit<Whole, keyof Details> & { details: string };

const withDetails = <Rest>({ details, ...rest }: Rest & { details: string }): Omit<Rest, 'details'> & Details => ({
  ...rest,
  ...(JSON.parse(details) as Details),
});

export class SqlVersions implements VersionStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  add(document: string, generation: number, version: Version): Promise<boolean> {
    const { id, createdAt, seq, state, kind, name, authors } = version;
    return this.#database.transaction(async (sql) => {
      const owners = await sql.rows(
        `SELECT id FROM documents WHERE name = $1 AND generation = $2 AND present = 1 ${this.#database.dialect.forUpdate}`,
        document,
        generation,
      );
      if (owners.length === 0) return false;
      const added = await sql.run(
        `INSERT INTO versions (document, id, created_at, seq, details, state) VALUES ($1, $2, $3, $4, $5, $6)
         ON CONFLICT DO NOTHING`,
        document,
        id,
        createdAt,
        seq,
        JSON.stringify({ kind, name, authors }),
        state,
      );
      return added > 0;
    });
  }

  async list(document: string): Promise<VersionInfo[]> {
    const statement = `SELECT ${INFO} FROM versions WHERE document = $1 AND NOT ${IS_BASE} AND ${LIVING_VERSION}
      ORDER BY created_at DESC, seq DESC, id DESC`;
    return (await this.#database.rows<Row<VersionInfo>>(statement, document)).map(withDetails);
  }

  async get(document: string, id: string): Promise<Version | undefined> {
    // No id holds a NUL, and PostgreSQL would refuse even to look for one.
    if (id.includes('\0')) return undefined;
    const statement = `SELECT ${INFO}, state FROM versions WHERE document = $1 AND id = $2 AND NOT ${IS_BASE} AND ${LIVING_VERSION}`;
    return (await this.#database.rows<Row<Version>>(statement, document, id)).map(withDetails)[0];
  }

  async addBase(document: string, generation: number, seq: number, state: Uint8Array): Promise<void> {
    const createdAt = Date.now();
    await this.#database.run(
      `INSERT INTO tasks (kind, document, due_at, data) VALUES ('${BASES}', $1, $2, '')
       ON CONFLICT (kind, document) DO UPDATE SET due_at = excluded.due_at`,
      document,
      createdAt + KEPT_BASES.ms,
    );
    await this.add(document, generation, { id: `base-${seq}`, kind: 'base', createdAt, seq, authors: [], state });
    const rows = await this.#database.rows<{ id: string; size: number }>(
      `SELECT id, length(state) AS size FROM versions WHERE document = $1 AND ${IS_BASE} ORDER BY seq DESC`,
      document,
    );
    let bytes = 0;
    const surplus = rows.filter(
      ({ size }, index) => ((bytes += size) > KEPT_BASES.bytes && index > 1) || index >= KEPT_BASES.count,
    );
    if (surplus.length > 0)
      await this.delete(
        document,
        surplus.map(({ id }) => id),
      );
  }

  async base(document: string, seq: number): Promise<Uint8Array | undefined> {
    const statement = `SELECT state FROM versions WHERE document = $1 AND id = $2 AND ${LIVING_VERSION}`;
    return (await this.#database.rows<{ state: Uint8Array }>(statement, document, `base-${seq}`))[0]?.state;
  }

  async delete(document: string, ids: readonly string[]): Promise<void> {
    const statement = `DELETE FROM versions WHERE document = $1 AND id IN ${this.#database.dialect.strings('$2')}`;
    await this.#database.run(statement, document, JSON.stringify(ids));
  }
}
