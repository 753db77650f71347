// What the server needs of a database. Times are milliseconds since 1970. A write resolves once it is durable.

/** Where a name stands. A name that was never written stands at zero. */
export interface Head {
  /** How often the name has been deleted. */
  readonly generation: number;
  /** The number of the last log row. It counts up without gaps, in commit order, and on through deletions. */
  readonly seq: number;
  readonly exists: boolean;
}

export interface DocumentInfo {
  readonly name: string;
  readonly generation: number;
  readonly seq: number;
  /** Counts only conditional appends, so that API edits exclude each other without typing getting in their way. */
  readonly edits: number;
  readonly createdAt: number;
  readonly updatedAt: number;
  /** The size of the Yjs updates that make up the document. */
  readonly byteLength: number;
  /** The same as stored, with the snapshot compressed. */
  readonly storedBytes: number;
}

/** A document's bytes, which `stored-state.ts` reads and writes. */
export interface StoredState {
  readonly snapshot?: Uint8Array;
  /** Yjs updates, oldest first. */
  readonly updates: readonly Uint8Array[];
}

export interface StoredDocument extends DocumentInfo, StoredState {}

export interface Append {
  readonly name: string;
  /** The append is refused unless the name is in this generation. */
  readonly generation: number;
  readonly update: Uint8Array;
  /** Further conditions. An append that has them counts in `edits`. */
  readonly expect?: { readonly edits: number; readonly seq?: number };
  /** Set on an append that is committed by itself, beside other commits. It waits for a document that is locked. */
  readonly alone?: boolean;
}

/** The row's number, nothing if its conditions do not hold, or `locked` if another transaction holds the document. */
export type Appended = number | undefined | 'locked';

/** What `log/outline.ts` makes of a document's rows up to `seq`. It can always be made again. */
export interface StoredOutline {
  readonly seq: number;
  readonly bytes: Uint8Array;
}

export interface Snapshot {
  readonly bytes: Uint8Array;
  /** Its size before compression. */
  readonly byteLength: number;
}

export interface StoredBlob {
  readonly hash: string;
  readonly contentType: string;
  readonly bytes: Uint8Array;
}

export interface BlobLink {
  readonly hash: string;
  readonly byteLength: number;
  /** When it was last put into this document. */
  readonly putAt: number;
}

export interface VersionInfo {
  readonly id: string;
  readonly kind: string;
  readonly name?: string;
  readonly createdAt: number;
  readonly seq: number;
  readonly authors: readonly string[];
}

export interface Version extends VersionInfo {
  readonly state: Uint8Array;
}

export interface Revocation {
  readonly key: string;
  readonly revokedAt: number;
  readonly expiresAt?: number;
}

export interface Task {
  readonly document: string;
  readonly dueAt: number;
  readonly data: string;
}

/** Up to `limit` rows whose key follows `after`, in the order of the keys' UTF-8 bytes. */
export interface Page {
  readonly after?: string;
  readonly limit: number;
}

export interface DocumentStore {
  /** Leaves out names that were never written. */
  heads(names: readonly string[]): Promise<Map<string, Head>>;
  /** The names that were written or deleted in this time. It reads every row. */
  changed(from: number, to: number): Promise<Map<string, Head>>;
  info(name: string): Promise<DocumentInfo | undefined>;
  list(page: Page): Promise<DocumentInfo[]>;
  /** One consistent read of all that follows log row `after`. The snapshot is left out unless it reaches past that. */
  load(name: string, after?: number): Promise<StoredDocument | undefined>;
  /** The same, but always without the snapshot. */
  loadLog(name: string): Promise<StoredDocument | undefined>;
  outline(name: string): Promise<StoredOutline | undefined>;
  /** Does nothing if the document has left that generation. A compaction removes the outline. */
  saveOutline(name: string, generation: number, outline: StoredOutline): Promise<void>;
  /** Commits all in one transaction, creating documents as needed. A name may appear once. */
  append(appends: readonly Append[]): Promise<Appended[]>;
  /** Replaces the rows up to `seq`. False if the document has since been deleted or compacted as far. */
  compact(name: string, seq: number, snapshot: Snapshot): Promise<boolean>;
  /**
   * Removes the content, the versions and the blob links, and starts the name's next generation. False if there is no
   * such document, or its last log row is not `atSeq`. Images and versions are out of reach at once, and `tidy` frees them.
   * `writers` are the Yjs clients that wrote the document.
   */
  delete(name: string, atSeq?: number, writers?: readonly number[]): Promise<boolean>;
  /** The writers of the name's last few deleted documents, and when a copy of one was last seen. */
  deletedWriters(name: string): Promise<{ writers: number[][]; seenAt: number } | undefined>;
  sawDeletedCopy(name: string): Promise<void>;
}

