import { setImmediate as yieldToSockets, setTimeout as delay } from 'node:timers/promises';
import { type Limits, Refusal, resolveLimits } from '@glyphsync/protocol/wire';
import { type Logger, pino } from 'pino';
import { ApiError } from '../errors.ts';
import type { Bus } from '../cluster/news.ts';
import type { DocumentInfo, Store } from '../storage/index.ts';
import { BlobNotices } from './blob-notices.ts';
import { Committer } from '../log/committer.ts';
import { Compactor } from '../log/compactor.ts';
import type { Commit } from '../log/context.ts';
import { Decoder } from '../log/decoder.ts';
import { defaultTimings, type RoomContext, type Timings } from './context.ts';
import type { Submission } from '../log/log-writer.ts';
import { Metrics } from '../metrics.ts';
import { Room, storeUnavailable } from './room.ts';

/** Tidying gives way to sockets this often. */
const SWEEP_SLICE_MS = 2;
/** Compaction at shutdown is a courtesy: logs that it does not reach are compacted when they are next opened. */
const CLOSING_COMPACTION_MS = 2000;

export interface RoomsOptions {
  readonly store: Store;
  readonly limits?: Partial<Limits>;
  readonly logger?: Logger;
  readonly bus?: Bus;
  readonly timings?: Partial<Timings>;
}

type CommitListener = (commit: Commit) => void;

export const shuttingDown = (): Refusal => new Refusal('shutting-down', 'The server is shutting down.');

/** The open documents of one server, and the only way to change a document. */
export class Rooms {
  readonly context: RoomContext;
  /** When a poll last found that another process may have written. */
  othersWroteAt = 0;
  readonly #rooms = new Map<string, Room>();
  readonly #listeners = new Set<CommitListener>();
  readonly #stop = new AbortController();
  readonly #background: Promise<unknown>;

