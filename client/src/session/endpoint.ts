import { hashGlyph } from '@glyphsync/protocol/glyph';
import { SocketParameter } from '@glyphsync/protocol/wire';
import { jsonIn } from './answers.ts';

/** A token, or a function that is asked for one at first and again whenever the last has expired. */
export type TokenSource = string | (() => string | undefined | Promise<string | undefined>);

const PROBE_TIMEOUT = 1500;

/** A server's address with an HTTP scheme and no closing slash. In a page it may be relative. */
export function httpBase(url: string | URL): string {
  const base = (globalThis.location as Location | undefined)?.href;
  const address = URL.canParse(url, base) ? new URL(url, base) : undefined;
  if (!address || !/^(?:http|ws)s?:$/.test(address.protocol)) {
    throw new TypeError(`"${url}" is not a server's address: it must start with http://, https://, ws:// or wss://.`);
  }
  return `${address.protocol.replace('ws', 'http')}//${address.host}${address.pathname.replace(/\/+$/, '')}`;
}

/** Where one document is on its server, and the token that opens it. */
export class Endpoint {
  /** Tells the latest token from others, and is safe to store. Absent until there is a token. */
  fingerprint: string | undefined;
  readonly #base: string;
  readonly #path: string;
  readonly #running = new Set<AbortController>();
  readonly #ask: Exclude<TokenSource, string> | undefined;
  #token: Promise<string | undefined> | undefined;
  #closed = false;

  constructor(url: string | URL, name: string, source: TokenSource | undefined) {
    this.#base = httpBase(url);
    this.#path = encodeURIComponent(name);
    if (typeof source === 'function') this.#ask = source;
    else this.setToken(source);
  }

  get canRenew(): boolean {
    return this.#ask !== undefined;
  }

  /** Rejects if the app's function does; the next call then asks it again. */
  token(): Promise<string | undefined> {
    if (!this.#token) {
      const asked = (this.#token = Promise.resolve().then(this.#ask));
      asked.then(
        (token) => this.#note(token),
        () => this.expire(asked),
      );
    }
    return this.#token;
  }

  setToken(token: string | undefined): void {
    this.#token = Promise.resolve(token);
    this.#note(token);
  }

  /** Drops a token that was refused, unless another refusal has already brought its successor. */
  expire(used = this.#token): void {
    if (this.canRenew && used === this.#token) this.#token = undefined;
  }

  socketAddress(token: string | undefined, resume: string): string {
    const query = new URLSearchParams({ [SocketParameter.extensions]: '1', [SocketParameter.resume]: resume });
    if (token) query.set(SocketParameter.token, token);
    return `${this.#base.replace('http', 'ws')}/${this.#path}?${query}`;
  }

  /** Fetches a path under the document's API route, renewing an expired token once. */
  async request(path: string, init: RequestInit = {}): Promise<Response> {
    const send = async (token: string | undefined): Promise<Response> => {
      const headers = new Headers(init.headers);
      if (token) headers.set('authorization', `Bearer ${token}`);
      return fetch(`${this.#base}/api/docs/${this.#path}${path}`, { ...init, headers });
    };
    const used = this.token();
    const response = await send(await used);
    if (response.status !== 401 || !this.canRenew) return response;
    await response.body?.cancel();
    this.expire(used);
    return send(await this.token());
  }

  /** A request and its whole answer. It fails after `timeout` milliseconds, or on `abortTransfers`. */
  transfer(path: string, init: RequestInit, timeout: number): Promise<{ response: Response; body: Uint8Array }> {
    return this.#bounded(timeout, async (signal) => {
      const response = await this.request(path, { ...init, signal });
      return { response, body: new Uint8Array(await response.arrayBuffer()) };
    });
  }

  answersHttp(): Promise<boolean> {
    return this.#bounded(PROBE_TIMEOUT, async (signal) => {
      const response = await fetch(`${this.#base}/healthz`, { signal, cache: 'no-store' });
      return jsonIn(new Uint8Array(await response.arrayBuffer())).status === 'ok';
    }).catch(() => false);
  }

  abortTransfers(): void {
    for (const controller of this.#running) controller.abort();
  }

  close(): void {
    this.#closed = true;
    this.abortTransfers();
  }

  #note(token: string | undefined): void {
    this.fingerprint = token ? hashGlyph(new TextEncoder().encode(token)).slice(0, 12) : undefined;
  }

  async #bounded<T>(timeout: number, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    if (this.#closed) throw new Error('The session was destroyed.');
    const controller = new AbortController();
    const timer = setTimeout(() => controller.abort(), timeout);
    controller.signal.addEventListener('abort', () => clearTimeout(timer));
    this.#running.add(controller);
    try {
      return await work(controller.signal);
    } finally {
      clearTimeout(timer);
      this.#running.delete(controller);
    }
  }
}
