// Keeps one Y.Doc in IndexedDB, as a numbered log that all tabs append to and read from.
//
// Everything happens in passes. A pass is one transaction: it reads the rows that other tabs have added, appends this
// tab's updates and images, and revises the document's record. A tab that has applied every row, and has had all of
// its own state acknowledged, therefore knows that the whole log is saved, whichever tab wrote it.
import * as Y from 'yjs';
import { type LastWrites, LastWritesKeeper } from './last-writes.ts';
import {
  type DocumentRecord,
  hasPendingWork,
  keysUnder,
  type LocalStore,
  newRecord,
  ORIGINAL,
  type StoredImage,
  type StoredVersion,
  type Transaction,
} from './local-store.ts';
import { messageOf, type Problem, sameProblem } from './status.ts';

const UPDATES_BEFORE_COMPACTION = 500;
const VERSIONS_KEPT = 10;

/** What a session knows of its document, which the record repeats for the next one. */
export type Facts = Pick<DocumentRecord, 'generation' | 'role' | 'roleOf' | 'loaded' | 'problem'>;

export interface LocalOwner {
  facts(): Facts;
  /** Whether the server has committed everything in the Y.Doc. */
  isSettled(): boolean;
  isFromServer(origin: unknown): boolean;
  changed(): void;
}

/** What is waiting for the next pass. */
class Batch {
  updates: Uint8Array[] = [];
  /** Whether some of it is work done here, and not only news from the server. */
  edited = false;
  /** After a failure the updates are dropped, and the whole state is written in their place. */
  whole = false;
  uploaded = new Set<string>();
  version: Uint8Array | undefined;
}

interface Outcome {
  readonly record: DocumentRecord | undefined;
  readonly foreignUpdates: readonly Uint8Array[];
  readonly wrote: boolean;
  /** Those that the record now reflects. */
  readonly facts: Partial<Facts>;
}

function storageProblem(error: unknown): Problem {
  const name = error instanceof Error ? error.name : '';
  if (name === 'QuotaExceededError') {
    return { code: 'storage-full', message: 'This device is out of space, so work is not being kept on it.' };
  }
  if (name === 'VersionError') {
    return {
      code: 'storage-newer',
      message: 'A newer release is using this device’s storage. Reload to keep work on it.',
    };
  }
  return { code: 'storage-failed', message: `Work is not being kept on this device: ${messageOf(error)}` };
}

/** Makes room by dropping the version from the shortest separation, so that a flaky link never evicts a week's work. */
async function addVersion(transaction: Transaction, name: string, version: StoredVersion): Promise<void> {
  const versions = transaction.objectStore('versions');
  const kept = (await versions.getAll(keysUnder(name))).sort((a, b) => b.apart - a.apart);
  for (const { time } of kept.slice(VERSIONS_KEPT - 1)) await versions.delete([name, time]);
  await versions.put(version, [name, version.time]);
}

export class LocalDocument {
  /** As of the last pass. */
  record: DocumentRecord | undefined;
  problem: Problem | undefined;
  /** Whether the Y.Doc holds unsaved work that another tab, or an earlier visit, put in the log. */
  inherited = false;
  /** Resolves when what was stored is in the Y.Doc, or storage has failed. */
  readonly opened: Promise<void>;

  readonly #store: LocalStore;
  readonly #name: string;
  readonly #doc: Y.Doc;
  readonly #owner: LocalOwner;
  readonly #unsubscribe: () => void;
  readonly #markClosed: () => void;
  readonly #lastWrites: LastWritesKeeper;
  /** Images added here that are neither stored nor uploaded. */
  readonly #images = new Map<string, StoredImage>();
  #recordedFacts: Partial<Facts> = {};
  #batch = new Batch();
  #writing: Batch | undefined;
  #passes: Promise<void> | undefined;
  #wantsPass = false;
  #closed = false;

