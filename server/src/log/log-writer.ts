import type { DocumentInfo } from '../storage/index.ts';
import type { LogContext, Recipients, Sender } from './context.ts';
import type { Contribution } from './committer.ts';
import { INLINE } from './decoder.ts';
import type { Inbox, Incoming } from './inbox.ts';
import { deleted, type LogFollower } from './log-follower.ts';
import { Merger, tooLarge } from './merger.ts';
import { EMPTY_UPDATE, inserts, isEmptyUpdate } from './updates.ts';
import { isBatchRefusal, type Merged } from './working-copy.ts';

/** A log is compacted at this many rows, or more for a document so large that it would be rewritten too often. */
const MIN_COMPACTION_ROWS = 500;
/** Reading a longer log would hold up other rooms. */
const MAX_COMPACTION_ROWS = 5000;
const DOCUMENT_BYTES_PER_COMPACTION_ROW = 200;
/** It is also compacted once it is this large and outweighs the snapshot. */
const MIN_COMPACTION_BYTES = 256 * 1024;

export interface Submission {
  /** What the update was made from, or nothing if the document must not exist yet. */
  readonly base: DocumentInfo | undefined;
  /** Whether typing since `base` is a conflict too. Another submission always is. */
  readonly exact?: boolean;
  readonly author?: string;
  /** Called when its turn has come, and throws if it may no longer be made. */
  readonly confirm?: () => Promise<void>;
  /** The document's exact size with the update. Without it, the log's overhead counts against the limit. */
  readonly byteLength?: number;
}

function authorsOf(senders: readonly Pick<Sender, 'author'>[]): string[] {
  const authors: string[] = [];
  for (const { author } of senders) if (author !== undefined && !authors.includes(author)) authors.push(author);
  return authors;
}

/** Takes updates through a room: merge, commit, and only then relay and acknowledge. Calls must not overlap. */
export class LogWriter {
  readonly #name: string;
  readonly #context: LogContext;
  readonly #log: LogFollower;
  readonly #members: Recipients;
  readonly #merger: Merger;
  /** What this room has written since it last compacted. */
  #rows = 0;
  #bytes = 0;

  constructor(name: string, context: LogContext, log: LogFollower, members: Recipients) {
    this.#name = name;
    this.#context = context;
    this.#log = log;
    this.#members = members;
    this.#merger = new Merger(context, log);
  }

