import type { Readable } from 'node:stream';
import type { FormatWarning } from '@glyphsync/protocol/formats';
import type { TitlePart } from '@glyphsync/protocol/text';
import { isDocumentName, type Limits } from '@glyphsync/protocol/wire';
import { LRUCache } from 'lru-cache';
import { Bases } from './bases.ts';
import { Blobs, type Confirm } from './blobs.ts';
import type { DocumentInfo, Store, StoredBlob, StoredDocument, StoredState, Version } from '../storage/store.ts';
import type { Room, Rooms } from '../rooms/index.ts';
import type { Edit } from '../conversion/plan-edit.ts';
import { checkEdits } from '../conversion/text-edit.ts';
import { carriesState, requireFormat } from '../conversion/format-names.ts';
import type { Converter } from '../conversion/index.ts';
import { KeyedQueue } from '../workers/keyed-queue.ts';
import type { SourceFile } from '../conversion/read-file.ts';
import { ApiError } from '../errors.ts';
import { checkConditions, type Conditions, entityTag, revisionOf, staleTag } from './entity-tags.ts';
import { openLargeBundle, streamBundle, WHOLE_BUNDLE } from './large-bundles.ts';
import { overFileLimit, type Upload } from './uploads.ts';

export interface DocumentsOptions {
  readonly store: Store;
  readonly converter: Converter;
  /** Needed only for writing. */
  readonly rooms?: Rooms;
  readonly blobBytesPerDocument?: number;
  onDelete?(this: void, name: string, author: string | undefined): void;
}

export interface ExportOptions {
  readonly format: string;
  readonly version?: string;
  /** False leaves the images' bytes out. */
  readonly images?: boolean;
  /** Whether the caller may write, and so may name this export as the base of an edit. */
  readonly mayBeBase?: boolean;
}

export interface ExportedDocument {
  /** A stream for a bundle with many images. */
  readonly content: Uint8Array | Readable;
  readonly warnings: readonly FormatWarning[];
  readonly etag: string;
}

export interface EditOptions extends Conditions {
  readonly author?: string;
  /** Throws if the caller's access has ended. It is asked just before anything is stored. */
  readonly confirm?: Confirm;
  /** Runs once the edit is known to be possible, even if it changes nothing. */
  storeImages?(this: void): Promise<unknown>;
  /** Runs before the edit is committed, with the state that it changes. */
  beforeChange?(this: void, document: StoredDocument): Promise<void>;
}

export interface ImportOptions extends Omit<SourceFile, 'bytes'>, EditOptions {
  readonly mode: 'replace' | 'append';
  /** The `ETag` of the export that the file was made from. */
  readonly base?: string;
}

export interface Edited {
  readonly created: boolean;
  readonly changed: boolean;
  readonly etag: string;
  /** The format that the file was read as. */
  readonly format: string | undefined;
  readonly warnings: readonly FormatWarning[];
}

const MAX_ATTEMPTS = 20;

export function checkName(name: string): void {
  if (isDocumentName(name)) return;
  throw new ApiError('bad-request', 'A document name is 1 to 256 characters, none of them a control character.');
}

export const noDocument = (name: string): ApiError =>
  new ApiError('document-not-found', `There is no document named ${JSON.stringify(name)}.`);

/** All that can be done to a document, for the routes, the sockets and the command line alike. */
export class Documents {
  readonly blobs: Blobs;
  readonly #store: Store;
  readonly #converter: Converter;
  readonly #rooms: DocumentsOptions['rooms'];
  readonly #onDelete: DocumentsOptions['onDelete'];
  readonly #bases: Bases;
  readonly #edits = new KeyedQueue();
  readonly #titles = new LRUCache<string, { revision: string; title: TitlePart[] }>({ max: 5000 });

  constructor({ store, converter, rooms, blobBytesPerDocument, onDelete }: DocumentsOptions) {
    this.#onDelete = onDelete;
    this.#store = store;
    this.#converter = converter;
    this.#rooms = rooms;
    this.#bases = new Bases(store, converter);
    this.blobs = new Blobs({
      store: store.blobs,
      converter,
      bytesPerDocument: blobBytesPerDocument,
      onArrival: (name, hash) => rooms?.blobArrived(name, hash),
    });
  }

