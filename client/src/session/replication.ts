// Exchanges a Y.Doc's updates with the server, and knows how much of it the server has committed.
//
// Each change that did not come from the server raises a revision number. A checkpoint carries the number that has
// been sent, and the server returns it after the commit. A state vector could not do this job: deleting does not move it.
import { carryDeletions } from '@glyphsync/protocol/document';
import { encodeSync, type Hello, type Role, type SyncKind } from '@glyphsync/protocol/wire';
import { putParked, takeParked } from '@glyphsync/protocol/yjs-internals';
import * as Y from 'yjs';
import type { Incoming, Link } from './link.ts';
import { cutUpdate, type DeleteSet } from './pieces.ts';
import { SessionError } from './status.ts';

/** The message type, the sync step and the length. */
const FRAME_OVERHEAD = 8;

export interface ReplicationListener {
  /** Whether a change with this origin is an edit made in this session, and not one read from the device. */
  isEdit(origin: unknown): boolean;
  /** Whether the state should be handed to `merged` if the server's first news changes it. */
  wantsVersion(): boolean;
  merged(stateBefore: Uint8Array): void;
  /** The server's content has arrived, or it has acknowledged more. */
  advanced(): void;
  edited(): void;
  failed(error: SessionError): void;
}

/** What lasts for one link. */
interface Exchange {
  readonly link: Link;
  readonly maxBytes: number;
  /** Whether the Y.Doc was empty when it asked. */
  readonly wasEmpty: boolean;
  canWrite: boolean;
  /** The server's state vector, while it waits for an answer. */
  question?: Uint8Array;
  hasContent: boolean;
  hasMerged: boolean;
  /** The revision that was sent to catch the server up. From then on, updates go out as they happen. */
  caughtUpAt?: number;
  awaitsAck: boolean;
}

/** Leaves out updates that Yjs has parked for lack of their predecessors: the server would wait for those for ever. */
function integratedSince(doc: Y.Doc, stateVector: Uint8Array): Uint8Array {
  const parked = takeParked(doc);
  try {
    return Y.encodeStateAsUpdate(doc, stateVector);
  } finally {
    putParked(doc, parked);
  }
}

export class Replication {
  /** Whether the server's content has ever arrived. */
  hasLoaded = false;
  readonly #doc: Y.Doc;
  readonly #listener: ReplicationListener;
  #exchange: Exchange | undefined;
  #revision = 1;
  #lastEdit = 0;
  #acknowledged = 0;
  #serverChanges = 0;

  constructor(doc: Y.Doc, listener: ReplicationListener) {
    this.#doc = doc;
    this.#listener = listener;
    doc.on('update', (update, origin) => this.#onUpdate(update, origin));
  }

  get hasUnsavedEdits(): boolean {
    return this.#acknowledged < this.#lastEdit;
  }

  /** Whether the server has committed everything in the Y.Doc, wherever it came from. */
  get isSettled(): boolean {
    return this.#acknowledged === this.#revision;
  }

  /** Whether each side has what the other had when this link opened. */
  get isCaughtUp(): boolean {
    const exchange = this.#exchange;
    if (!exchange?.hasContent) return false;
    return !exchange.canWrite || this.#acknowledged >= (exchange.caughtUpAt ?? Infinity);
  }

  /** Counts something as an edit although the Y.Doc has not changed, such as making an empty document. */
  markEdited(): void {
    this.#lastEdit = ++this.#revision;
    this.#checkpoint();
  }

  connect(link: Link, { limits, role }: Hello): void {
    this.#exchange = {
      link,
      maxBytes: limits.messageBytes - FRAME_OVERHEAD,
      wasEmpty: this.#doc.store.clients.size === 0,
      canWrite: role !== 'read',
      hasContent: false,
      hasMerged: false,
      awaitsAck: false,
    };
    link.ask(encodeSync('step1', Y.encodeStateVector(this.#doc)));
  }

  disconnect(): void {
    this.#exchange = undefined;
  }

  receive(message: Incoming): void {
    const exchange = this.#exchange;
    if (!exchange) return;
    switch (message.type) {
      case 'step1':
        exchange.question = message.body;
        // Otherwise the answer waits for step 2, which tells what the server knows to be deleted.
        if (exchange.wasEmpty || exchange.hasContent) this.#answer(exchange);
        break;
      case 'step2':
        try {
          this.#apply(exchange, message.body);
          if (exchange.question) carryDeletions(this.#doc, message.body, exchange.question);
        } finally {
          // An observer that throws must not leave the handshake unfinished.
          this.hasLoaded = exchange.hasContent = true;
          if (exchange.question) this.#answer(exchange, Y.decodeUpdate(message.body).ds);
          this.#listener.advanced();
        }
        break;
      case 'update':
        this.#apply(exchange, message.body);
        break;
      case 'ack':
        // Zero is the link's heartbeat.
        if (message.id === 0) break;
        this.#acknowledged = message.id;
        exchange.awaitsAck = false;
        this.#checkpoint();
        this.#listener.advanced();
        break;
      case 'access':
        this.#setRole(exchange, message.role);
        break;
      default:
    }
  }

  /** A reader who becomes a writer is asked for its state again. */
  #setRole(exchange: Exchange, role: Role): void {
    exchange.canWrite = role !== 'read';
    if (!exchange.canWrite) exchange.caughtUpAt = undefined;
  }

  #apply(exchange: Exchange, update: Uint8Array): void {
    const isFirstMerge = !exchange.hasContent && !exchange.hasMerged && !exchange.wasEmpty;
    const before = isFirstMerge && this.#listener.wantsVersion() ? Y.encodeStateAsUpdate(this.#doc) : undefined;
    const changes = this.#serverChanges;
    Y.applyUpdate(this.#doc, update, this);
    if (this.#serverChanges === changes) return;
    exchange.hasMerged = true;
    if (before) this.#listener.merged(before);
  }

  #answer(exchange: Exchange, knownDeletes?: DeleteSet): void {
    const missing = integratedSince(this.#doc, exchange.question!);
    exchange.question = undefined;
    exchange.caughtUpAt = ++this.#revision;
    exchange.awaitsAck = false;
    this.#send(exchange, 'step2', missing, knownDeletes);
    this.#checkpoint();
  }

  #onUpdate(update: Uint8Array, origin: unknown): void {
    if (origin === this) {
      this.#serverChanges++;
      return;
    }
    this.#revision++;
    if (this.#listener.isEdit(origin)) this.#lastEdit = this.#revision;
    if (this.#exchange?.caughtUpAt !== undefined) this.#send(this.#exchange, 'update', update);
    this.#checkpoint();
    this.#listener.edited();
  }

  #send({ link, maxBytes }: Exchange, kind: SyncKind, update: Uint8Array, knownDeletes?: DeleteSet): void {
    try {
      const pieces = cutUpdate(update, maxBytes, knownDeletes);
      pieces.forEach((piece, index) => link.send(encodeSync(index === pieces.length - 1 ? kind : 'update', piece)));
    } catch (error) {
      if (!(error instanceof SessionError)) throw error;
      this.#listener.failed(error);
    }
  }

  #checkpoint(): void {
    const exchange = this.#exchange;
    if (exchange?.caughtUpAt === undefined || exchange.awaitsAck || this.isSettled) return;
    exchange.awaitsAck = true;
    exchange.link.ask({ type: 'checkpoint', id: this.#revision });
  }
}