  constructor({ store, limits, logger = pino({ enabled: false }), bus, timings }: RoomsOptions) {
    const metrics = new Metrics();
    const resolved = resolveLimits(limits);
    this.context = {
      store,
      limits: resolved,
      timings: { ...defaultTimings, ...timings },
      logger,
      metrics,
      committer: new Committer(store, metrics, logger),
      compactor: new Compactor(store, metrics, logger, resolved),
      decoder: new Decoder(store.documents, resolved),
      blobs: new BlobNotices(store.blobs),
      bus,
      queue: { updates: 0, bytes: 0 },
      committed: (commit) => {
        for (const listener of this.#listeners) listener(commit);
      },
    };
    this.#background = Promise.all([this.#repeat(() => this.#tidy()), this.#repeat(() => this.#poll())]);
  }

  /** The room, as up to date as the store. It stays loaded if it is joined at once. */
  open(name: string): Promise<Room> {
    return this.#use(name, async (room) => {
      await room.refresh();
      return room;
    });
  }

  /** Commits and relays an update that the caller has checked and applied to `base`. An empty one leaves `seq` as it is. */
  submit(name: string, update: Uint8Array, submission: Submission): Promise<DocumentInfo | 'conflict'> {
    return this.#use(name, (room) => room.submit(update, submission));
  }

  /** False if there was no such document, or it has moved on from `atSeq`. */
  delete(name: string, atSeq?: number, confirm?: () => Promise<void>): Promise<boolean> {
    return this.#use(name, (room) => room.delete(atSeq, confirm));
  }

  blobArrived(name: string, hash: string): void {
    const room = this.#rooms.get(name);
    if (room) this.context.blobs.heard(room, hash);
    this.context.bus?.publish(name, { type: 'blob', hash });
  }

  /** Calls `listener`, which must not throw, after each commit that this server makes, until the result is called. */
  onCommit(listener: CommitListener): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Losing Redis only slows a node down, so it does not count. */
  health(): { ok: boolean; reason?: string } {
    if (this.#stop.signal.aborted) return { ok: false, reason: shuttingDown().message };
    const { failure } = this.context.committer;
    // The code alone, because anyone may ask and a driver's message can name hosts. The log has the rest.
    const { code = 'no error code' } = (failure ?? {}) as { code?: string };
    return failure ? { ok: false, reason: `The store is failing (${code}).` } : { ok: true };
  }

  metrics(): Promise<string> {
    const rooms = [...this.#rooms.values()];
    const { metrics, queue, committer, decoder, bus } = this.context;
    return metrics.render({
      rooms: rooms.length,
      working_copies: decoder.copies.size,
      sockets: rooms.reduce((sum, room) => sum + room.members.connections.size, 0),
      queued_updates: queue.updates,
      queued_bytes: queue.bytes,
      store_up: Number(!committer.failure),
      redis_up: Number(bus?.connected ?? false),
      resident_memory_bytes: process.memoryUsage.rss(),
    });
  }

  /** Commits and acknowledges what has arrived, unless the store refuses it. */
  async drain(): Promise<void> {
    await Promise.all([...this.#rooms.values()].map((room) => room.drain()));
  }

  /** Drains, then sends every client away. The store stays open. */
  async close(): Promise<void> {
    this.#stop.abort();
    const rooms = [...this.#rooms.values()];
    await Promise.all([this.#background, this.drain()]);
    for (const room of rooms) room.members.refuseAll(shuttingDown());
    const deadline = performance.now() + CLOSING_COMPACTION_MS;
    for (const room of rooms) if (performance.now() < deadline && !room.isStalled) await room.compact();
    await Promise.all([this.context.compactor.close(), this.context.decoder.close()]);
    this.#rooms.clear();
  }

  async #use<Result>(name: string, work: (room: Room) => Promise<Result>): Promise<Result> {
    if (this.#stop.signal.aborted) throw new Refusal('unavailable', shuttingDown().message);
    const room = this.#rooms.get(name) ?? new Room(name, this.context);
    this.#rooms.set(name, room);
    try {
      return await work(room);
    } catch (error) {
      if (error instanceof ApiError) throw error;
      if (!(error instanceof Refusal)) this.context.logger.error({ err: error, document: name }, 'The store failed.');
      throw storeUnavailable(error);
    }
  }

  async #repeat(work: () => Promise<void>): Promise<void> {
    const options = { signal: this.#stop.signal, ref: false };
    while (await delay(this.context.timings.sweep, true, options).catch(() => false)) await work();
  }

  async #tidy(): Promise<void> {
    let sliceEnd = performance.now() + SWEEP_SLICE_MS;
    for (const [name, room] of this.#rooms) {
      const now = performance.now();
      for (const connection of room.members.connections) connection.beat(now);
      if (room.rest(now)) this.#rooms.delete(name);
      if (now < sliceEnd) continue;
      await yieldToSockets();
      sliceEnd = performance.now() + SWEEP_SLICE_MS;
    }
  }

  /** Finds what other processes wrote and no news told of, and whether the store works. */
  async #poll(): Promise<void> {
    const { store, committer, blobs } = this.context;
    try {
      const othersWrote = await committer.watch('poll', store.poll());
      if (othersWrote) this.othersWroteAt = Date.now();
      const attended = new Map(
        othersWrote ? [...this.#rooms].filter(([, room]) => room.members.connections.size > 0) : [],
      );
      if (attended.size > 0) {
        for (const [name, head] of await committer.watch('poll', store.documents.heads([...attended.keys()])))
          attended.get(name)?.polled(head);
      }
      await committer.watch('poll', blobs.poll(attended));
      if (!committer.failure || [...this.#rooms.values()].some((room) => room.isStalled)) return;
      // A store that reads may still be full, and an unhealthy server may be sent no edits to find out with.
      const probe = await store.tasks.get('health', '');
      await store.tasks.swap('health', '', probe?.data, { dueAt: 0, data: `${Date.now()}` });
      committer.storeWorks();
    } catch (error) {
      committer.storeFailed(error);
    }
  }
}
