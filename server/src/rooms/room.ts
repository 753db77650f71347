import { Refusal } from '@glyphsync/protocol/wire';
import type { Listener, News } from '../cluster/news.ts';
import type { DocumentInfo, Head } from '../storage/index.ts';
import type { Member } from './member.ts';
import type { RoomContext } from './context.ts';
import { checkForDeletedCopies, chiefWriters, type CopyCheck } from './deleted-copies.ts';
import { answerStep1, type SyncRequest } from './handshake.ts';
import { Inbox, type Incoming } from '../log/inbox.ts';
import { LogFollower } from '../log/log-follower.ts';
import { LogWriter, type Submission } from '../log/log-writer.ts';
import { Members } from './members.ts';

const FIRST_RETRY_MS = 50;
const LAST_RETRY_MS = 1000;
/** A larger document takes longer to read again, so what is known of it is kept longer. */
const IDLE_MS_PER_BYTE = 0.02;
const MAX_IDLE_MS = 120_000;
/** A room that still has clients leaves a shorter log than this alone. */
const RESTING_LOG_ROWS = 20;

export const storeUnavailable = (cause: unknown): Refusal =>
  cause instanceof Refusal
    ? cause
    : new Refusal('unavailable', 'The store is unavailable. Try again shortly.', { cause });

/**
 * One open document. All that touches its log takes turns in one loop, so that whoever reads the outline finds
 * only what is committed.
 */
export class Room implements Listener {
  readonly name: string;
  readonly members: Members;
  readonly #context: RoomContext;
  readonly #log: LogFollower;
  readonly #writer: LogWriter;
  readonly #inbox: Inbox;
  readonly #jobs: (() => Promise<void>)[] = [];
  #syncRequests: SyncRequest[] = [];
  #nextRefresh: Promise<void> | undefined;
  #loop: Promise<void> | undefined;
  #retryMs = 0;
  #retryTimer: NodeJS.Timeout | undefined;
  #usedAt = performance.now();
  #subscribed = false;

