// Keeps a link to the server, and decides what each failure means: try again, ask for a new token, or stop.
//
// y-websocket's provider speaks the same protocol but is not used here: it sends the document before anyone can check
// that it still exists, cannot cut an update into pieces, and retries with no jitter.
import { closeCodes, type Hello, type SocketAccess } from '@glyphsync/protocol/wire';
import { uuidv4 } from 'lib0/random';
import { Backoff } from './backoff.ts';
import type { Endpoint } from './endpoint.ts';
import { type Incoming, Link, type LinkEnd, webSocketClass } from './link.ts';
import { messageOf, type Problem, type ProblemCode, problems } from './status.ts';

const PATIENCE = 10_000;
const LONGEST_PATIENCE = 320_000;
/** When to tell the user that an attempt is getting nowhere. The attempt itself goes on. */
const SLOW_START = 2000;
const PROBES_PER_SOCKET = 6;
/** Early, because a hidden tab's timers may run a minute late. */
const RENEW_AT = 0.5;
const LONGEST_TIMER = 2 ** 31 - 1;
const FRAME_TOO_BIG = 1009;

const finalProblems: Record<number, ProblemCode> = {
  [closeCodes['token-expired']]: 'unauthorized',
  [closeCodes.forbidden]: 'forbidden',
  [closeCodes['message-too-large']]: 'too-large',
  [FRAME_TOO_BIG]: 'too-large',
};

export interface ConnectionListener {
  /** Returns why this link must not be used, if so. Nothing has been sent on it yet. */
  greeted(hello: Hello): Problem | undefined;
  connected(link: Link, hello: Hello): void;
  received(message: Incoming): void;
  disconnected(): void;
  changed(): void;
}

export class Connection {
  /** Why there is no link. Absent during the first attempt. */
  problem: Problem | undefined;
  /** Whether it has given up. */
  stopped = false;
  /** Lets the server drop this session's earlier socket, and the caret that went with it. */
  resumeKey = uuidv4() as string;

  readonly #endpoint: Endpoint;
  readonly #listener: ConnectionListener;
  readonly #backoff = new Backoff();
  #link: Link | undefined;
  #isGreeted = false;
  /** Changes whenever an attempt ends, which tells a late callback that it is late. */
  #attempt = 0;
  /** First the slow-start warning, then the renewal of the token. */
  #timer: ReturnType<typeof setTimeout> | undefined;
  #patience = PATIENCE;
  #refusal: string | undefined;
  #hasRenewed = false;
  /** The result of the last probe since the last greeting. */
  #answersHttp: boolean | undefined;

  constructor(endpoint: Endpoint, listener: ConnectionListener) {
    this.#endpoint = endpoint;
    this.#listener = listener;
  }

  get isOpen(): boolean {
    return this.#isGreeted;
  }

  /** Starts a new attempt now, whatever went before. */
  start(): void {
    if (this.stopped) this.problem = undefined;
    this.stopped = this.#hasRenewed = false;
    this.#backoff.reset();
    void this.#connect();
    this.#listener.changed();
  }

  stop(problem: Problem): void {
    this.#drop();
    this.stopped = true;
    this.#report({ code: problem.code, message: problem.message });
  }

  /** Closes the link with no retry, as for a page that is going away. */
  suspend(): void {
    this.#drop();
  }

  /** The link has carried a whole sync. A mere greeting proves too little to shorten the retries. */
  confirm(): void {
    this.#backoff.reset();
    this.#patience = PATIENCE;
    if (this.#link) this.#link.patience = PATIENCE;
  }

  /** Presents the endpoint's token on the open link. */
  async presentToken(): Promise<void> {
    const link = this.#link;
    // If the app has none, the old one expires and the next attempt reports why.
    const token = await this.#endpoint.token().catch(() => undefined);
    if (token && link === this.#link) link?.ask({ type: 'token', token });
  }

  async #connect(): Promise<void> {
    this.#drop();
    const attempt = this.#attempt;
    this.#timer = setTimeout(() => void this.#diagnose(true), SLOW_START);
    let failure: Problem['code'] = 'token-unavailable';
    try {
      const token = await this.#endpoint.token();
      failure = 'unreachable';
      const Socket = await webSocketClass();
      if (attempt !== this.#attempt) return;
      this.#link = new Link(new Socket(this.#endpoint.socketAddress(token, this.resumeKey)), PATIENCE, {
        received: (message) => this.#receive(message),
        ended: (how) => this.#recover(how),
      });
    } catch (error) {
      if (attempt === this.#attempt) this.#retry({ code: failure, message: `Could not connect: ${messageOf(error)}` });
    }
  }

  #drop(): void {
    const wasOpen = this.#isGreeted;
    this.#attempt++;
    this.#backoff.cancel();
    clearTimeout(this.#timer);
    this.#link?.close();
    this.#link = this.#refusal = undefined;
    this.#isGreeted = false;
    if (wasOpen) this.#listener.disconnected();
  }

  #receive(message: Incoming): void {
    if (message.type === 'hello') return this.#greet(message);
    if (message.type === 'refusal') this.#refusal = message.code === 'read-only' ? undefined : message.message;
    if (message.type === 'access') this.#planRenewal(message);
    if (this.#isGreeted) this.#listener.received(message);
  }

  #greet(hello: Hello): void {
    const objection = this.#listener.greeted(hello);
    if (objection) return this.stop(objection);
    this.#isGreeted = true;
    this.#hasRenewed = false;
    this.#answersHttp = undefined;
    this.#link!.patience = this.#patience;
    this.#planRenewal(hello);
    this.#listener.connected(this.#link!, hello);
    this.#report(undefined);
  }