/** Bytes are stored once per hash, and reached only through a link from a name, which may precede its document. */
export interface BlobStore {
  /** Many are stored a few at a time, so that no other write waits long. */
  put(document: string, blobs: StoredBlob | readonly StoredBlob[]): Promise<void>;
  get(document: string, hash: string): Promise<StoredBlob | undefined>;
  /** Those of `hashes` that the document has no bytes for. */
  missing(document: string, hashes: readonly string[]): Promise<string[]>;
  list(document: string): Promise<BlobLink[]>;
  /** What was put into any of these documents at `since` or later. */
  recent(documents: readonly string[], since: number): Promise<{ document: string; hash: string }[]>;
  /** The names that link to any blob. */
  owners(page: Page): Promise<string[]>;
  /**
   * Removes a link unless it was put after `putBefore` or the document has left `seq` (0 if there is no document).
   * The bytes go with their last link.
   */
  unlink(document: string, hash: string, unchanged: { putBefore: number; seq: number }): Promise<boolean>;
}

export interface VersionStore {
  /** False if the id is taken, or that generation of the document is gone. */
  add(document: string, generation: number, version: Version): Promise<boolean>;
  /** Newest first. */
  list(document: string): Promise<VersionInfo[]>;
  get(document: string, id: string): Promise<Version | undefined>;
  delete(document: string, ids: readonly string[]): Promise<void>;
  /** Keeps for a day the state from which an export was made. It is no part of the history, and only the latest stay. */
  addBase(document: string, generation: number, seq: number, state: Uint8Array): Promise<void>;
  base(document: string, seq: number): Promise<Uint8Array | undefined>;
}

export interface RevocationStore {
  /** Replaces any with the same key, and forgets those that have expired. */
  add(revocation: Revocation): Promise<void>;
  /** Those made at `since` or later. */
  list(since: number): Promise<Revocation[]>;
}

/** Work to do later, on any node: at most one task per kind and name. A task outlives its document. */
export interface TaskStore {
  get(kind: string, document: string): Promise<Task | undefined>;
  /** Longest due first. */
  due(kind: string, now: number, limit: number): Promise<Task[]>;
  /** Compare-and-swap on `data`; `undefined` stands for no task, on either side. */
  swap(
    kind: string,
    document: string,
    expectedData: string | undefined,
    next: Omit<Task, 'document'> | undefined,
  ): Promise<boolean>;
}

export interface Store {
  /**
   * Names the running database, whatever address it was reached by. A copy made from a dump or from the disk has
   * another, and a restart may change it. `poll` keeps it current.
   */
  readonly id: string;
  readonly documents: DocumentStore;
  readonly blobs: BlobStore;
  readonly versions: VersionStore;
  readonly revocations: RevocationStore;
  readonly tasks: TaskStore;
  /** Rejects if the database cannot be reached. Resolves to whether another process may have written since last time. */
  poll(): Promise<boolean>;
  /** Frees what deletions have left behind, a little at a time. Any process may finish what another began. */
  tidy(): Promise<void>;
  close(): Promise<void>;
}
