/** Runs work that shares a key one piece at a time, in order. It holds nothing for a key that is idle. */
export class KeyedQueue {
  readonly #last = new Map<string, Promise<unknown>>();

  run<T>(key: string, work: () => Promise<T>): Promise<T> {
    const result = (this.#last.get(key) ?? Promise.resolve()).then(work);
    const settled: Promise<unknown> = result
      .catch(() => {})
      .then(() => this.#last.get(key) === settled && this.#last.delete(key));
    this.#last.set(key, settled);
    return result;
  }

  /** Resolves when all that is queued now has finished. */
  async drain(): Promise<void> {
    await Promise.all(this.#last.values());
  }
}
