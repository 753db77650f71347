import { Refusal } from '@glyphsync/protocol/wire';
import { type DocumentStore, type Head, type StoredDocument, unpackSnapshot } from '../storage/index.ts';
import { WorkingCopy } from './working-copy.ts';

const UNWRITTEN: Head = { generation: 0, seq: 0, exists: false };
/** How long a row that is known to exist gets to arrive as news, before it is read from the store. */
const GAP_PATIENCE_MS = 50;

function decode(stored: StoredDocument | undefined): WorkingCopy {
  try {
    return new WorkingCopy(stored ?? { updates: [] });
  } catch (cause) {
    throw new Refusal('document-damaged', 'The stored document is damaged. Restore it from a backup.', { cause });
  }
}

export interface Audience {
  /** Rows that another process committed. */
  relay(updates: readonly Uint8Array[]): void;
  /** What clients hold is no longer the start of what the store holds. */
  reset(reason: Refusal): void;
  /** Asks for `read` to be called. */
  behind(): void;
}

/**
 * A room's place in its document's log. Every row up to `head.seq` has been relayed, and is in `copy` if there is one.
 * Rows come from the room's own commits, as news from other nodes, and from the store whenever those leave a gap.
 */
export class LogFollower {
  head = UNWRITTEN;
  /** Held only while the room is being edited. */
  copy: WorkingCopy | undefined;
  /** The document's size: exact after a compaction, and too high by the log's overhead otherwise. */
  byteLength = 0;

  readonly #name: string;
  readonly #documents: DocumentStore;
  readonly #audience: Audience;
  #known = false;
  #reading = false;
  /** Rows that came before their turn. The room's own are `undefined`, having been applied and relayed. */
  #early: Map<number, Uint8Array | undefined> | undefined;
  #gapTimer: NodeJS.Timeout | undefined;
  #highestHeardOf = 0;

  constructor(name: string, documents: DocumentStore, audience: Audience) {
    this.#name = name;
    this.#documents = documents;
    this.#audience = audience;
  }

  /**
   * Catches up with the store. With `want`, reads all of the document unless there is a copy, and `'copy'` makes one.
   * Calls must not overlap each other or a commit.
   */
  async read(want?: 'bytes' | 'copy'): Promise<StoredDocument | undefined> {
    const whole = want !== undefined && !this.copy;
    this.#reading = true;
    try {
      const [head, stored] = await this.#fetch(whole ? 0 : this.#known ? this.head.seq : Number.MAX_SAFE_INTEGER);
      const continues = this.#moveTo(head, stored);
      // A reset has dropped the copy that was counted on.
      if (!continues && want && !whole) return await this.read(want);
      if (want === 'copy') this.copy ??= decode(stored);
      return stored;
    } finally {
      this.#reading = false;
      this.#drain();
    }
  }

  /** The room has committed this row itself. */
  committed(seq: number, byteLength: number): void {
    this.byteLength += byteLength;
    if (seq === this.head.seq + 1 && !this.#early) this.head = { generation: this.head.generation, seq, exists: true };
    else this.heard(this.head.generation, seq, undefined);
  }

  heard(generation: number, seq: number, update: Uint8Array | undefined): void {
    if (generation < this.head.generation || seq <= this.head.seq) return;
    if (generation > this.head.generation) return this.#audience.behind();
    (this.#early ??= new Map()).set(seq, update);
    this.#drain();
    this.#expect(seq);
  }

  /** A poll found the log here. It may be out of date by now. */
  polled({ generation, seq }: Head): void {
    if (generation > this.head.generation) this.#audience.behind();
    else this.#expect(seq);
  }

  async #fetch(after: number): Promise<[Head, StoredDocument?]> {
    for (;;) {
      const stored = await this.#documents.load(this.#name, after);
      if (stored) return [{ generation: stored.generation, seq: stored.seq, exists: true }, stored];
      const head = (await this.#documents.heads([this.#name])).get(this.#name) ?? UNWRITTEN;
      // Otherwise it was created between the two reads.
      if (!head.exists) return [head];
    }
  }

  /** False if the log has not simply grown. */
  #moveTo(head: Head, stored: StoredDocument | undefined): boolean {
    const [before, wasKnown] = [this.head, this.#known];
    this.head = head;
    this.#known = true;
    this.byteLength = stored?.byteLength ?? 0;
    if (!wasKnown) return true;
    if (head.generation !== before.generation || head.seq < before.seq) {
      this.copy = this.#early = undefined;
      this.#highestHeardOf = 0;
      this.#audience.reset(
        head.generation > before.generation
          ? new Refusal('document-deleted', 'The document was deleted.')
          : new Refusal('unavailable', 'The store went back to an earlier state. Reconnect to sync again.'),
      );
      return false;
    }
    if (stored && head.seq > before.seq) {
      const missed = head.seq - before.seq;
      const snapshot = missed > stored.updates.length && stored.snapshot ? [unpackSnapshot(stored.snapshot)] : [];
      this.#pass([...snapshot, ...stored.updates.slice(-missed)]);
    }
    return true;
  }

  #drain(): void {
    // A read in progress may be making a copy, which would lack these rows.
    if (this.#reading || !this.#early) return;
    const updates: Uint8Array[] = [];
    let { seq } = this.head;
    while (this.#early.has(seq + 1)) {
      const update = this.#early.get(++seq);
      if (update) updates.push(update);
      this.byteLength += update?.length ?? 0;
    }
    for (const early of this.#early.keys()) if (early <= seq) this.#early.delete(early);
    if (this.#early.size === 0) this.#early = undefined;
    if (seq > this.head.seq) this.head = { generation: this.head.generation, seq, exists: true };
    if (updates.length > 0) this.#pass(updates);
  }

  #pass(updates: readonly Uint8Array[]): void {
    this.copy?.applyCommitted(updates);
    this.#audience.relay(updates);
  }

  #expect(seq: number): void {
    this.#highestHeardOf = Math.max(this.#highestHeardOf, seq);
    if (seq <= this.head.seq || this.#gapTimer) return;
    this.#gapTimer = setTimeout(() => {
      this.#gapTimer = undefined;
      if (this.head.seq < seq) this.#audience.behind();
      else this.#expect(this.#highestHeardOf);
    }, GAP_PATIENCE_MS).unref();
  }
}
