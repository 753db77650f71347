// Gets image bytes to the server: those added here, and those that it has lost and this device still has.
import { MAX_HASHES_PER_CHECK } from '@glyphsync/protocol/wire';
import { jsonIn, refusalIn } from './answers.ts';
import { Backoff } from './backoff.ts';
import type { Endpoint } from './endpoint.ts';
import type { Incoming, Link } from './link.ts';

type Questioner = Pick<Link, 'ask'>;

const PARALLEL_UPLOADS = 3;
const UPLOAD_TIMEOUT = 60_000;

export interface OutboxListener {
  /** The original bytes, if this device has them. */
  bytesOf(hash: string): Promise<Uint8Array | undefined>;
  /** The document's images whose original bytes this device has. */
  heldHashes(): Promise<string[]>;
  /** It was uploaded or refused. A later link finds a refused one missing, and offers it again. */
  finished(hash: string): void;
  changed(): void;
}

/** An expired token is renewed by the link, and access may return; the other 4xx are about the image itself. */
const isFinal = (status: number): boolean => status >= 400 && status < 500 && ![401, 403, 408, 429].includes(status);

export class Outbox {
  /** Why the server will not take each image that it has refused. */
  readonly refused = new Map<string, string>();
  readonly #endpoint: Endpoint;
  readonly #listener: OutboxListener;
  readonly #waiting = new Set<string>();
  readonly #uploading = new Set<string>();
  /** Those that failed and sit out the backoff, while the others go on. */
  readonly #resting = new Set<string>();
  readonly #backoff = new Backoff();
  #link: Questioner | undefined;
  #openChecks = 0;

  constructor(endpoint: Endpoint, listener: OutboxListener) {
    this.#endpoint = endpoint;
    this.#listener = listener;
  }

  get isEmpty(): boolean {
    return this.#waiting.size === 0;
  }

  /** Whether it is still finding out what the server lacks. */
  get isChecking(): boolean {
    return this.#openChecks > 0;
  }

  has(hash: string): boolean {
    return this.#waiting.has(hash) || this.refused.has(hash);
  }

  add(hash: string): void {
    this.refused.delete(hash);
    this.#waiting.add(hash);
    this.#pump();
  }

  /** Another tab has dealt with it. */
  forget(hash: string): void {
    this.#waiting.delete(hash);
  }

  /** Uploads start only on a link that has shown the document to be the same one, and writable. */
  connect(link: Questioner): void {
    if (link === this.#link) return;
    this.#link = link;
    // Counts the look-up that comes before the first question.
    this.#openChecks = 1;
    for (const hash of this.refused.keys()) this.add(hash);
    this.#pump();
    void this.#listener.heldHashes().then((hashes) => this.#check(link, hashes));
  }

  disconnect(): void {
    this.#link = undefined;
    this.#openChecks = 0;
    this.#backoff.reset();
    this.#resting.clear();
  }

  receive(message: Incoming): void {
    if (message.type !== 'missing-blobs' || !this.#link) return;
    this.#openChecks--;
    for (const hash of message.hashes) if (!this.has(hash)) this.add(hash);
    this.#listener.changed();
  }

  #check(link: Questioner, hashes: readonly string[]): void {
    if (link !== this.#link) return;
    const unknown = hashes.filter((hash) => !this.has(hash));
    for (let start = 0; start < unknown.length; start += MAX_HASHES_PER_CHECK) {
      this.#openChecks++;
      link.ask({ type: 'check-blobs', hashes: unknown.slice(start, start + MAX_HASHES_PER_CHECK) });
    }
    this.#openChecks--;
    this.#listener.changed();
  }

  #pump(): void {
    for (const hash of this.#waiting) {
      if (!this.#link || this.#uploading.size >= PARALLEL_UPLOADS) return;
      if (!this.#uploading.has(hash) && !this.#resting.has(hash)) void this.#upload(hash);
    }
  }

  async #upload(hash: string): Promise<void> {
    this.#uploading.add(hash);
    const isDone = await this.#put(hash).catch(() => false);
    this.#uploading.delete(hash);
    if (isDone) {
      this.#waiting.delete(hash);
      if (this.isEmpty) this.#backoff.reset();
      this.#listener.finished(hash);
    } else if (this.#link) {
      if (this.#resting.size === 0) this.#backoff.schedule(() => this.#wake());
      this.#resting.add(hash);
    }
    this.#pump();
    this.#listener.changed();
  }

  #wake(): void {
    this.#resting.clear();
    this.#pump();
  }

  /** Resolves to whether the matter is closed, by an upload or by a refusal. */
  async #put(hash: string): Promise<boolean> {
    const bytes = await this.#listener.bytesOf(hash);
    if (!bytes) {
      this.refused.set(hash, 'Its bytes could not be read from this device.');
      return true;
    }
    const { response, body } = await this.#endpoint.transfer(
      `/blobs/${hash}`,
      {
        method: 'PUT',
        headers: { 'content-type': 'application/octet-stream' },
        body: bytes as Uint8Array<ArrayBuffer>,
      },
      UPLOAD_TIMEOUT * (1 + this.#backoff.attempts),
    );
    if (response.ok) return jsonIn(body).hash === hash;
    // A proxy's limit on size is as final as the server's. Whatever else it says may pass once the user has signed in.
    const reason = refusalIn(body)?.message ?? (response.status === 413 ? 'The server answered 413.' : undefined);
    if (reason === undefined || !isFinal(response.status)) return false;
    this.refused.set(hash, reason);
    return true;
  }
}