  constructor(name: string, context: RoomContext) {
    this.name = name;
    this.#context = context;
    this.members = new Members(name, context);
    this.#inbox = new Inbox(context);
    this.#log = new LogFollower(name, context, {
      relay: (updates) => {
        this.members.broadcast(updates);
        if (this.#inbox.hasWaiting) this.#wakeWaiting();
      },
      reset: (reason) => this.#reset(reason),
      behind: () => this.#catchUp(),
    });
    this.#writer = new LogWriter(name, context, this.#log, this.members);
  }

  get head(): Head {
    return this.#log.head;
  }

  get byteLength(): number {
    return this.#log.byteLength;
  }

  get isCommitting(): boolean {
    return !this.#inbox.isEmpty;
  }

  /** Whether it holds updates that the store has failed to take. */
  get isStalled(): boolean {
    return this.#retryMs > 0 && !this.#inbox.isEmpty;
  }

  get #mayCommit(): boolean {
    return !this.#inbox.isEmpty && !this.#retryTimer;
  }

  /** Catches up with the store as it is now or later. Callers who wait together share one read. */
  refresh(): Promise<void> {
    return (this.#nextRefresh ??= this.#inTurn(async () => {
      this.#nextRefresh = undefined;
      await this.#log.read();
    }));
  }

  join(connection: Member): void {
    this.#usedAt = performance.now();
    this.members.add(connection);
    if (this.#subscribed) return;
    this.#subscribed = true;
    this.#context.bus?.subscribe(this.name, this);
  }

  leave(connection: Member): void {
    this.members.remove(connection);
    this.#inbox.trimWaiting(this.members.connections);
  }

  receive(incoming: Incoming): void {
    this.#inbox.add(incoming);
    this.#run();
  }

  /** Answers a step 1, after the updates that arrived before it. */
  sync(request: SyncRequest): void {
    if (this.#syncRequests.push(request) > 1) return;
    void this.#inTurn(async () => {
      const requests = this.#syncRequests;
      this.#syncRequests = [];
      await this.#orRefuse(requests, async () => {
        this.#writer.inherit(await answerStep1(requests, this.#context, this.#log));
      });
    });
  }

  /** Asks a client for whatever the server lacks. */
  resync(connection: Member): void {
    void this.#inTurn(() =>
      this.#orRefuse([{ connection }], async () => {
        await this.#log.read();
        connection.sendStep1((await this.#log.readOutline()).stateVector());
      }),
    );
  }

  submit(update: Uint8Array, submission: Submission): Promise<DocumentInfo | 'conflict'> {
    return this.#inTurn(() => this.#writer.submit(update, submission));
  }

  delete(atSeq?: number, confirm?: () => Promise<void>): Promise<boolean> {
    return this.#inTurn(async () => {
      await this.#log.read();
      // A damaged document must be deleted all the same.
      const writers = await this.#log.readOutline().then(chiefWriters, () => []);
      await confirm?.();
      const deleted = await this.#context.store.documents.delete(this.name, atSeq, writers);
      if (deleted) this.#context.bus?.publish(this.name, { type: 'changed' });
      await this.#log.read();
      return deleted;
    });
  }

  async deletedCopyCheck(): Promise<CopyCheck | undefined> {
    if (this.head.generation === 0) return undefined;
    return this.#inTurn(() => checkForDeletedCopies(this.#context.store.documents, this.#log));
  }

  /** Whether the update would add nothing. */
  holds(update: Uint8Array): Promise<boolean> {
    return this.#inTurn(async () => (await this.#log.readOutline()).holds(update));
  }

  /** Updates of its that still wait for predecessors will never be applied. */
  disown(connection: Member): void {
    this.#inbox.dropWaiting(connection);
  }

  polled(head: Head): void {
    this.#log.polled(head);
  }

  hear(news: News, node: string): void {
    this.#context.metrics.news.inc();
    if (news.type === 'row') this.#log.heard(news.generation, news.seq, news.update);
    else if (news.type === 'changed') this.#catchUp();
    else if (news.type === 'blob') this.#context.blobs.heard(this, news.hash);
    else if (news.type !== 'commits') this.members.hear(news, node);
  }

  subscribed(again: boolean): void {
    this.members.callRoll(again);
    // After an outage the next poll finds what all rooms missed, in one query.
    if (!again) this.#catchUp();
  }

  lost(node?: string): void {
    this.members.forgetNode(node);
  }

  /** Lets go of what has been unused for a while. Returns whether the room can be unloaded. */
  rest(now: number): boolean {
    if (this.#loop || !this.#inbox.isEmpty) return false;
    const { timings, bus } = this.#context;
    const isEmpty = this.members.connections.size === 0;
    if (isEmpty && this.#subscribed && !this.members.hasUnsentPresence) {
      this.#subscribed = false;
      bus?.unsubscribe(this.name);
    }
    const idleFor = now - this.#usedAt;
    if (idleFor < timings.idle + (isEmpty ? 0 : Math.min(this.#log.byteLength * IDLE_MS_PER_BYTE, MAX_IDLE_MS)))
      return false;
    this.#writer.compact(isEmpty ? 1 : RESTING_LOG_ROWS);
    this.#log.forget();
    return isEmpty && !this.#subscribed && (!this.#inbox.hasWaiting || idleFor >= timings.waiting);
  }

  /** Commits what has arrived, unless the store still refuses it. */
  async drain(): Promise<void> {
    clearTimeout(this.#retryTimer);
    this.#retryTimer = undefined;
    this.#run();
    while (this.#loop) await this.#loop;
    clearTimeout(this.#retryTimer);
  }

  async compact(): Promise<void> {
    await this.#context.compactor.settled(this.name);
    await this.#inTurn(async () => this.#writer.compact());
    await this.#context.compactor.settled(this.name);
  }

  #reset(reason: Refusal): void {
    this.#inbox.clear();
    this.members.refuseAll(reason);
  }

  #catchUp(): void {
    // The next poll tries again.
    this.refresh().catch((error) =>
      this.#context.logger.debug({ err: error, document: this.name }, 'Could not catch up.'),
    );
  }

  #wakeWaiting(): void {
    this.#inTurn(async () => {
      this.#inbox.wake(await this.#log.readOutline());
    }).catch((error) => this.#context.logger.debug({ err: error, document: this.name }, 'Could not retry updates.'));
  }

  async #orRefuse(askers: readonly { connection: Member }[], work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      this.#context.logger.error({ err: error, document: this.name }, 'Could not read a document.');
      for (const { connection } of askers) connection.refuse(storeUnavailable(error));
    }
  }

  #inTurn<Result>(job: () => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      this.#jobs.push(() => job().then(resolve, reject));
      this.#run();
    });
  }

  #run(): void {
    this.#loop ??= this.#work();
  }

  async #work(): Promise<void> {
    // Lets `#run` record the loop before anything can end it.
    await Promise.resolve();
    while (this.#jobs.length > 0 || this.#mayCommit) {
      const jobs = this.#jobs.length > 0 ? this.#jobs.splice(0) : undefined;
      if (this.#mayCommit) {
        try {
          await this.#writer.commitBatch(this.#inbox);
          this.#retryMs = 0;
        } catch (error) {
          this.#commitFailed(error);
        }
      }
      if (jobs) for (const job of jobs) await job();
    }
    this.#usedAt = performance.now();
    this.#loop = undefined;
  }

  #commitFailed(error: unknown): void {
    if (error instanceof Refusal) {
      // Only this document is at fault, and trying again would not help.
      this.#context.logger.error({ err: error, document: this.name }, 'Could not read a document.');
      return this.#reset(error);
    }
    this.#context.metrics.commitFailures.inc();
    this.#context.committer.storeFailed(error);
    this.#retryMs = Math.min(this.#retryMs * 2 || FIRST_RETRY_MS, LAST_RETRY_MS);
    // Jitter keeps rooms out of each other's commits, in case one of them is the cause.
    const wait = this.#retryMs * (0.5 + Math.random() / 2);
    this.#retryTimer = setTimeout(() => {
      this.#retryTimer = undefined;
      this.#run();
    }, wait);
  }
}
