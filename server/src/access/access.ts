import type { IncomingMessage } from 'node:http';
import type { Store } from '../storage/store.ts';
import { AccessError, type Authorize, type Credential, expiredError, isRole, outlivedDocument } from './grant.ts';
import { isLoopback, type OriginOptions, Origins } from './origins.ts';
import { Revocations } from './revocations.ts';
import { readToken, userKey } from './tokens.ts';

export interface AccessOptions extends OriginOptions {
  /** Every socket and API request then needs a token signed with it. */
  readonly secret?: string;
  /** Decides instead of tokens. */
  readonly authorize?: Authorize;
  /** Lets a server with neither of those be reached from other machines. */
  readonly open?: boolean;
}

const SWEEP_MS = 500;
const EVERYTHING: Credential = { role: 'admin', issuedAt: 0, ownKeys: [], revokedBy: [] };

/** Decides who may do what, for sockets and HTTP alike. */
export class Access {
  readonly secret: string | undefined;
  readonly origins: Origins;
  /** Who decides: our tokens, the app's function, or nobody. */
  readonly mode: 'tokens' | 'app' | 'open';
  readonly #authorize: Authorize | undefined;
  readonly #localOnly: boolean;
  readonly #revocations: Revocations;
  readonly #documents: Store['documents'];
  readonly #watched = new Set<{ credential: Credential; onEnd(error: AccessError): void }>();
  readonly #timer: NodeJS.Timeout | undefined;

  constructor(options: AccessOptions, store: Pick<Store, 'revocations' | 'documents'>) {
    this.#documents = store.documents;
    const { secret, authorize, open } = options;
    if (secret === '') throw new RangeError('The secret is empty. Give one, or leave the setting out.');
    if (secret && authorize) throw new RangeError('Give either a secret or an authorize function, not both.');
    this.secret = secret;
    this.mode = secret ? 'tokens' : authorize ? 'app' : 'open';
    this.#authorize = authorize;
    this.#localOnly = this.mode === 'open' && !open;
    this.origins = new Origins(options, this.#localOnly);
    this.#revocations = new Revocations(store.revocations);
    if (this.mode !== 'open') this.#timer = setInterval(() => this.#poll(), SWEEP_MS).unref();
  }

  /** Throws if listening on `host` would let strangers in by accident. */
  checkBind(host: string): void {
    if (!this.#localOnly || isLoopback(host)) return;
    throw new Error(
      `Anyone who can reach ${host} could read and change every document. Set --secret, or pass --open to allow that.`,
    );
  }

  /** Throws `AccessError` for a foreign host or origin. */
  checkCaller(request: IncomingMessage): void {
    this.origins.checkHost(request);
    // A foreign page cannot borrow a token, but it can borrow the user's network position and cookies.
    if (this.mode !== 'tokens') this.origins.checkOrigin(request);
  }

  /** What the caller may do with `document`, or in general. Throws `AccessError` if that is nothing. */
  async admit(request: IncomingMessage, document: string | undefined, token: string | undefined): Promise<Credential> {
    this.checkCaller(request);
    if (this.mode === 'open') return EVERYTHING;

    const credential = await this.#identify(request, document, token || undefined);
    await this.confirm(credential);
    if (document !== undefined && (credential.document ?? document) !== document) {
      throw new AccessError('forbidden', 'The token is for another document.');
    }
    return credential;
  }

  /** Throws `AccessError` if the grant has expired or been revoked by now, on any node. */
  async confirm(credential: Credential): Promise<void> {
    if (this.mode === 'open') return;
    await this.#revocations.refresh();
    const ended = this.whyEnded(credential);
    if (ended) throw ended;
  }

  /** Throws `AccessError` if it is a link to a document that has been deleted. A socket learns that from its room. */
  async confirmDocument(credential: Credential): Promise<void> {
    const { document, generation } = credential;
    if (generation === undefined || !outlivedDocument(credential, await this.generationOf(document ?? ''))) return;
    throw new AccessError('token-revoked', 'The document that this link opened has been deleted.');
  }

  async generationOf(document: string): Promise<number> {
    return (await this.#documents.heads([document])).get(document)?.generation ?? 0;
  }

  /** Calls `onEnd` once, within about a second of the grant's expiry or revocation, unless the result is called first. */
  watch(credential: Credential, onEnd: (error: AccessError) => void): () => void {
    const watcher = { credential, onEnd };
    if (credential !== EVERYTHING) this.#watched.add(watcher);
    return () => void this.#watched.delete(watcher);
  }

  /** Ends every grant that holds `key`: at once on this node, and at their next poll on others. */
  async revoke(key: string): Promise<void> {
    // Kept for good: links that an admin made with a token may outlive it.
    await this.#revocations.add(key);
    this.#sweep();
  }

  close(): void {
    clearInterval(this.#timer);
    this.#watched.clear();
  }

  async #identify(request: IncomingMessage, document?: string, token?: string): Promise<Credential> {
    if (this.secret && token) return readToken(this.secret, token);
    const issuedAt = Date.now();
    const grant = await this.#authorize?.({ token, document, request });
    if (!grant) {
      throw token
        ? new AccessError('forbidden', 'Access was refused.')
        : new AccessError('token-required', 'A token is required.');
    }
    if (!isRole(grant.role)) throw new TypeError('authorize must return a role of "read", "write" or "admin".');
    const ownKeys = grant.user ? [userKey(grant.user)] : [];
    return { ...grant, issuedAt, ownKeys, revokedBy: ownKeys };
  }

  /** By what this node knows already. */
  whyEnded(credential: Credential): AccessError | undefined {
    if (this.#revocations.covers(credential)) return new AccessError('token-revoked', 'The token has been revoked.');
    return (credential.expiresAt ?? Infinity) <= Date.now() ? expiredError() : undefined;
  }

  #poll(): void {
    if (this.#watched.size === 0) return;
    this.#sweep();
    // While the store is away nothing can be written or revoked, and the health check already says so.
    this.#revocations.refresh().catch(() => {});
  }

  #sweep(): void {
    for (const watcher of this.#watched) {
      const ended = this.whyEnded(watcher.credential);
      if (!ended) continue;
      this.#watched.delete(watcher);
      watcher.onEnd(ended);
    }
  }
}
