const FIRST_DELAY = 200;
const LONGEST_DELAY = 5000;
/** Gentle, so that a server that restarts in a few seconds has everyone back within one more. */
const GROWTH = 1.15;

/** A retry timer whose delays grow, with jitter so that clients cut off together do not return together. */
export class Backoff {
  #attempts = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;

  get attempts(): number {
    return this.#attempts;
  }

  /** Replaces any retry that is waiting. */
  schedule(retry: () => void): void {
    const delay = Math.min(LONGEST_DELAY, FIRST_DELAY * GROWTH ** this.#attempts++);
    this.cancel();
    this.#timer = setTimeout(retry, delay * (0.5 + Math.random() / 2));
  }

  cancel(): void {
    clearTimeout(this.#timer);
  }

  reset(): void {
    this.cancel();
    this.#attempts = 0;
  }
}