  #planRenewal({ expiresIn }: SocketAccess): void {
    clearTimeout(this.#timer);
    // An app that hands back the same token must not be asked ever faster as its end draws near.
    if (!this.#endpoint.canRenew || expiresIn === undefined || expiresIn < 1000) return;
    const renew = (): void => {
      this.#endpoint.expire();
      void this.presentToken();
    };
    this.#timer = setTimeout(renew, Math.min(expiresIn * RENEW_AT, LONGEST_TIMER));
  }

  #recover(how: LinkEnd): void {
    const refusal = this.#refusal;
    const hasOpened = this.#link!.hasOpened;
    // A large document on a slow line arrives in silence, and the first release's server does not announce it.
    if (how === 'silent' && this.#isGreeted) this.#patience = Math.min(this.#patience * 2, LONGEST_PATIENCE);

    if (how === closeCodes['token-expired'] && this.#endpoint.canRenew && !this.#hasRenewed) {
      this.#hasRenewed = true;
      this.#endpoint.expire();
      void this.#connect();
      this.#listener.changed();
    } else if (how === closeCodes['document-deleted']) {
      this.stop(problems.deleted);
    } else if (how === closeCodes.superseded) {
      this.resumeKey = uuidv4() as string;
      this.#retry(problems.unreachable);
    } else if (typeof how === 'number' && isFinal(how)) {
      const message = refusal ?? `The server refused this connection (code ${how}).`;
      this.stop({ code: finalProblems[how] ?? 'refused', message });
    } else if (hasOpened) {
      this.#retry(
        refusal && how !== closeCodes['shutting-down']
          ? { code: 'server-busy', message: refusal }
          : problems.unreachable,
      );
    } else {
      this.#retry(this.problem?.code === 'websocket-blocked' ? this.problem : problems.unreachable);
      void this.#diagnose(false);
    }
  }

  #retry(problem: Problem): void {
    this.#drop();
    this.#backoff.schedule(() => void this.#tryAgain());
    this.#report(problem);
  }

  /** Browsers delay sockets by seconds once many have failed, so a server that is down is awaited mostly by HTTP. */
  async #tryAgain(): Promise<void> {
    if (this.#answersHttp === false && this.#backoff.attempts % PROBES_PER_SOCKET !== 0) {
      const attempt = this.#attempt;
      const answersHttp = await this.#endpoint.answersHttp();
      if (attempt !== this.#attempt) return;
      if (!answersHttp) return this.#retry(problems.unreachable);
      this.#answersHttp = true;
    }
    await this.#connect();
  }

  /** A browser does not say why a socket failed to open, so ask whether plain HTTP gets through. */
  async #diagnose(isHanging: boolean): Promise<void> {
    const link = this.#link;
    // One success may only mean that the server came up a moment after the socket failed.
    const isEvidence = isHanging ? link?.hasOpened === false : this.#answersHttp;
    const answersHttp = await this.#endpoint.answersHttp();
    if (this.#isGreeted || this.stopped) return;
    this.#answersHttp = answersHttp;
    this.#report(answersHttp && isEvidence ? problems.blocked : problems.unreachable);
  }

  #report(problem: Problem | undefined): void {
    this.problem = problem;
    this.#listener.changed();
  }
}

/** 4400–4499 are refusals that trying again cannot change, except for a rate limit. */
function isFinal(code: number): boolean {
  return code === FRAME_TOO_BIG || (code >= 4400 && code < 4500 && code !== closeCodes['too-many-messages']);
}