  constructor(store: LocalStore, name: string, doc: Y.Doc, owner: LocalOwner) {
    this.#store = store;
    this.#name = name;
    this.#doc = doc;
    this.#owner = owner;
    this.#unsubscribe = store.subscribe(this.#onAnnouncement);
    this.#markClosed = store.markOpen(name);
    this.#lastWrites = new LastWritesKeeper(store.id, () => this.#unwritten());
    doc.on('update', this.#onUpdate);
    this.opened = this.flush();
  }

  get isSafe(): boolean {
    return !this.problem && !this.#batch.edited && !this.#writing?.edited && this.#images.size === 0;
  }

  /** Records that there is something to save, although the Y.Doc has not changed. */
  markEdited(): void {
    this.#batch.edited = true;
    void this.flush();
  }

  addToOutbox(hash: string, image: StoredImage): void {
    this.#images.set(hash, image);
    this.#batch.uploaded.delete(hash);
    void this.flush();
  }

  removeFromOutbox(hash: string): void {
    this.#batch.uploaded.add(hash);
    void this.flush();
  }

  keepVersion(state: Uint8Array): void {
    this.#batch.version = state;
    void this.flush();
  }

  /** Newest first. */
  async versions(): Promise<StoredVersion[]> {
    await this.#passes;
    return (await (await this.#store.open()).getAll('versions', keysUnder(this.#name))).reverse();
  }

  /** Asks for a pass, and resolves when none is left to make. Never rejects: see `problem`. */
  flush(): Promise<void> {
    if (this.#closed) return this.#passes ?? Promise.resolve();
    this.#wantsPass = true;
    return (this.#passes ??= this.#makePasses());
  }

  /** Finishes writing what it has been given. */
  close(): Promise<void> {
    this.#closed = true;
    this.#unsubscribe();
    this.#doc.off('update', this.#onUpdate);
    return this.flush().finally(() => {
      this.#lastWrites.stop();
      this.#markClosed();
    });
  }

  #unwritten(): LastWrites | undefined {
    const batches = this.#writing ? [this.#writing, this.#batch] : [this.#batch];
    if (this.#owner.isSettled() && this.#images.size === 0) return undefined;
    if (!batches.some(({ edited }) => edited) && this.#images.size === 0) return undefined;
    const { generation, loaded } = this.#owner.facts();
    const isWhole = batches.some(({ whole }) => whole);
    return {
      name: this.#name,
      copyId: this.record?.copyId,
      generation,
      loaded,
      updates: isWhole ? [Y.encodeStateAsUpdate(this.#doc)] : batches.flatMap(({ updates }) => updates),
      images: [...this.#images].map(([hash, image]) => ({ hash, ...image })),
    };
  }

  readonly #onAnnouncement = (name: string): void => {
    if (name === this.#name) void this.flush();
  };

  readonly #onUpdate = (update: Uint8Array, origin: unknown): void => {
    if (origin === this) return;
    if (!this.#batch.whole) this.#batch.updates.push(update);
    this.#batch.edited ||= !this.#owner.isFromServer(origin);
    this.#lastWrites.edited();
    void this.flush();
  };

  async #makePasses(): Promise<void> {
    // Whatever else happens in this task goes into the same transaction.
    await Promise.resolve();
    try {
      while (this.#wantsPass) {
        this.#wantsPass = false;
        await this.#pass();
        if (this.isSafe) this.#lastWrites.release();
        this.#owner.changed();
      }
    } finally {
      this.#passes = undefined;
    }
  }

  async #pass(): Promise<void> {
    const batch = (this.#writing = this.#batch);
    const images = new Map(this.#images);
    this.#batch = new Batch();
    let outcome: Outcome;
    try {
      const durability = batch.edited || images.size > 0 ? 'strict' : 'relaxed';
      outcome = await this.#store.transact(durability, (transaction) => this.#exchange(transaction, batch, images));
    } catch (error) {
      this.problem = storageProblem(error);
      for (const hash of batch.uploaded) {
        // An image that does not fit must not go on failing the text's transactions once the server has it.
        if (this.#images.delete(hash)) this.#wantsPass = true;
        this.#batch.uploaded.add(hash);
      }
      this.#batch.whole ||= batch.whole || batch.updates.length > 0 || this.#batch.updates.length > 0;
      this.#batch.updates = [];
      this.#batch.edited ||= batch.edited;
      this.#batch.version ??= batch.version;
      return;
    } finally {
      this.#writing = undefined;
    }
    for (const hash of images.keys()) this.#images.delete(hash);
    this.problem = undefined;
    this.#recordedFacts = outcome.facts;
    if (outcome.wrote) this.#store.announce(this.#name, this.#onAnnouncement);
    if (!this.#closed) this.#adopt(outcome);
    else if (outcome.foreignUpdates.length === 0) this.record = outcome.record;
  }

  #adopt({ record, foreignUpdates }: Outcome): void {
    const isNews = foreignUpdates.length > 0 || (!this.record && !this.#owner.facts().loaded);
    this.inherited = record !== undefined && hasPendingWork(record) && (this.inherited || isNews);
    this.record = record;
    if (foreignUpdates.length === 0) return;
    try {
      Y.transact(this.#doc, () => foreignUpdates.forEach((update) => this.#apply(update)), this, false);
    } catch (error) {
      // One of the app's observers threw. That is for the app to hear of, and no reason to stop keeping its work.
      reportError(error);
    }
    // Those rows may be all that kept this tab from marking the log as saved.
    this.#wantsPass ||= this.inherited && this.#owner.isSettled();
  }

  #apply(update: Uint8Array): void {
    try {
      Y.applyUpdate(this.#doc, update, this);
    } catch (error) {
      // The other rows, and the server, supply what they can.
      this.problem = { code: 'storage-failed', message: `Part of this device’s copy is damaged: ${messageOf(error)}` };
      this.#batch.whole = true;
    }
  }

  async #exchange(transaction: Transaction, batch: Batch, images: Map<string, StoredImage>): Promise<Outcome> {
    const name = this.#name;
    const log = transaction.objectStore('log');
    const stored = await transaction.objectStore('documents').get(name);
    const facts = this.#owner.facts();
    this.#checkIdentity(stored, facts);
    if (!stored && !facts.loaded && !batch.edited && batch.updates.length === 0 && !batch.whole && images.size === 0) {
      return { record: undefined, foreignUpdates: [], wrote: false, facts: {} };
    }

    const before = stored ?? newRecord(name);
    const readThrough = this.record?.head ?? 0;
    const foreignUpdates =
      before.head > readThrough
        ? (await log.getAll(IDBKeyRange.bound([name, readThrough + 1], [name, []]))).flat()
        : [];
    const hasWholeLog = foreignUpdates.length === 0;

    let { head, updateCount, updatedAt, unsavedSince } = before;
    if (batch.whole || batch.updates.length > 0) {
      const compact = hasWholeLog && (batch.whole || updateCount + batch.updates.length > UPDATES_BEFORE_COMPACTION);
      const updates = compact || batch.whole ? [Y.encodeStateAsUpdate(this.#doc)] : batch.updates;
      if (compact) await log.delete(keysUnder(name));
      await log.put(updates, [name, ++head]);
      updateCount = (compact ? 0 : updateCount) + updates.length;
      updatedAt = Date.now();
      // The whole state includes edits made since this batch was taken.
      if (batch.edited || this.#batch.edited) unsavedSince ??= updatedAt;
    }
    if (batch.edited) unsavedSince ??= Date.now();
    if (batch.version) {
      const time = Date.now();
      await addVersion(transaction, name, { time, apart: time - (unsavedSince ?? time), state: batch.version });
    }
    if (hasWholeLog && this.#owner.isSettled()) unsavedSince = undefined;
    for (const [hash, image] of images) await transaction.objectStore('images').put(image, [name, hash, ORIGINAL]);

    const record: DocumentRecord = {
      ...before,
      ...this.#mergeFacts(before, facts),
      head,
      updateCount,
      updatedAt,
      unsavedSince,
      outbox: [...new Set([...before.outbox, ...images.keys()])].filter((hash) => !batch.uploaded.has(hash)),
    };
    const wrote = JSON.stringify(record) !== JSON.stringify(stored);
    if (wrote) await transaction.objectStore('documents').put(record);
    return { record, foreignUpdates, wrote, facts };
  }

  /** Tabs may hold different tokens, so each writes a fact only when it is news to it, or they would never rest. */
  #mergeFacts(stored: Facts, facts: Facts): Facts {
    const isNews = !sameProblem(facts.problem, this.#recordedFacts.problem);
    const isNewRole = facts.role !== this.#recordedFacts.role || facts.roleOf !== this.#recordedFacts.roleOf;
    const { role, roleOf } = facts.role && isNewRole ? facts : stored;
    const isSolved = !facts.problem && this.#owner.isSettled();
    return {
      generation: stored.generation ?? facts.generation,
      role,
      roleOf,
      problem: isNews || isSolved ? facts.problem : stored.problem,
      // Content that arrived during this pass is not in the log yet.
      loaded: stored.loaded || (facts.loaded && this.#batch.updates.length === 0),
    };
  }

  /** Two lives of one name must never mix, through the log any more than through the server. */
  #checkIdentity(stored: DocumentRecord | undefined, { generation }: Facts): void {
    const isOtherCopy = this.record !== undefined && stored?.copyId !== this.record.copyId;
    const isOtherLife = generation !== undefined && (stored?.generation ?? generation) !== generation;
    if (isOtherCopy || isOtherLife) {
      throw new Error('its stored copy of this document was removed or replaced.');
    }
  }
}
