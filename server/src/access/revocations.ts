import type { Revocation, RevocationStore } from '../storage/store.ts';
import type { Credential } from './grant.ts';

/** How far back each refresh reads again, for rows that committed late or came from a node with a slow clock. */
const OVERLAP_MS = 60_000;

/** This node's copy of the store's revocations. */
export class Revocations {
  readonly #store: RevocationStore;
  readonly #known = new Map<string, Revocation>();
  #since = 0;
  #refreshing: Promise<void> | undefined;
  #next: Promise<void> | undefined;

  constructor(store: RevocationStore) {
    this.#store = store;
  }

  covers({ revokedBy, datedAt, issuedAt }: Credential): boolean {
    return revokedBy.some((key, index) => {
      const revocation = this.#known.get(key);
      // A user may be let back in with a newer token. A token's own id is revoked whatever time it claims.
      return (
        revocation !== undefined && (key.startsWith('token:') || revocation.revokedAt >= (datedAt?.[index] ?? issuedAt))
      );
    });
  }

  async add(key: string): Promise<void> {
    const revocation = { key, revokedAt: Date.now() };
    await this.#store.add(revocation);
    this.#known.set(key, revocation);
  }

  /** Callers share a query, but never one that was already under way: it may be older than a revocation. */
  refresh(): Promise<void> {
    if (!this.#refreshing) return (this.#refreshing = this.#read().finally(() => (this.#refreshing = undefined)));
    return (this.#next ??= this.#refreshing
      .catch(() => {})
      .then(() => {
        this.#next = undefined;
        return this.#refreshing ?? this.refresh();
      }));
  }

  async #read(): Promise<void> {
    const started = Date.now();
    for (const revocation of await this.#store.list(this.#since)) {
      const known = this.#known.get(revocation.key);
      if (!known || known.revokedAt < revocation.revokedAt) this.#known.set(revocation.key, revocation);
    }
    this.#since = started - OVERLAP_MS;
  }
}
