import { Refusal } from '@glyphsync/protocol/wire';
import type { LogContext, Sender } from './context.ts';
import type { Outline } from './outline.ts';
import { type PlainUpdate, readPlain } from './plain.ts';
import { checkUpdate } from './updates.ts';
import type { Remainder } from './working-copy.ts';

/** Roughly what holding an update costs beyond its bytes, so that tiny ones count too. */
const OVERHEAD_BYTES = 128;
const MAX_BATCH = 5000;
/** A larger update that is not plain is checked in a worker. */
const MAX_CHECKED_BYTES = 64 * 1024;

export interface Examined {
  readonly update: Uint8Array;
  readonly plain: PlainUpdate | undefined;
  readonly weight: number;
}

/** Throws a `Refusal` if it finds the update invalid. */
export function examine(update: Uint8Array): Examined {
  const plain = readPlain(update);
  if (plain) return { update, plain, weight: plain.structs.length + plain.deletions.length / 3 };
  return { update, plain, weight: update.length > MAX_CHECKED_BYTES ? Infinity : checkUpdate(update) };
}

export interface Incoming extends Examined {
  readonly sender: Sender;
  /** From the sender's receipts. */
  readonly ticket: number;
  /** Whether asking the sender to sync again could bring predecessors that the update lacks. */
  readonly mayResync: boolean;
}

type Waiting = Incoming & Remainder;

const cost = ({ update }: Incoming): number => update.length + OVERHEAD_BYTES;
const firstAwaited = ({ missing }: Waiting): number => missing.values().next().value ?? 0;

/** A room's uncommitted updates: those queued for a commit, and those that wait for predecessors. */
export class Inbox {
  readonly #context: LogContext;
  #queue: Incoming[] = [];
  readonly #waiting = new Map<Sender, { readonly updates: Waiting[]; bytes: number }>();
  /** Shrinks while a bad update is being searched for. */
  #batchSize = MAX_BATCH;

  constructor(context: LogContext) {
    this.#context = context;
  }

  get isEmpty(): boolean {
    return this.#queue.length === 0;
  }

  get hasWaiting(): boolean {
    return this.#waiting.size > 0;
  }

  add(incoming: Incoming): void {
    this.#queue.push(incoming);
    this.#account(incoming, 1);
  }

  get first(): Incoming | undefined {
    return this.#queue[0];
  }

  /**
   * The oldest updates, up to a weight but at least one. They stay queued until `committed`, so a commit that fails
   * loses nothing.
   */
  batch(maxWeight = Infinity): Incoming[] {
    const queue = this.#queue;
    const most = Math.min(queue.length, this.#batchSize);
    let count = 1;
    let weight = queue[0]?.weight ?? 0;
    while (count < most && (weight += queue[count]!.weight) <= maxWeight) count++;
    return queue.slice(0, count);
  }

  committed(batch: readonly Incoming[], remainders: ReadonlyMap<number, Remainder>): void {
    this.#queue.splice(0, batch.length);
    if (this.isEmpty) this.#batchSize = MAX_BATCH;
    for (let position = 0; position < batch.length; position++) {
      const incoming = batch[position]!;
      this.#account(incoming, -1);
      const remainder = remainders.size > 0 ? remainders.get(position) : undefined;
      if (remainder) this.#hold({ ...incoming, ...remainder, plain: undefined, mayResync: false });
      else incoming.sender.receipts?.committed(incoming.ticket);
    }
  }

  /** Refuses the sender of the update at fault. If that is not known, the next batch is half of this one. */
  refused(batch: readonly Incoming[], refusal: Refusal, position = batch.length === 1 ? 0 : undefined): void {
    const sender = position === undefined ? undefined : batch[position]?.sender;
    this.#batchSize = sender ? MAX_BATCH : Math.ceil(batch.length / 2);
    if (!sender) return;
    this.#drop((incoming, index) => incoming.sender === sender && index >= (position ?? 0));
    this.#waiting.delete(sender);
    sender.refuse(refusal);
  }

  /** Queues again the updates of each sender whose wait may be over. */
  wake(outline: Outline): void {
    for (const [sender, { updates }] of this.#waiting) {
      if (!updates.some(({ missing }) => outline.hasAnyOf(missing))) continue;
      this.#waiting.delete(sender);
      for (const waiting of updates.sort((a, b) => firstAwaited(a) - firstAwaited(b))) this.add(waiting);
    }
  }

  /** What senders who have left are still waiting for is kept, up to one connection's limit between them. */
  trimWaiting(present: ReadonlySet<Sender>): void {
    let bytes = 0;
    for (const [sender, held] of [...this.#waiting].reverse()) {
      if (!present.has(sender) && (bytes += held.bytes) > this.#context.limits.waitingBytes)
        this.#waiting.delete(sender);
    }
  }

  /** Its access has ended, and so must its hold on what happens later. */
  dropWaiting(sender: Sender): void {
    this.#waiting.delete(sender);
  }

  clear(): void {
    this.#drop(() => true);
    this.#waiting.clear();
  }

  #hold(waiting: Waiting): void {
    const { sender } = waiting;
    const held = this.#waiting.get(sender) ?? { updates: [], bytes: 0 };
    const { waitingBytes } = this.#context.limits;
    if (held.bytes + cost(waiting) > waitingBytes) {
      const message = `Over ${waitingBytes} bytes of updates lack their predecessors (waitingBytes).`;
      return sender.refuse(new Refusal('too-many-waiting-updates', message));
    }
    held.updates.push(waiting);
    held.bytes += cost(waiting);
    this.#waiting.set(sender, held);
  }

  #drop(unwanted: (incoming: Incoming, index: number) => boolean): void {
    for (const incoming of this.#queue.filter(unwanted)) this.#account(incoming, -1);
    this.#queue = this.#queue.filter((incoming, index) => !unwanted(incoming, index));
  }

  #account(incoming: Incoming, sign: 1 | -1): void {
    const { queue } = this.#context;
    queue.updates += sign;
    queue.bytes += sign * cost(incoming);
    incoming.sender.queued(sign * cost(incoming));
  }
}
