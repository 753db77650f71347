import {
  allowSettling,
  createDoc,
  glyphRecords,
  glyphsInUse,
  readText,
  replaceText,
} from '@glyphsync/protocol/document';
import type { AttributedText } from '@glyphsync/protocol/text';
import { type Hello, isDocumentName, type SocketAccess } from '@glyphsync/protocol/wire';
import type { Awareness } from 'y-protocols/awareness';
import * as Y from 'yjs';
import { Connection } from './connection.ts';
import { Endpoint, httpBase, type TokenSource } from './endpoint.ts';
import type { GlyphStore } from './glyph-store.ts';
import { Glyphs } from './glyphs.ts';
import { ImageSource } from './image-source.ts';
import type { Incoming, Link } from './link.ts';
import { withImages } from './local-copy.ts';
import { LocalDocument } from './local-document.ts';
import { LocalImages } from './local-images.ts';
import { LocalStore, rememberedRole, type StoredImage } from './local-store.ts';
import { Outbox } from './outbox.ts';
import { followPage } from './page-events.ts';
import { Presence } from './presence.ts';
import { Replication } from './replication.ts';
import { StatusFeed } from './status-feed.ts';
import { isGone, type Problem, problems, type SaveState, SessionError, type SessionStatus } from './status.ts';

/** How long a slow IndexedDB may delay the first connection. */
const STORAGE_WAIT = 2000;

export interface SessionOptions {
  /** The server's address: `http:`, `https:`, `ws:` or `wss:`. */
  readonly url: string | URL;
  readonly name: string;
  readonly token?: TokenSource;
  /** Where to keep the document on this device. By default IndexedDB, where there is one. */
  readonly local?: LocalStore | false;
  /** Says that the name is new, so the document counts as loaded, and empty, before the server is heard. */
  readonly create?: boolean;
}

export interface LocalVersion {
  /** Milliseconds since 1970. */
  readonly time: number;
  readonly text: AttributedText;
}

/** One open document: its Y.Doc, kept in step with the server and with this device's storage. It needs no editor. */
export class Session {
  readonly name: string;
  readonly doc: Y.Doc = createDoc();
  readonly awareness: Awareness;
  readonly glyphs: GlyphStore;

  readonly #options: SessionOptions;
  readonly #lifetime = new AbortController();
  readonly #feed = new StatusFeed(() => this.#computeStatus());
  readonly #endpoint: Endpoint;
  readonly #connection: Connection;
  readonly #replication: Replication;
  readonly #presence: Presence;
  readonly #source: ImageSource;
  readonly #glyphs: Glyphs;
  readonly #outbox: Outbox;
  readonly #store: LocalStore | undefined;
  readonly #local: LocalDocument | undefined;
  readonly #localImages: LocalImages | undefined;
  /** The outbox in storage, when last seen. */
  #storedOutbox: readonly string[] = [];
  readonly #addedHere = new Set<string>();
  #link: Link | undefined;
  #generation: number | undefined;
  #access: SocketAccess | undefined;
  #hasBeenSaved = false;
  /** Whether the stored copy already held unsaved work when it was opened. */
  #hasLeftovers = false;
  /** What storage should remember once the only problem is that the session was destroyed. */
  #finalError: Problem | undefined;
  #storageTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(options: SessionOptions) {
    const { url, name, token, local, create } = options;
    if (typeof name !== 'string' || !isDocumentName(name) || /^\.\.?$/.test(name)) {
      const rule = 'it needs 1 to 256 characters, none of them a control character, and no URL can hold "." or ".."';
      throw new TypeError(`${JSON.stringify(name)} cannot be a document's name: ${rule}.`);
    }
    this.name = name;
    this.#options = options;
    this.#endpoint = new Endpoint(url, name, token);
    this.#store = local === undefined && 'indexedDB' in globalThis ? new LocalStore(url) : local || undefined;
    this.#localImages = this.#store && new LocalImages(this.#store, name);
    this.#source = new ImageSource(this.#endpoint, this.#localImages);
    this.#presence = new Presence(this.doc);
    this.awareness = this.#presence.awareness;
    this.glyphs = this.#glyphs = new Glyphs(this.doc, this.#source, (hash, image) => this.#queueUpload(hash, image));
    this.#outbox = this.#createOutbox();
    this.#replication = this.#createReplication();
    this.#connection = this.#createConnection();
    this.#local = this.#store && this.#createLocalDocument(this.#store);
    if (create) {
      this.#replication.markEdited();
      this.#local?.markEdited();
    }
    const isAtRisk = (): boolean => this.status.pending && !this.status.safeOnDevice;
    followPage(this.#connection, `glyphsync ${httpBase(url)} ${name}`, isAtRisk, this.#lifetime.signal);
    this.subscribe(({ state, pending, editable }) => {
      // Repairs are edits: a reader could never send them, and a half-loaded document would only seem to need them.
      allowSettling(this.doc, editable);
      if (state === 'offline' && pending) this.#store?.protect();
    });
    void this.#start();
  }

