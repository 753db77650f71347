import { Refusal } from '@glyphsync/protocol/wire';
import { type Head, type StoredDocument, totalLength, unpackSnapshotAsync } from '../storage/index.ts';
import { inSlice } from '../workers/slices.ts';
import type { LogContext } from './context.ts';
import { bytesOf, INLINE, LocalCopy, type RemoteCopy, type Sized } from './decoder.ts';
import { Outline } from './outline.ts';

const UNWRITTEN: Head = { generation: 0, seq: 0, exists: false };
/** How long a row that is known to exist gets to arrive as news, before it is read from the store. */
const GAP_PATIENCE_MS = 50;

export const deleted = (): Refusal => new Refusal('document-deleted', 'The document was deleted.');

/** The last `count` rows, with the snapshot in the place of those that it has replaced. */
export async function lastRows(
  { snapshot, updates, byteLength }: StoredDocument,
  count: number,
): Promise<Uint8Array[]> {
  if (!snapshot || count <= updates.length) return updates.slice(-count);
  return [await unpackSnapshotAsync(snapshot, byteLength - totalLength(updates)), ...updates];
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
 * A room's place in its document's log. Every row up to `head.seq` has been relayed, and is in the outline and the copy.
 * Rows come from the room's own commits, as news from other nodes, and from the store whenever those leave a gap.
 */
export class LogFollower implements Sized {
  readonly name: string;
  head = UNWRITTEN;
  /** Held only while the room is in use. It, and the copies, may be dropped at any time. */
  outline: Outline | undefined;
  remoteCopy: RemoteCopy | undefined;
  /** The document's size: exact after a compaction, and too high by the log's overhead otherwise. */
  byteLength = 0;

  readonly #context: LogContext;
  readonly #audience: Audience;
  #known = false;
  #reading = false;
  /** Rows that came before their turn. The room's own are `undefined`, having been applied and relayed. */
  #early: Map<number, Uint8Array | undefined> | undefined;
  #gapTimer: NodeJS.Timeout | undefined;
  #highestHeardOf = 0;

  constructor(name: string, context: LogContext, audience: Audience) {
    this.name = name;
    this.#context = context;
    this.#audience = audience;
  }

  get weight(): number {
    return this.outline?.weight ?? Infinity;
  }

  get copy(): LocalCopy | undefined {
    return this.#context.decoder.copies.get(this.name);
  }

  /** Lets go of all that was worked out from the log. */
  forget(): void {
    this.outline = this.remoteCopy = undefined;
    this.#context.decoder.copies.delete(this.name);
  }

  /** Catches up with the store. No read may overlap another, or a commit. */
  read(): Promise<StoredDocument | undefined> {
    return this.#read(this.#known ? this.head.seq : Number.MAX_SAFE_INTEGER, (stored) => stored);
  }

  readWhole(): Promise<StoredDocument | undefined> {
    return this.#read(0, (stored) => stored);
  }

  /** The outline, made if need be. It stays true of committed rows even if the room drops it. */
  async readOutline(): Promise<Outline> {
    if (this.outline) return this.outline;
    const { store, decoder } = this.#context;
    const { generation } = this.head;
    const saved = this.byteLength > INLINE.bytes ? await store.documents.outline(this.name) : undefined;
    if (saved && saved.seq > this.head.seq) await this.read();
    const base = saved && Outline.canDecode(saved.bytes) && saved.seq <= this.head.seq ? saved : undefined;
    const made = await this.#read(base?.seq ?? 0, async (stored) => {
      if (base && (this.head.generation !== generation || this.head.seq < base.seq)) return undefined;
      return (this.outline = await decoder.outline(stored, base?.bytes));
    });
    return made ?? this.readOutline();
  }

  /** Makes a working copy on this thread, unless the document turns out too large for that. */
  readCopy(): Promise<void> {
    const { decoder } = this.#context;
    return this.#read(0, async (stored) => {
      if (decoder.isSmall(this)) decoder.keep(await inSlice(() => new LocalCopy(bytesOf(stored))), this);
    });
  }

  /** Takes into the outline rows that it has not admitted itself. */
  addToOutline(updates: readonly Uint8Array[]): void {
    if (totalLength(updates) > INLINE.bytes) this.outline = undefined;
    try {
      for (const update of updates) this.outline?.add(update);
    } catch {
      // Making it again reports the damage.
      this.outline = undefined;
    }
  }

  /** Takes into the working copy rows that were not merged in it. */
  addToCopy(updates: readonly Uint8Array[]): void {
    const { decoder } = this.#context;
    const copy = decoder.copies.peek(this.name);
    if (copy && !(decoder.isSmall(this) && copy.follow(updates))) decoder.copies.delete(this.name);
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

  /** Reads what follows row `after`, which must not be past the head. No news is taken in until `use` has finished. */
  async #read<Result>(after: number, use: (stored: StoredDocument | undefined) => Result): Promise<Awaited<Result>> {
    this.#reading = true;
    try {
      const [head, stored] = await this.#fetch(after);
      const before = this.head;
      const hasGrown = this.#known && head.generation === before.generation && head.seq > before.seq;
      const missed = hasGrown && stored ? await lastRows(stored, head.seq - before.seq) : [];
      this.#moveTo(head, stored?.byteLength ?? 0);
      if (missed.length > 0) this.#pass(missed);
      return await use(stored);
    } finally {
      this.#reading = false;
      this.#drain();
    }
  }

  async #fetch(after: number): Promise<[Head, StoredDocument?]> {
    const { documents } = this.#context.store;
    for (;;) {
      const stored = await documents.load(this.name, after);
      if (stored) return [{ generation: stored.generation, seq: stored.seq, exists: true }, stored];
      const head = (await documents.heads([this.name])).get(this.name) ?? UNWRITTEN;
      // Otherwise it was created between the two reads.
      if (!head.exists) return [head];
    }
  }

  #moveTo(head: Head, byteLength: number): void {
    const [before, wasKnown] = [this.head, this.#known];
    this.head = head;
    this.#known = true;
    this.byteLength = byteLength;
    if (!wasKnown || (head.generation === before.generation && head.seq >= before.seq)) return;
    this.forget();
    this.#early = undefined;
    this.#highestHeardOf = 0;
    this.#audience.reset(
      head.generation > before.generation
        ? deleted()
        : new Refusal('unavailable', 'The store went back to an earlier state. Reconnect to sync again.'),
    );
  }

  #drain(): void {
    // A read in progress may be making an outline or a copy, which would lack these rows.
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
    this.addToOutline(updates);
    this.addToCopy(updates);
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
