// y-websocket before 3.1 comes back after any close, and within 100 ms if its upgrade was accepted. It cannot be told
// from 3.1, which needs the close to stay away. So a refusal that repeats takes effect at once, but closes late.
import { LRUCache } from 'lru-cache';

const FIRST_HOLD_MS = 250;
/** Well within the 30 seconds after which a stock client gives up on a silent socket. */
const LONGEST_HOLD_MS = 8000;
const MEMORY_MS = 20_000;
const MAX_HELD = 10_000;

export class RepeatedRefusals {
  readonly #recent = new LRUCache<string, { since: number; count: number }>({ max: MAX_HELD, ttl: MEMORY_MS });
  #held = 0;

  /** Calls `close` now or later. `key` stands for the client and the cause. Returns what calls it off. */
  close(key: string, openedAt: number, close: () => void): (() => void) | undefined {
    const now = performance.now();
    const earlier = this.#recent.get(key) ?? { since: now, count: 0 };
    // A socket that was open at the first refusal is a neighbour, not a return.
    const isReturn = openedAt > earlier.since;
    const wait = isReturn ? openedAt + Math.min(FIRST_HOLD_MS * 2 ** earlier.count++, LONGEST_HOLD_MS) - now : 0;
    this.#recent.set(key, earlier);
    if (wait <= 0 || this.#held >= MAX_HELD) {
      close();
      return undefined;
    }
    this.#held++;
    const timer = setTimeout(close, wait).unref();
    return () => {
      this.#held--;
      clearTimeout(timer);
    };
  }
}
