import { Refusal } from '@glyphsync/protocol/wire';
import type { Append, DocumentInfo } from '../storage/index.ts';
import type { Connection } from './connection.ts';
import type { RoomContext } from './context.ts';
import { sendStep1 } from './handshake.ts';
import type { Inbox, Incoming } from './inbox.ts';
import type { LogFollower } from './log-follower.ts';
import type { Members } from './members.ts';
import { BatchRefusal, EMPTY_UPDATE, type Merged } from './working-copy.ts';

/** A log is compacted at this many rows, or more for a document so large that it would be rewritten too often. */
const MIN_COMPACTION_ROWS = 500;
const DOCUMENT_BYTES_PER_COMPACTION_ROW = 200;
/** It is also compacted once it is this large and outweighs the snapshot. */
const MIN_COMPACTION_BYTES = 256 * 1024;

export interface Submission {
  /** What the update was made from, or nothing if the document must not exist yet. */
  readonly base: DocumentInfo | undefined;
  /** Whether typing since `base` is a conflict too. Another submission always is. */
  readonly exact?: boolean;
  readonly author?: string;
}

const authorOf = ({ grant, presenceName }: Connection): string | undefined => grant.user ?? presenceName;

/** Takes updates through a room: merge, commit, and only then relay and acknowledge. Calls must not overlap. */
export class LogWriter {
  readonly #name: string;
  readonly #context: RoomContext;
  readonly #log: LogFollower;
  readonly #members: Members;
  /** What this room has written since it last compacted. */
  #rows = 0;
  #bytes = 0;

  constructor(name: string, context: RoomContext, log: LogFollower, members: Members) {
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
    const authors = [...senders].map(authorOf);
    if (seq !== undefined) this.#announce(seq, update, authors, senders.size === 1 ? batch[0]?.sender : undefined);
    inbox.committed(batch, remainders);
    for (const sender of senders) sender.receipts?.flush();

    const { copy } = this.#log;
    if (!copy) return;
    if (inbox.hasWaiting) inbox.wake(copy);
    for (const [position, remainder] of remainders) {
      const { sender, mayResync } = batch[position] as Incoming;
      if (mayResync && sender.step1 !== 'sent' && !copy.unblocks(remainder)) sendStep1(sender, copy.stateVector());
    }
  }

  /** Commits an update that was made from a stored state, unless the document has moved on. */
  async submit(update: Uint8Array, { base, exact, author }: Submission): Promise<DocumentInfo | 'conflict'> {
    const current = await this.#log.read('copy');
    if (current?.generation !== base?.generation || current?.edits !== base?.edits) return 'conflict';
    if (exact && current?.seq !== base?.seq) return 'conflict';

    const seq = base ? (exact ? base.seq : undefined) : this.#log.head.seq;
    const outcome = await this.#commit(() => [update], { edits: base?.edits ?? 0, seq });
    if (!outcome) return 'conflict';
    if (outcome.seq !== undefined) this.#announce(outcome.seq, outcome.update, [author]);
    const info = await this.#context.store.documents.info(this.#name);
    if (!info) throw new Refusal('document-deleted', 'The document was deleted.');
    return { ...info, seq: outcome.seq ?? current?.seq ?? info.seq };
  }

  /** A log was left long by a server that died. It is compacted as if this room had written it. */
  inherit(rows: number): void {
    this.#rows = Math.max(this.#rows, rows);
  }

  /** Starts a compaction if at least `rows` rows have been written. */
  compact(rows = 1): void {
    const { head, byteLength, copy } = this.#log;
    if (this.#rows < rows || !this.#context.compactor.start({ name: this.#name, seq: head.seq, byteLength, copy }))
      return;
    this.#rows = this.#bytes = 0;
  }

  /** Resolves to nothing if the store refused the row, and without `seq` if there was nothing new to store. */
  async #commit(take: () => Uint8Array[], expect?: Append['expect']): Promise<(Merged & { seq?: number }) | undefined> {
    let merged: Merged | undefined;
    let hasRow = false;
    let seq: number | undefined;
    try {
      seq = await this.#context.committer.commit(() => {
        const updates = take();
        if (updates.length === 0) return undefined;
        merged = this.#merge(updates);
        if (expect && merged.remainders.size > 0) throw new Refusal('bad-update', 'The update lacks its predecessors.');
        const { generation, exists } = this.#log.head;
        // An update that adds nothing still creates the document, if it is whole.
        hasRow = merged.update !== undefined || (!exists && merged.remainders.size === 0);
        if (!hasRow) return undefined;
        const append = { name: this.#name, generation, update: merged.update ?? EMPTY_UPDATE, expect };
        return { append, updates: updates.length, recipients: this.#members.connections.size - 1 };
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
    if (!merged.inserts || byteLength + added <= documentBytes) return merged;
    const exact = copy.encode().length;
    if (exact > documentBytes) {
      throw new BatchRefusal(
        'document-too-large',
        `The document would be over ${documentBytes} bytes (documentBytes).`,
      );
    }
    this.#log.byteLength = exact - added;
    return merged;
  }

  #announce(seq: number, merged: Uint8Array | undefined, authors: (string | undefined)[], except?: Connection): void {
    const update = merged ?? EMPTY_UPDATE;
    this.#context.bus?.publish(this.#name, { type: 'row', generation: this.#log.head.generation, seq, update });
    if (merged) this.#members.broadcast([update], except);
    this.#log.committed(seq, update.length);
    this.#context.committed(this.#name, new Set(authors.filter((author) => author !== undefined)));

    this.#rows++;
    this.#bytes += update.length;
    const { byteLength } = this.#log;
    const isHeavy = this.#bytes >= Math.max(MIN_COMPACTION_BYTES, byteLength / 2);
    this.compact(isHeavy ? 1 : Math.max(MIN_COMPACTION_ROWS, byteLength / DOCUMENT_BYTES_PER_COMPACTION_ROW));
  }
}
