import { Refusal } from '@glyphsync/protocol/wire';
import type { DocumentInfo } from '../storage/index.ts';
import type { LogContext, Recipients, Sender } from './context.ts';
import type { Inbox, Incoming } from './inbox.ts';
import type { LogFollower } from './log-follower.ts';
import { BatchRefusal, EMPTY_UPDATE, inserts, isEmptyUpdate, type Merged } from './working-copy.ts';

/** A log is compacted at this many rows, or more for a document so large that it would be rewritten too often. */
const MIN_COMPACTION_ROWS = 500;
const DOCUMENT_BYTES_PER_COMPACTION_ROW = 200;
/** It is also compacted once it is this large and outweighs the snapshot. */
const MIN_COMPACTION_BYTES = 256 * 1024;
/** Rather than hold up every room with a larger one, the room lets its copy go. */
const MAX_INLINE_SUBMISSION_BYTES = 64 * 1024;

export interface Submission {
  /** What the update was made from, or nothing if the document must not exist yet. */
  readonly base: DocumentInfo | undefined;
  /** Whether typing since `base` is a conflict too. Another submission always is. */
  readonly exact?: boolean;
  readonly author?: string;
  /** The document's exact size with the update. Without it, the log's overhead counts against the limit. */
  readonly byteLength?: number;
}

/** Takes updates through a room: merge, commit, and only then relay and acknowledge. Calls must not overlap. */
export class LogWriter {
  readonly #name: string;
  readonly #context: LogContext;
  readonly #log: LogFollower;
  readonly #members: Recipients;
  /** What this room has written since it last compacted. */
  #rows = 0;
  #bytes = 0;

  constructor(name: string, context: LogContext, log: LogFollower, members: Recipients) {
    this.#name = name;
    this.#context = context;
    this.#log = log;
    this.#members = members;
  }