  /** Commits the inbox's next batch. If the store fails, this throws and the batch stays in the inbox. */
  async commitBatch(inbox: Inbox): Promise<void> {
    if (!this.#log.outline) await this.#log.readOutline();
    const merger = this.#merger;
    let merged: Merged | undefined;
    let seq: number | undefined;
    try {
      seq = await this.#context.committer.commit(() => this.#contribution((merged = merger.now(inbox))));
      if (!merged) {
        merged = await merger.slowly(inbox);
        if (merged) seq = await this.#context.committer.commit(() => this.#contribution(merged));
        const { remoteCopy } = this.#log;
        if (remoteCopy && merger.wasRemote && seq === remoteCopy.seq + 1) this.#log.remoteCopy = { ...remoteCopy, seq };
      }
    } catch (error) {
      // They hold what the store does not, or are damaged.
      this.#log.forget();
      if (!isBatchRefusal(error)) throw error;
      return inbox.refused(merger.batch, error, error.culprit);
    }
    if (!merged) return;
    if (seq === undefined && this.#needsRow(merged)) {
      this.#log.forget();
      await this.#log.read();
      return;
    }

    const { batch } = merger;
    merger.batch = [];
    const senders = batch.length === 1 ? [batch[0]!.sender] : [...new Set(batch.map(({ sender }) => sender))];
    if (seq !== undefined)
      this.#announce(seq, merged.update, authorsOf(senders), senders.length === 1 ? senders[0] : undefined);
    inbox.committed(batch, merged.remainders);
    for (const sender of senders) sender.receipts?.flush();
    if (inbox.hasWaiting) await this.#seeToWaiting(inbox, batch, merged);
  }

  /**
   * Commits an update unless the document has moved on. Its maker has already tried it on `base`, away from this
   * thread, so the document is not decoded here.
   */
  async submit(update: Uint8Array, submission: Submission): Promise<DocumentInfo | 'conflict'> {
    const { base, exact, author } = submission;
    const { store, committer, limits } = this.#context;
    await submission.confirm?.();
    const current = await this.#log.read();
    if (current?.generation !== base?.generation || current?.edits !== base?.edits) return 'conflict';
    if (exact && current?.seq !== base?.seq) return 'conflict';
    if (base && current && isEmptyUpdate(update)) return { ...base, seq: current.seq };
    const byteLength = submission.byteLength ?? this.#log.byteLength + update.length;
    if (inserts(update) && byteLength > limits.documentBytes) throw tooLarge(limits.documentBytes);

    const { generation, seq: headSeq } = this.#log.head;
    const expect = base ? { edits: base.edits, seq: exact ? base.seq : undefined } : { edits: 0, seq: headSeq };
    const append = { name: this.#name, generation, update, expect };
    const seq = await committer.commit(() => ({ append, updates: 1, recipients: this.#members.count }));
    if (seq === undefined) return 'conflict';
    this.#log.addToOutline([update]);
    this.#log.addToCopy([update]);
    this.#announce(seq, update, authorsOf([{ author }]));
    const info = await store.documents.info(this.#name);
    if (!info) throw deleted();
    return { ...info, seq };
  }

  /** A log was left long by a server that died. It is compacted as if this room had written it. */
  inherit(rows: number): void {
    this.#rows = Math.max(this.#rows, rows);
  }

  /** Starts a compaction if at least `rows` rows have been written. */
  compact(rows = 1, isBusy = false): void {
    const { compactor, decoder } = this.#context;
    const log = this.#log;
    if (this.#rows < rows) return;
    if (!compactor.start(log, { isSmall: decoder.isSmall(log), copy: log.copy, isBusy })) return;
    this.#rows = this.#bytes = 0;
    // The outline has counted every keystroke. Made again from the snapshot, it may show that the document is small.
    if (log.weight > INLINE.weight && log.byteLength <= INLINE.bytes) {
      void compactor.settled(this.#name).then(() => (log.outline = undefined));
    }
  }

  /** An update that adds nothing still creates the document, if it is whole. */
  #needsRow({ update, remainders }: Merged): boolean {
    return update !== undefined || (!this.#log.head.exists && remainders.size === 0);
  }

  #contribution(merged: Merged | undefined): Contribution | undefined {
    if (!merged || !this.#needsRow(merged)) return undefined;
    const append = { name: this.#name, generation: this.#log.head.generation, update: merged.update ?? EMPTY_UPDATE };
    return { append, updates: this.#merger.batch.length, recipients: this.#members.count - 1 };
  }

  async #seeToWaiting(inbox: Inbox, batch: readonly Incoming[], { remainders }: Merged): Promise<void> {
    const outline = await this.#log.readOutline();
    inbox.wake(outline);
    for (const [position, { missing }] of remainders) {
      const { sender, mayResync } = batch[position]!;
      if (mayResync && sender.step1 !== 'sent' && !outline.hasAnyOf(missing)) sender.sendStep1(outline.stateVector());
    }
  }

  #announce(seq: number, merged: Uint8Array | undefined, authors: readonly string[], except?: Sender): void {
    const update = merged ?? EMPTY_UPDATE;
    this.#context.bus?.publish(this.#name, { type: 'row', generation: this.#log.head.generation, seq, update });
    if (merged) this.#members.broadcast([update], except);
    this.#log.committed(seq, update.length);
    this.#context.committed({ name: this.#name, seq, authors });

    this.#rows++;
    this.#bytes += update.length;
    const { byteLength } = this.#log;
    const isHeavy = this.#bytes >= Math.max(MIN_COMPACTION_BYTES, byteLength / 2);
    const rows = Math.max(MIN_COMPACTION_ROWS, byteLength / DOCUMENT_BYTES_PER_COMPACTION_ROW);
    this.compact(isHeavy ? 1 : Math.min(rows, MAX_COMPACTION_ROWS), true);
  }
}
