import { Refusal } from '@glyphsync/protocol/wire';

const WINDOW_SECONDS = 10;

/** How fast a client may send. */
export class Allowance {
  readonly #perSecond: number;
  #left: number;
  #countedAt = performance.now();

  constructor(messagesPerSecond: number) {
    this.#perSecond = messagesPerSecond;
    this.#left = messagesPerSecond * WINDOW_SECONDS;
  }

  /** Counts `cost` messages, and throws past the limit. */
  spend(cost: number): void {
    const now = performance.now();
    const earned = ((now - this.#countedAt) / 1000) * this.#perSecond;
    this.#left = Math.min(this.#left + earned, this.#perSecond * WINDOW_SECONDS) - cost;
    this.#countedAt = now;
    if (this.#left >= 0) return;
    throw new Refusal('too-many-messages', `Over ${this.#perSecond} messages a second (messagesPerSecond).`);
  }
}
