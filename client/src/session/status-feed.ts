import { sameStatus, SessionError, type SessionStatus } from './status.ts';

/** Tells listeners when a status changes, and lets a caller wait for one. */
export class StatusFeed {
  readonly #compute: () => SessionStatus;
  readonly #listeners = new Set<(status: SessionStatus) => void>();
  #latest: SessionStatus | undefined;
  #isDue = false;

  constructor(compute: () => SessionStatus) {
    this.#compute = compute;
  }

  /** Always true to the moment, and the same object for as long as nothing in it changes. */
  get current(): SessionStatus {
    const status = this.#compute();
    return (this.#latest = this.#latest && sameStatus(this.#latest, status) ? this.#latest : status);
  }

  /** Listeners are called once the current work is done, so never from inside a Yjs transaction. */
  changed(): void {
    if (this.#isDue) return;
    this.#isDue = true;
    queueMicrotask(() => {
      this.#isDue = false;
      const status = this.current;
      this.#listeners.forEach((listener) => listener(status));
    });
  }

  subscribe(listener: (status: SessionStatus) => void): () => void {
    let heard = this.current;
    const onChange = (status: SessionStatus): void => {
      if (!sameStatus(status, heard)) listener((heard = status));
    };
    this.#listeners.add(onChange);
    listener(heard);
    return () => void this.#listeners.delete(onChange);
  }

  /** Rejects if the session stops with an error first. */
  until(isReached: (status: SessionStatus) => boolean): Promise<void> {
    return new Promise((resolve, reject) => {
      const check = (status: SessionStatus): void => {
        if (isReached(status)) resolve();
        else if (status.state === 'error') reject(new SessionError(status.problem!.code, status.problem!.message));
        else return;
        this.#listeners.delete(check);
      };
      this.#listeners.add(check);
      check(this.current);
    });
  }
}