  /** Commits the inbox's next batch. If the store fails, this throws and the batch stays in the inbox. */
  async commitBatch(inbox: Inbox): Promise<void> {
    if (!this.#log.copy) await this.#log.read('copy');
    let batch: Incoming[] = [];
    let outcome;
    try {
      outcome = await this.#commit(() => (batch = inbox.batch()).map(({ update }) => update));
    } catch (error) {
      if (!(error instanceof BatchRefusal)) throw error;
      return inbox.refused(batch, error, error.culprit);
    }
    if (!outcome) return;

    const { update, remainders, seq } = outcome;
    const senders = new Set(batch.map(({ sender }) => sender));
    const authors = [...senders].map(({ author }) => author);
    if (seq !== undefined) this.#announce(seq, update, authors, senders.size === 1 ? batch[0]?.sender : undefined);
    inbox.committed(batch, remainders);
    for (const sender of senders) sender.receipts?.flush();

    const { copy } = this.#log;
    if (!copy) return;
    if (inbox.hasWaiting) inbox.wake(copy);
    for (const [position, remainder] of remainders) {
      const { sender, mayResync } = batch[position] as Incoming;
      if (mayResync && sender.step1 !== 'sent' && !copy.unblocks(remainder)) sender.sendStep1(copy.stateVector());
    }
  }

  /**
   * Commits an update unless the document has moved on. Its maker has already tried it on `base`, away from this
   * thread, so the document is not decoded here.
   */
  async submit(update: Uint8Array, submission: Submission): Promise<DocumentInfo | 'conflict'> {
    const { base, exact, author } = submission;
    const { store, committer, limits } = this.#context;
    const current = await this.#log.read();
    if (current?.generation !== base?.generation || current?.edits !== base?.edits) return 'conflict';
    if (exact && current?.seq !== base?.seq) return 'conflict';
    if (base && current && isEmptyUpdate(update)) return { ...base, seq: current.seq };
    const byteLength = submission.byteLength ?? this.#log.byteLength + update.length;
    if (inserts(update) && byteLength > limits.documentBytes) throw this.#tooLarge();

    const { generation, seq: headSeq } = this.#log.head;
    const expect = base ? { edits: base.edits, seq: exact ? base.seq : undefined } : { edits: 0, seq: headSeq };
    const append = { name: this.#name, generation, update, expect };
    const seq = await committer.commit(() => ({ append, updates: 1, recipients: this.#members.count }));
    if (seq === undefined) return 'conflict';
    if (update.length > MAX_INLINE_SUBMISSION_BYTES) this.#log.copy = undefined;
    this.#log.copy?.applyCommitted([update]);
    this.#announce(seq, update, [author]);
    const info = await store.documents.info(this.#name);
    if (!info) throw new Refusal('document-deleted', 'The document was deleted.');
    return { ...info, seq };
  }

  /** A log was left long by a server that died. It is compacted as if this room had written it. */
  inherit(rows: number): void {
    this.#rows = Math.max(this.#rows, rows);
  }

  /** Starts a compaction if at least `rows` rows have been written. */
  compact(rows = 1, isBusy = false): void {
    const { head, byteLength, copy } = this.#log;
    if (
      this.#rows < rows ||
      !this.#context.compactor.start({ name: this.#name, seq: head.seq, byteLength, copy, isBusy })
    )
      return;
    this.#rows = this.#bytes = 0;
  }

  /** Resolves to nothing if the store refused the row, and without `seq` if there was nothing new to store. */
  async #commit(take: () => Uint8Array[]): Promise<(Merged & { seq?: number }) | undefined> {
    let merged: Merged | undefined;
    let hasRow = false;
    let seq: number | undefined;
    try {
      seq = await this.#context.committer.commit(() => {
        const updates = take();
        if (updates.length === 0) return undefined;
        merged = this.#merge(updates);
        const { generation, exists } = this.#log.head;
        // An update that adds nothing still creates the document, if it is whole.
        hasRow = merged.update !== undefined || (!exists && merged.remainders.size === 0);
        if (!hasRow) return undefined;
        const append = { name: this.#name, generation, update: merged.update ?? EMPTY_UPDATE };
        return { append, updates: updates.length, recipients: this.#members.count - 1 };
      });
    } catch (error) {
      // It holds what the store does not, or is damaged.
      this.#log.copy = undefined;
      throw error;
    }
    if (hasRow && seq === undefined) {
      this.#log.copy = undefined;
      await this.#log.read();
      return undefined;
    }
    return merged && { ...merged, seq };
  }

  #merge(updates: readonly Uint8Array[]): Merged {
    const { copy, byteLength } = this.#log;
    if (!copy) throw new Error('Expected the room to hold a working copy during a commit.');
    const merged = copy.merge(updates);
    const { documentBytes } = this.#context.limits;
    const added = merged.update?.length ?? 0;
    // Deleting is always allowed: it is the way back under the limit.
    if (!merged.update || !inserts(merged.update) || byteLength + added <= documentBytes) return merged;
    const exact = copy.encode().length;
    if (exact > documentBytes) throw this.#tooLarge();
    this.#log.byteLength = exact - added;
    return merged;
  }

  #tooLarge(): BatchRefusal {
    const { documentBytes } = this.#context.limits;
    return new BatchRefusal('document-too-large', `The document would be over ${documentBytes} bytes (documentBytes).`);
  }

  #announce(seq: number, merged: Uint8Array | undefined, authors: (string | undefined)[], except?: Sender): void {
    const update = merged ?? EMPTY_UPDATE;
    this.#context.bus?.publish(this.#name, { type: 'row', generation: this.#log.head.generation, seq, update });
    if (merged) this.#members.broadcast([update], except);
    this.#log.committed(seq, update.length);
    this.#context.committed(this.#name, new Set(authors.filter((author) => author !== undefined)));

    this.#rows++;
    this.#bytes += update.length;
    const { byteLength } = this.#log;
    const isHeavy = this.#bytes >= Math.max(MIN_COMPACTION_BYTES, byteLength / 2);
    this.compact(isHeavy ? 1 : Math.max(MIN_COMPACTION_ROWS, byteLength / DOCUMENT_BYTES_PER_COMPACTION_ROW), true);
  }
}
