import { Refusal } from '@glyphsync/protocol/wire';
import type { LogContext } from './context.ts';
import { INLINE } from './decoder.ts';
import type { Inbox, Incoming } from './inbox.ts';
import type { LogFollower } from './log-follower.ts';
import { type PlainUpdate, writePlain } from './plain.ts';
import type { Merged } from './working-copy.ts';

/** The most that one room has Yjs apply on this thread in one tick. */
const MAX_LOCAL_WEIGHT = 5000;
const NO_REMAINDERS: Merged['remainders'] = new Map();

export const tooLarge = (documentBytes: number): Refusal =>
  new Refusal('document-too-large', `The document would be over ${documentBytes} bytes (documentBytes).`);

/**
 * Turns the oldest of a room's updates into one, in the cheapest way that is sure: by the outline, in a working copy on
 * this thread, or in a worker. The result is in the outline and the copies at once, so if it is not committed the log
 * must forget them.
 */
export class Merger {
  /** What the last merge took, or was refused for. */
  batch: Incoming[] = [];
  /** Whether `slowly` last used a worker. */
  wasRemote = false;
  readonly #context: LogContext;
  readonly #log: LogFollower;

  constructor(context: LogContext, log: LogFollower) {
    this.#context = context;
    this.#log = log;
  }

  get #spareBytes(): number {
    return this.#context.limits.documentBytes - this.#log.byteLength;
  }

  /** Merges without waiting, if what it has at hand will do. */
  now(inbox: Inbox): Merged | undefined {
    const batch = inbox.batch(INLINE.weight);
    // Once Yjs is needed for some, it may as well take all: one commit costs less than several.
    const needsYjs = batch.some(({ plain }) => !plain);
    return (needsYjs ? this.#locally(inbox) : undefined) ?? this.#plainly(batch) ?? this.#locally(inbox);
  }

  /** After `now` could not: either makes a copy with which it can, or merges in a worker. */
  async slowly(inbox: Inbox): Promise<Merged | undefined> {
    const [log, { decoder }] = [this.#log, this.#context];
    if (!log.outline || !inbox.first) return undefined;
    this.wasRemote = !this.#isLight(inbox.first);
    if (!this.wasRemote) {
      await log.readCopy();
      // At once, or another room's copy could take its place first.
      return this.#locally(inbox);
    }
    this.batch = inbox.batch();
    const updates = this.batch.map(({ update }) => update);
    const { merged, copy } = await decoder.mergeRemotely(log, log.remoteCopy, updates, this.#spareBytes);
    log.remoteCopy = copy;
    this.#accept(merged);
    if (merged.update) log.addToCopy([merged.update]);
    return merged;
  }

  #isLight({ weight }: Incoming): boolean {
    return weight <= MAX_LOCAL_WEIGHT && this.#context.decoder.isSmall(this.#log);
  }

  #plainly(batch: Incoming[]): Merged | undefined {
    const { outline } = this.#log;
    const news: PlainUpdate[] = [];
    let taken = 0;
    let spareBytes = this.#spareBytes;
    for (const { plain, update } of batch) {
      // Deleting is always allowed: it is the way back under the limit.
      const fits = plain && (plain.structs.length === 0 || (spareBytes -= update.length) >= 0);
      const admitted = fits && outline?.admit(plain);
      if (!admitted) break;
      taken++;
      if (admitted.structs.length > 0 || admitted.deletions.length > 0) news.push(admitted);
    }
    if (taken === 0) return undefined;
    this.batch = taken === batch.length ? batch : batch.slice(0, taken);
    const update = news.length > 0 ? writePlain(news) : undefined;
    if (update) this.#log.addToCopy([update]);
    return { update, remainders: NO_REMAINDERS };
  }

  #locally(inbox: Inbox): Merged | undefined {
    const { copy } = this.#log;
    if (!copy || !inbox.first || !this.#isLight(inbox.first)) return undefined;
    this.batch = inbox.batch(MAX_LOCAL_WEIGHT);
    const merged = copy.current.merge(
      this.batch.map(({ update }) => update),
      this.#spareBytes,
    );
    this.#accept(merged);
    const { decoder } = this.#context;
    if (decoder.isSmall(this.#log)) decoder.keep(copy, this.#log);
    else decoder.copies.delete(this.#log.name);
    return merged;
  }

  #accept({ update, byteLength }: Merged): void {
    if (!update) return;
    const { documentBytes } = this.#context.limits;
    if (byteLength !== undefined && byteLength > documentBytes) throw tooLarge(documentBytes);
    if (byteLength !== undefined) this.#log.byteLength = byteLength - update.length;
    this.#log.addToOutline([update]);
  }
}
