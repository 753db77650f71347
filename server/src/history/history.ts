import { randomBytes } from 'node:crypto';
import type { Logger } from 'pino';
import { ApiError } from '../errors.ts';
import type { Confirm } from '../documents/blobs.ts';
import { type Documents, type Edited, type EditOptions, noDocument } from '../documents/documents.ts';
import type { Store, StoredDocument, VersionInfo } from '../storage/store.ts';
import type { Converter } from '../conversion/index.ts';
import { type Change, ChangeQueue, type Timing } from './change-queue.ts';
import { versionsToThin } from './thinning.ts';

/** When automatic versions are made. */
export type HistoryOptions = Partial<Timing>;

interface Parts {
  readonly store: Store;
  readonly documents: Documents;
  readonly converter: Converter;
  readonly logger: Logger;
}

const MAX_NAMED_VERSIONS = 1000;

/** A version is a whole copy of the state. Yjs snapshots would be smaller, but need every deleted word kept for ever. */
export class History {
  readonly changes: ChangeQueue;
  readonly #parts: Parts;

  constructor(parts: Parts, { quietMs = 60_000, longestMs = 600_000 }: HistoryOptions = {}) {
    this.#parts = parts;
    this.changes = new ChangeQueue(parts.store, parts.logger, {
      kind: 'version',
      quietMs,
      longestMs,
      leaseMs: 300_000,
      // One at a time leaves the other workers to requests.
      atOnce: 1,
      retryDelaysMs: [quietMs, longestMs, longestMs],
      run: (change) => this.#saveAutomatic(change),
    });
  }

  async list(name: string): Promise<VersionInfo[]> {
    await this.#parts.documents.info(name);
    return this.#parts.store.versions.list(name);
  }

  async saveNamed(name: string, label: string | undefined, confirm?: Confirm): Promise<VersionInfo> {
    if ((await this.list(name)).filter(({ kind }) => kind === 'named').length >= MAX_NAMED_VERSIONS) {
      throw new ApiError('over-limit', `A document can have ${MAX_NAMED_VERSIONS} named versions. Delete one first.`);
    }
    return this.#saveNow(await this.#parts.documents.load(name), 'named', confirm, label);
  }

  /** A new edit that makes the text equal to the version's. What it replaces is saved first, unless that is nothing. */
  async restore(name: string, id: string, options: EditOptions): Promise<Edited & { previous?: VersionInfo }> {
    const { documents } = this.#parts;
    const { state } = await documents.version(name, id);
    let previous: VersionInfo | undefined;
    const beforeChange = async (document: StoredDocument): Promise<void> => {
      previous = await this.#saveNow(document, 'before-restore', options.confirm);
    };
    const version = { snapshot: state, updates: [] };
    const edited = await documents.edit(name, { mode: 'restore', version }, { ...options, beforeChange });
    return { ...edited, previous };
  }

  async delete(name: string, id: string): Promise<void> {
    await this.#parts.documents.version(name, id);
    await this.#parts.store.versions.delete(name, [id]);
  }

  async #saveNow(document: StoredDocument, kind: string, confirm?: Confirm, name?: string): Promise<VersionInfo> {
    const state = await this.#parts.converter.snapshot(document);
    await confirm?.();
    const authors = await this.changes.takeAuthors(document.name);
    const info = { id: randomBytes(8).toString('hex'), kind, name, createdAt: Date.now(), seq: document.seq, authors };
    const added = await this.#parts.store.versions.add(document.name, document.generation, { ...info, state });
    if (!added) throw noDocument(document.name);
    return info;
  }

  async #saveAutomatic({ name, authors }: Change): Promise<void> {
    const { store, converter } = this.#parts;
    const document = await store.documents.load(name);
    if (!document) return;
    const { generation, seq, updatedAt } = document;
    const versions = await store.versions.list(name);
    if (versions.some((version) => version.seq >= seq)) return;
    // Named after the state, so that a task which runs twice makes one version.
    const info = { id: `auto-${generation}-${seq}`, kind: 'automatic', createdAt: updatedAt, seq, authors };
    if (!(await store.versions.add(name, generation, { ...info, state: await converter.snapshot(document) }))) return;
    const thinned = versionsToThin([info, ...versions], Date.now());
    if (thinned.length > 0) await store.versions.delete(name, thinned);
  }
}