  get #writable(): Rooms {
    if (!this.#rooms) throw new Error('Editing needs rooms.');
    return this.#rooms;
  }

  get limits(): Limits {
    return this.#writable.context.limits;
  }

  /** The document's room, as up to date as the store. It stays loaded if it is joined at once. */
  open(name: string): Promise<Room> {
    return this.#writable.open(name);
  }

  async delete(name: string, options: EditOptions): Promise<void> {
    const found = await this.#store.documents.info(name);
    const atSeq = checkConditions(options, found) ? found?.seq : undefined;
    if (!(await this.#writable.delete(name, atSeq, options.confirm)))
      throw atSeq === undefined ? noDocument(name) : staleTag();
    this.#onDelete?.(name, options.author);
    // The document is gone either way, and what is not freed now is at the next tidying.
    await this.#store.tidy().catch(() => {});
  }

  async info(name: string): Promise<DocumentInfo> {
    const info = await this.#store.documents.info(name);
    if (!info) throw noDocument(name);
    return info;
  }

  async load(name: string): Promise<StoredDocument> {
    const document = await this.#store.documents.load(name);
    if (!document) throw noDocument(name);
    return document;
  }

  async version(name: string, id: string): Promise<Version> {
    const version = await this.#store.versions.get(name, id);
    if (version) return version;
    await this.info(name);
    throw new ApiError('version-not-found', `The document has no version ${JSON.stringify(id)}.`);
  }

  async title(name: string): Promise<TitlePart[]> {
    const known = this.#titles.get(name);
    if (known && known.revision === revisionOf(await this.info(name))) return known.title;
    const document = await this.load(name);
    const title = await this.#converter.title(document);
    this.#titles.set(name, { revision: revisionOf(document), title });
    return title;
  }

  /** The tag that an export would have now, without making one. */
  async etag(name: string): Promise<string> {
    return this.#tag(name, revisionOf(await this.info(name)));
  }

  async export(name: string, { format, version, images = true, mayBeBase }: ExportOptions): Promise<ExportedDocument> {
    const target = { format: requireFormat(format).name, title: name };
    const [state, revision] = await this.#stateOf(name, version);
    // Before the images are read: a tag that is too old costs a download, and one too new hides an image.
    const etag = await this.#tag(name, revision);
    const links = images && target.format === 'bundle' ? await this.#store.blobs.list(name) : [];
    const imageBytes = links.reduce((sum, { byteLength }) => sum + byteLength, 0);
    if (links.length > WHOLE_BUNDLE.images || imageBytes > WHOLE_BUNDLE.bytes) {
      return {
        ...(await this.#streamBundle(
          name,
          state,
          links.map(({ hash }) => hash),
        )),
        etag,
      };
    }
    const needsImages = images && target.format !== 'text';
    const blobs = needsImages ? this.#blobsOf(name) : async () => [];
    const { bytes, warnings, isEditable } = await this.#converter.export(state, target, blobs);
    if (mayBeBase && isEditable && 'seq' in state && !carriesState(target.format)) this.#bases.keep(state);
    return { content: bytes, warnings: warnings.filter(({ code }) => images || code !== 'missing-image'), etag };
  }

  async import(name: string, upload: Upload, options: ImportOptions): Promise<Edited> {
    const { mode, format, fileName, charset } = options;
    if (options.base !== undefined && mode === 'append')
      throw new ApiError('bad-request', 'Only a replacement can name a base.');
    const base =
      options.base === undefined
        ? undefined
        : await this.#bases.find(name, options.base, await this.#store.documents.load(name));
    const mayBeBundle = format === undefined || requireFormat(format).name === 'bundle';
    const large = mayBeBundle ? await openLargeBundle(upload, this.limits) : undefined;
    if (!large) {
      if (!(upload instanceof Uint8Array)) throw overFileLimit();
      return this.edit(name, { mode, base, file: { bytes: upload, format, fileName, charset } }, options);
    }
    let stored: Promise<FormatWarning[]> | undefined;
    const storeImages = (): Promise<unknown> => (stored ??= this.blobs.addMany(name, large.images, options.confirm));
    const file = { bytes: large.core, imagesApart: [...large.images.keys()] };
    const edited = await this.edit(name, { mode, base, file }, { ...options, storeImages });
    return { ...edited, warnings: [...edited.warnings, ...(await stored!)] };
  }

  async patch(name: string, edits: unknown, options: EditOptions): Promise<Edited> {
    return this.edit(name, { mode: 'patch', edits: checkEdits(edits) }, options);
  }

  /**
   * Resolves after the commit. Typing that arrives meanwhile merges with the edit. Another edit of this kind does not,
   * since two that each insert the same text would double it: the store refuses the later one, and it is planned again.
   */
  async edit(name: string, edit: Edit, options: EditOptions): Promise<Edited> {
    checkName(name);
    return this.#edits.run(name, async () => {
      for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
        const edited = await this.#attempt(name, edit, options);
        if (edited) return edited;
      }
      throw new ApiError('busy', 'Other requests keep changing the document first. Try again shortly.');
    });
  }

  async #attempt(name: string, edit: Edit, options: EditOptions): Promise<Edited | undefined> {
    const base = await this.#store.documents.load(name);
    const origin = 'file' in edit ? edit.base : undefined;
    if (!base && (origin || !('file' in edit))) throw noDocument(name);
    const exact = checkConditions(options, base);
    const missing = (hashes: string[]): Promise<string[]> => this.#store.blobs.missing(name, hashes);
    const { update, byteLength, blobs, warnings, format } = await this.#converter.planEdit(base, edit, {
      missing,
      blobs: this.#blobsOf(name),
    });
    // Images first, so that nobody sees a glyph whose bytes a crash could still lose.
    await this.blobs.add(name, blobs, options.confirm);
    await options.storeImages?.();
    if (base && update) await options.beforeChange?.(base);
    if (!update) await options.confirm?.();
    const submission = { author: options.author, confirm: options.confirm, base, exact, byteLength };
    const result = update ? await this.#writable.submit(name, update, submission) : base!;
    if (result === 'conflict') return undefined;
    // If others' edits came between, the caller has not seen all of the result, and gets a tag that names no state.
    const isUnseen = base && (result.seq > base.seq + 1 || (origin && origin.revision !== revisionOf(base)));
    return {
      created: !base,
      changed: update !== undefined,
      etag: await this.#tag(name, revisionOf(result) + (isUnseen ? '-merged' : '')),
      format,
      warnings,
    };
  }

  async #streamBundle(name: string, state: StoredState, held: string[]): Promise<Omit<ExportedDocument, 'etag'>> {
    const wanted = new Set<string>();
    const target = { format: 'bundle', imagesApart: held };
    const { bytes, warnings } = await this.#converter.export(state, target, async (hashes) => {
      for (const hash of hashes) wanted.add(hash);
      return [];
    });
    const fetchImage = async (hash: string): Promise<Uint8Array> => (await this.blobs.get(name, hash)).bytes;
    return {
      content: await streamBundle(
        bytes,
        held.filter((hash) => wanted.has(hash)),
        fetchImage,
      ),
      warnings,
    };
  }

  #blobsOf(name: string): (hashes: string[]) => Promise<(StoredBlob | undefined)[]> {
    return (hashes) => Promise.all(hashes.map((hash) => this.#store.blobs.get(name, hash)));
  }

  async #stateOf(name: string, version: string | undefined): Promise<[StoredState | StoredDocument, revision: string]> {
    if (version === undefined) {
      const document = await this.load(name);
      return [document, revisionOf(document)];
    }
    const { state, id } = await this.version(name, version);
    return [{ snapshot: state, updates: [] }, id];
  }

  async #tag(name: string, revision: string): Promise<string> {
    return entityTag(revision, (await this.#store.blobs.list(name)).length);
  }
}