  get status(): SessionStatus {
    return this.#feed.current;
  }

  /** Resolves once the content is here. Rejects with a `SessionError` if the session stops first. */
  get loaded(): Promise<void> {
    return this.#feed.until((status) => status.loaded);
  }

  /** Resolves when the state is next `saved`, however long it is offline first. Rejects as `loaded` does. */
  get saved(): Promise<void> {
    return this.#feed.until((status) => status.state === 'saved');
  }

  /** Calls `listener` at once and on every change, until the result is called. */
  subscribe(listener: (status: SessionStatus) => void): () => void {
    return this.#feed.subscribe(listener);
  }

  /** Renews the token, or changes the role, with no reload. A session that was refused tries again. */
  setToken(token: string): void {
    this.#endpoint.setToken(token);
    if (this.#connection.isOpen) void this.#connection.presentToken();
    else this.#restart();
  }

  /** Tries now, even after an error. */
  reconnect(): void {
    if (this.#connection.stopped) this.#endpoint.expire();
    this.#restart();
  }

  /** Fetches a path under `/api/docs/DOC`, such as `/versions`, with the session's token. */
  request(path: string, init?: RequestInit): Promise<Response> {
    return this.#endpoint.request(path, init);
  }

  /** The content as it is here, with its images. It needs no server. */
  localCopy(): Promise<AttributedText> {
    return withImages(readText(this.doc), this.#source, this.#connection.isOpen);
  }

  /** What this device held just before it merged offline work with other people's, newest first. */
  async localVersions(): Promise<LocalVersion[]> {
    const stored = (await this.#local?.versions().catch(() => [])) ?? [];
    return stored.map(({ time, state }) => {
      const doc = createDoc();
      Y.applyUpdate(doc, state);
      return { time, text: readText(doc) };
    });
  }

  /**
   * Makes a new document of this copy, and resolves once that is safe on this device or on the server. If this one was
   * deleted or replaced, its copy is then discarded. `token` is for the new name, and by default this session's.
   */
  async keepAs(name: string, token = this.#options.token): Promise<void> {
    const taken = new SessionError('refused', `There is already a document named "${name}".`);
    if (name === this.name) throw taken;
    const text = await this.localCopy();
    const copy = new Session({ ...this.#options, name, token, create: false });
    try {
      await copy.#feed.until(({ state }) => state === 'saved' || state === 'offline');
      if (copy.doc.store.clients.size > 0) throw taken;
      for (const glyph of text.glyphs.values())
        if (glyph.imageContent) await copy.glyphs.add(glyph.imageContent, glyph);
      replaceText(copy.doc, text);
      // Where storage fails, the wait below is for the server instead.
      await copy.#store?.create(name).catch(() => {});
      await copy.#feed.until(({ state, safeOnDevice }) => state === 'saved' || (state === 'offline' && safeOnDevice));
    } finally {
      copy.destroy();
    }
    if (isGone(this.status.problem)) await this.discard();
  }

  /** Destroys the session and removes this device's copy, pending work included. */
  async discard(): Promise<void> {
    this.destroy();
    await this.#local?.close();
    await this.#store?.remove(this.name);
    this.#releaseStore();
  }

  /** Closes the socket and stops every timer. It does not wait for the server: await `saved` first for that. */
  destroy(): void {
    if (this.#lifetime.signal.aborted) return;
    this.#finalError = this.#error();
    void this.#local?.close().then(() => this.#releaseStore());
    this.#lifetime.abort();
    clearTimeout(this.#storageTimer);
    this.#connection.stop(problems.destroyed);
    this.#endpoint.close();
    this.#glyphs.destroy();
    this.#localImages?.close();
    this.doc.destroy();
  }

  #releaseStore(): void {
    if (!this.#options.local) this.#store?.close();
  }

  /** The stored copy comes first, so that the server sends only what is new, and a deleted document is noticed. */
  async #start(): Promise<void> {
    if (this.#local) {
      const tooSlow = new Promise((resolve) => (this.#storageTimer = setTimeout(resolve, STORAGE_WAIT)));
      await Promise.race([this.#local.opened, tooSlow]);
      clearTimeout(this.#storageTimer);
      this.#hasLeftovers = this.#local.inherited;
    }
    if (!this.#connection.isOpen) this.#restart();
  }

  #restart(): void {
    if (!this.#lifetime.signal.aborted) this.#connection.start();
  }

  #createConnection(): Connection {
    return new Connection(this.#endpoint, {
      greeted: (hello) => this.#checkGeneration(hello),
      connected: (link, hello) => {
        this.#link = link;
        this.#replication.connect(link, hello);
        this.#presence.connect(link, hello);
        this.#glyphs.connect();
        this.#setAccess(hello);
      },
      received: (message) => this.#receive(message),
      disconnected: () => {
        this.#link = undefined;
        for (const part of [this.#replication, this.#presence, this.#glyphs, this.#outbox]) part.disconnect();
        this.#endpoint.abortTransfers();
      },
      changed: () => {
        if (this.#connection.stopped) void this.#local?.flush();
        this.#feed.changed();
      },
    });
  }

  #createReplication(): Replication {
    return new Replication(this.doc, {
      isEdit: (origin) => this.#local === undefined || origin !== this.#local,
      wantsVersion: () => this.#local !== undefined && this.status.pending,
      merged: (stateBefore) => this.#local?.keepVersion(stateBefore),
      advanced: () => {
        if (this.#replication.isCaughtUp) this.#connection.confirm();
        this.#recordProgress();
      },
      edited: () => this.#feed.changed(),
      failed: (error) => this.#connection.stop(error),
    });
  }

  #createOutbox(): Outbox {
    return new Outbox(this.#endpoint, {
      bytesOf: (hash) => this.#source.held(hash),
      heldHashes: async () => [...(await this.#source.heldHashes())].filter((hash) => glyphRecords(this.doc).has(hash)),
      finished: (hash) => this.#local?.removeFromOutbox(hash),
      changed: () => this.#recordProgress(),
    });
  }

  #createLocalDocument(store: LocalStore): LocalDocument {
    return new LocalDocument(store, this.name, this.doc, {
      facts: () => ({
        generation: this.#generation,
        role: this.#access?.role,
        roleOf: this.#endpoint.fingerprint,
        loaded: this.#replication.hasLoaded || this.#options.create === true,
        problem: this.#lifetime.signal.aborted ? this.#finalError : this.#error(),
      }),
      isSettled: () => this.#replication.isSettled && this.#outbox.isEmpty && !this.#outbox.isChecking,
      isFromServer: (origin) => origin === this.#replication,
      changed: () => {
        this.#adoptStoredOutbox();
        this.#feed.changed();
      },
    });
  }

  #checkGeneration({ generation, exists }: Hello): Problem | undefined {
    this.#generation ??= this.#local?.record?.generation ?? generation;
    if (this.#generation === generation) return undefined;
    return exists ? problems.replaced : problems.deleted;
  }

  #receive(message: Incoming): void {
    if (message.type === 'access') this.#setAccess(message);
    if (message.type === 'blob') this.#glyphs.arrived(message.hash);
    for (const part of [this.#replication, this.#presence, this.#outbox]) part.receive(message);
  }

  #setAccess(access: SocketAccess): void {
    this.#access = access;
    if (this.#link && access.role !== 'read') this.#outbox.connect(this.#link);
    else this.#outbox.disconnect();
    this.#recordProgress();
  }

  #recordProgress(): void {
    void this.#local?.flush();
    this.#feed.changed();
  }

  #queueUpload(hash: string, image: StoredImage): void {
    if (this.#lifetime.signal.aborted) throw new SessionError('destroyed', problems.destroyed.message);
    if (this.status.role === 'read') throw new SessionError('read-only', 'Your access to this document is read-only.');
    this.#source.originals.set(hash, image.bytes);
    this.#addedHere.add(hash);
    this.#local?.addToOutbox(hash, image);
    this.#outbox.add(hash);
    this.#feed.changed();
  }

  /** Images that an earlier visit or another tab left to upload. */
  #adoptStoredOutbox(): void {
    const stored = this.#local?.record?.outbox ?? [];
    const isReader = this.#access?.role === 'read';
    for (const hash of stored) {
      if (this.#storedOutbox.includes(hash) || this.#addedHere.has(hash)) continue;
      if (!isReader) this.#outbox.add(hash);
      this.#glyphs.arrived(hash);
    }
    if (isReader) for (const hash of this.#storedOutbox) if (!stored.includes(hash)) this.#outbox.forget(hash);
    this.#storedOutbox = stored;
  }

  /** A refused image stops mattering when it is taken out of the text. */
  #refusedGlyph(): Problem | undefined {
    if (this.#outbox.refused.size === 0) return undefined;
    const inUse = glyphsInUse(this.doc);
    for (const [hash, reason] of this.#outbox.refused) {
      if (!inUse.has(hash)) continue;
      const description = this.glyphs.peek(hash)?.contentDescription ?? '';
      return { code: 'glyph-refused', message: `The image “${description}” was not saved. ${reason}` };
    }
    return undefined;
  }

  #error(): Problem | undefined {
    if (this.#connection.stopped) return this.#connection.problem;
    const hasOwnWork =
      this.#replication.hasUnsavedEdits || !this.#outbox.isEmpty || (this.#hasLeftovers && this.#local?.inherited);
    return this.#access?.role === 'read' && hasOwnWork ? problems.readOnly : this.#refusedGlyph();
  }

  #computeStatus(): SessionStatus {
    const local = this.#local;
    const replication = this.#replication;
    const error = this.#error();
    const problem = error ?? this.#connection.problem;
    const loaded = replication.hasLoaded || this.#options.create === true || local?.record?.loaded === true;
    const role = this.#access?.role ?? rememberedRole(local?.record, this.#endpoint.fingerprint);
    const pending =
      replication.hasUnsavedEdits ||
      (local?.inherited === true && !replication.isSettled) ||
      !this.#outbox.isEmpty ||
      error?.code === 'glyph-refused';

    let state: SaveState;
    if (problem) state = error ? 'error' : 'offline';
    else if (!pending && replication.isCaughtUp && !this.#outbox.isChecking) state = 'saved';
    else state = loaded && (pending || this.#hasBeenSaved) ? 'saving' : 'loading';
    this.#hasBeenSaved ||= state === 'saved';

    return {
      state,
      loaded,
      editable: loaded && role !== 'read' && !isGone(problem) && problem?.code !== 'destroyed',
      role,
      user: this.#access?.user,
      pending,
      safeOnDevice: local?.isSafe ?? false,
      problem,
      storageProblem: local?.problem,
    };
  }
}
