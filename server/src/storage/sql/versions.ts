import type { Version, VersionInfo, VersionStore } from '../store.ts';
import type { Database } from './database.ts';
import { LIVING_VERSION } from './leftovers.ts';

const INFO = 'id, created_at AS "createdAt", seq, details';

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
    const statement = `SELECT ${INFO} FROM versions WHERE document = $1 AND ${LIVING_VERSION}
      ORDER BY created_at DESC, seq DESC, id DESC`;
    return (await this.#database.rows<Row<VersionInfo>>(statement, document)).map(withDetails);
  }

  async get(document: string, id: string): Promise<Version | undefined> {
    // No id holds a NUL, and PostgreSQL would refuse even to look for one.
    if (id.includes('\0')) return undefined;
    const statement = `SELECT ${INFO}, state FROM versions WHERE document = $1 AND id = $2 AND ${LIVING_VERSION}`;
    return (await this.#database.rows<Row<Version>>(statement, document, id)).map(withDetails)[0];
  }

  async delete(document: string, ids: readonly string[]): Promise<void> {
    const statement = `DELETE FROM versions WHERE document = $1 AND id IN ${this.#database.dialect.strings('$2')}`;
    await this.#database.run(statement, document, JSON.stringify(ids));
  }
}
