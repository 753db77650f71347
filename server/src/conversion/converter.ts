import type { Exported } from '@glyphsync/protocol/formats';
import type { ImageInfo } from '@glyphsync/protocol/glyph';
import type { TitlePart } from '@glyphsync/protocol/text';
import { resolveLimits } from '@glyphsync/protocol/wire';
import { type Rendition, RenditionCache } from '../glyphs/renditions.ts';
import { versionState } from './version-state.ts';
import type { StoredDocument, StoredState } from '../storage/store.ts';
import type { tasks as documentTasks } from './document-tasks.ts';
import type { Edit, EditHost, PlannedEdit } from './plan-edit.ts';
import type { ExportHost, RenditionHost, Target } from './write-file.ts';
import { inSlice } from '../workers/slices.ts';
import { requireFormat } from './format-names.ts';
import type { tasks as imageTasks } from '../glyphs/image-tasks.ts';
import { builtModule, USUAL_POOL_SIZE, WorkerPool } from '../workers/pool.ts';
import type { SourceFile } from './read-file.ts';
import type { WorkerLimits } from '../workers/worker-process.ts';

export interface ConvertOptions extends Omit<SourceFile, 'bytes' | 'format'> {
  readonly from?: string;
  readonly to: string;
  readonly title?: string;
}

/** Merging this much takes a few milliseconds, which is not worth starting a process for. */
const SMALL_STATE_BYTES = 32 * 1024;

/** A larger document may need all that `decodedBytes` allows, for each of the two copies that an edit can hold. */
const LARGE_STATE_BYTES = 16 * 2 ** 20;
const USUAL_COMPRESSION = 5;

/** A few plain edits of a document this small take less time than a worker does to start. */
const LIGHT = { documentBytes: 384 * 1024, edits: 20, characters: 10_000 };

const isLight = ({ byteLength }: StoredDocument, edit: Edit): boolean =>
  edit.mode === 'patch' &&
  byteLength <= LIGHT.documentBytes &&
  edit.edits.length <= LIGHT.edits &&
  edit.edits.every(({ format, all }) => format === undefined && !all) &&
  JSON.stringify(edit.edits).length <= LIGHT.characters;

/** Drops whatever else the object carries, which would be copied to the worker for nothing. */
const bytesOf = ({ snapshot, updates }: StoredState): StoredState => ({ snapshot, updates });

/** All work on images and files, done in workers. Images have their own, so that they never wait behind an export. */
export class Converter {
  readonly #images: WorkerPool<typeof imageTasks>;
  readonly #documents: WorkerPool<typeof documentTasks>;
  readonly #largeDocuments: WorkerPool<typeof documentTasks>;
  readonly #documentBytes: number;
  readonly #renditions = new RenditionCache();
  readonly #renditionHost: RenditionHost = {
    cached: async (key) => this.#renditions.get(key),
    cache: async (key, rendition) => this.#renditions.set(key, rendition),
  };

  constructor(
    { timeoutMs = 120_000, memoryBytes }: Partial<WorkerLimits> = {},
    { decodedBytes, documentBytes } = resolveLimits(),
  ) {
    const options = { size: USUAL_POOL_SIZE, timeoutMs, memoryBytes: memoryBytes ?? 2 ** 31 };
    const large = { size: 1, timeoutMs, memoryBytes: memoryBytes ?? Math.max(options.memoryBytes, 2 * decodedBytes) };
    this.#largeDocuments = new WorkerPool(builtModule('conversion/document-tasks.js'), large);
    this.#documentBytes = documentBytes;
    this.#images = new WorkerPool(builtModule('glyphs/image-tasks.js'), options);
    this.#documents = new WorkerPool(builtModule('conversion/document-tasks.js'), options);
  }

  /** From one file to another, with no document between. */
  async convert(bytes: Uint8Array, { from, to, title, fileName, charset }: ConvertOptions): Promise<Exported> {
    const file = { bytes, format: from, fileName, charset };
    const target = { format: requireFormat(to).name, title };
    return this.#documents.run('convert', { file, target }, this.#renditionHost);
  }

  export(state: StoredState, target: Target, blobs: ExportHost['blobs']): Promise<Exported & { isEditable: boolean }> {
    return this.#poolFor(state).run(
      'exportState',
      { state: bytesOf(state), target },
      { ...this.#renditionHost, blobs },
    );
  }

  /** Works out the update that an edit amounts to, and stores nothing. */
  async planEdit(
    state: StoredDocument | undefined,
    edit: Edit,
    images: Pick<EditHost, 'missing' | 'blobs'>,
  ): Promise<PlannedEdit> {
    // Half, since typing goes on meanwhile.
    const spareBytes = this.#documentBytes / 2 - (state?.byteLength ?? 0);
    const [input, host] = [
      { state: state && bytesOf(state), edit, spareBytes },
      { ...this.#renditionHost, ...images },
    ];
    if (state && isLight(state, edit)) {
      const { planEdit } = await import('./plan-edit.ts');
      return inSlice(() => planEdit(input, host));
    }
    const incoming = 'file' in edit && edit.file.imagesApart ? edit.file.bytes.length : 0;
    return this.#poolFor(state, incoming).run('planEdit', input, host);
  }

  /** The state as one stored snapshot. */
  async snapshot(state: StoredDocument): Promise<Uint8Array> {
    if (state.snapshot && state.updates.length === 0) return state.snapshot;
    return state.byteLength <= SMALL_STATE_BYTES
      ? versionState(state)
      : this.#poolFor(state).run('snapshot', bytesOf(state));
  }

  title(state: StoredState): Promise<TitlePart[]> {
    return this.#poolFor(state).run('title', bytesOf(state));
  }

  verifyImage(bytes: Uint8Array): Promise<ImageInfo> {
    return this.#images.run('verify', bytes);
  }

  rendition(hash: string, size: number, original: () => Promise<Uint8Array>): Promise<Rendition> {
    return this.#renditions.obtain(`${hash}/${size}`, () => this.#images.run('render', size, { original }));
  }

  async close(): Promise<void> {
    await Promise.all([this.#images.close(), this.#documents.close(), this.#largeDocuments.close()]);
  }

  #poolFor(
    state: (StoredState & { byteLength?: number }) | undefined,
    incomingBytes = 0,
  ): WorkerPool<typeof documentTasks> {
    const storedBytes = state?.byteLength ?? (state?.snapshot?.length ?? 0) * USUAL_COMPRESSION;
    return storedBytes + incomingBytes > LARGE_STATE_BYTES ? this.#largeDocuments : this.#documents;
  }
}
