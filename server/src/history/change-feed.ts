// Tells an app of every commit. Those of other nodes come as news. Since news may be lost, and a command beside the
// server sends none, the store is also searched for documents that have changed without a word.
import type { Logger } from 'pino';
import type { Bus, CommitNews } from '../cluster/news.ts';
import type { Rooms } from '../rooms/index.ts';
import type { Store } from '../storage/store.ts';
import type { ChangeQueue } from './change-queue.ts';

export interface DocumentChange {
  readonly document: string;
  readonly authors: readonly string[];
  readonly deleted: boolean;
}

type Listener = (change: DocumentChange) => unknown;

/** No document has this name. */
const CHANNEL = '';
const GATHER_MS = 50;
/** A change this recent may yet come as news, which knows its authors better. */
const PATIENCE_MS = 500;
/** A row is stamped before it commits, and by another machine's clock. */
const OVERLAP_MS = 10_000;
const SEARCH_MS_WITH_NEWS = 10_000;

export class ChangeFeed {
  readonly #store: Store;
  readonly #rooms: Rooms;
  readonly #versions: ChangeQueue;
  readonly #bus: Bus | undefined;
  readonly #logger: Logger;
  readonly #listeners = new Set<Listener>();
  readonly #told = new Map<string, { readonly seq: number | undefined; readonly at: number }>();
  #unpublished: CommitNews[] = [];
  #timer: NodeJS.Timeout | undefined;
  #listeningSince = 0;
  #searchedTo = 0;
  #isSearching = false;

  constructor(rooms: Rooms, versions: ChangeQueue) {
    ({ store: this.#store, bus: this.#bus, logger: this.#logger } = rooms.context);
    this.#rooms = rooms;
    this.#versions = versions;
  }

  /** This node has committed it. */
  note(commit: CommitNews): void {
    this.#tell(commit);
    if (this.#bus && this.#unpublished.push(commit) === 1) setTimeout(() => this.#publish(), GATHER_MS).unref();
  }

  listen(listener: Listener): () => void {
    const own: Listener = (change) => listener(change);
    if (this.#listeners.add(own).size === 1) this.#start();
    return () => {
      if (this.#listeners.delete(own) && this.#listeners.size === 0) this.#stop();
    };
  }

  close(): void {
    this.#publish();
    this.#listeners.clear();
    this.#stop();
  }

  #start(): void {
    this.#listeningSince = this.#searchedTo = Date.now();
    this.#timer = setInterval(() => void this.#search(), this.#rooms.context.timings.sweep).unref();
    this.#bus?.subscribe(CHANNEL, {
      hear: (news) => (news.type === 'commits' ? news.commits : []).forEach((commit) => this.#tell(commit)),
      subscribed() {},
      lost() {},
    });
  }

  #stop(): void {
    if (this.#timer) this.#bus?.unsubscribe(CHANNEL);
    clearInterval(this.#timer);
    this.#timer = undefined;
    this.#told.clear();
  }

  #publish(): void {
    if (this.#unpublished.length > 0) this.#bus?.publish(CHANNEL, { type: 'commits', commits: this.#unpublished });
    this.#unpublished = [];
  }

  #tell({ name, seq, authors }: CommitNews): void {
    if (this.#listeners.size === 0) return;
    this.#told.set(name, { seq: seq && Math.max(seq, this.#told.get(name)?.seq ?? 0), at: Date.now() });
    const change = { document: name, authors: [...authors], deleted: seq === undefined };
    for (const listener of this.#listeners) {
      // Not in the middle of a commit, which a listener must neither hold up nor break.
      Promise.resolve(change)
        .then(listener)
        .catch((error: unknown) => this.#logger.error({ err: error, document: name }, 'An onChange listener failed.'));
    }
  }

  async #search(): Promise<void> {
    const to = Date.now() - PATIENCE_MS;
    if (this.#isSearching || to - this.#searchedTo < (this.#bus?.connected ? SEARCH_MS_WITH_NEWS : 0)) return;
    this.#isSearching = true;
    try {
      const from = Math.max(this.#listeningSince + 1, this.#searchedTo - OVERLAP_MS);
      const heads = this.#rooms.othersWroteAt >= from ? [...(await this.#store.documents.changed(from, to))] : [];
      const isUntold = (name: string, seq: number | undefined): boolean => {
        const told = this.#told.get(name);
        return !told || (seq === undefined ? told.seq !== undefined : (told.seq ?? 0) < seq);
      };
      await Promise.all(
        heads.map(async ([name, head]) => {
          const seq = head.exists ? head.seq : undefined;
          const authors = head.exists && isUntold(name, seq) ? await this.#versions.authors(name) : [];
          if (isUntold(name, seq)) this.#tell({ name, seq, authors });
        }),
      );
      this.#searchedTo = to;
      for (const [name, { at }] of this.#told) if (at < to - 2 * OVERLAP_MS) this.#told.delete(name);
    } catch (error) {
      this.#logger.debug({ err: error }, 'Could not search for changes.');
    } finally {
      this.#isSearching = false;
    }
  }
}
