import type { Revocation, RevocationStore } from '../store.ts';
import type { Database } from './database.ts';

export class SqlRevocations implements RevocationStore {
  readonly #database: Database;

  constructor(database: Database) {
    this.#database = database;
  }

  async add({ key, revokedAt, expiresAt }: Revocation): Promise<void> {
    await this.#database.run('DELETE FROM revocations WHERE expires_at < $1', Date.now());
    await this.#database.run(
      `INSERT INTO revocations (key, revoked_at, expires_at) VALUES ($1, $2, $3)
       ON CONFLICT (key) DO UPDATE SET revoked_at = excluded.revoked_at, expires_at = excluded.expires_at`,
      key,
      revokedAt,
      expiresAt ?? null,
    );
  }

  async list(since: number): Promise<Revocation[]> {
    const rows = await this.#database.rows<{ key: string; revokedAt: number; expiresAt: number | null }>(
      `SELECT key, revoked_at AS "revokedAt", expires_at AS "expiresAt" FROM revocations
       WHERE revoked_at >= $1 ORDER BY revoked_at`,
      since,
    );
    return rows.map(({ expiresAt, ...rest }) => (expiresAt === null ? rest : { ...rest, expiresAt }));
  }
}
