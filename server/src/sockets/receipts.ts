/** An acknowledgement covers all before it, so a client that floods checkpoints loses nothing when some are merged. */
const MAX_CHECKPOINTS = 1000;

/** Decides when one connection's checkpoints are acknowledged: once every update that came before them is committed. */
export class Receipts {
  readonly #acknowledge: (id: number) => void;
  /** Tickets in the order of issue. */
  readonly #open = new Set<number>();
  readonly #checkpoints: { readonly id: number; readonly lastTicket: number }[] = [];
  #lastTicket = 0;

  constructor(acknowledge: (id: number) => void) {
    this.#acknowledge = acknowledge;
  }

  get isAwaited(): boolean {
    return this.#checkpoints.length > 0;
  }

  /** An update has arrived. Its ticket stays open for good unless it is committed whole. */
  issue(): number {
    this.#open.add(++this.#lastTicket);
    return this.#lastTicket;
  }

  committed(ticket: number): void {
    this.#open.delete(ticket);
  }

  checkpoint(id: number): void {
    if (this.#checkpoints.length === MAX_CHECKPOINTS) this.#checkpoints.pop();
    this.#checkpoints.push({ id, lastTicket: this.#lastTicket });
    this.flush();
  }

  flush(): void {
    if (this.#checkpoints.length === 0) return;
    const [oldestOpen = Infinity] = this.#open;
    while (this.#checkpoints[0] && this.#checkpoints[0].lastTicket < oldestOpen) {
      this.#acknowledge(this.#checkpoints[0].id);
      this.#checkpoints.shift();
    }
  }
}
