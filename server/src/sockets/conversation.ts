import {
  type ClientMessage,
  decodeMessage,
  decodePresence,
  type Message,
  parseClientMessage,
  Refusal,
  type SocketAccess,
} from '@glyphsync/protocol/wire';
import * as Y from 'yjs';
import { type Access, type Credential, outlivedDocument } from '../access/index.ts';
import { Allowance } from './allowance.ts';
import type { Connection } from './connection.ts';
import type { RoomContext } from '../rooms/context.ts';
import { deleted } from '../log/log-follower.ts';
import type { CopyCheck } from '../rooms/deleted-copies.ts';
import { type Room, storeUnavailable } from '../rooms/room.ts';
import { examine } from '../log/inbox.ts';
import { hasNothing, isEmptyUpdate } from '../log/updates.ts';

/** A message that makes the server read the store or check a token counts as this share of a second's allowance. */
const COSTLY_SHARE = 1 / 50;
/** A step 1 makes it encode the document, and counts by its size, up to half of what a client may save up. */
const SYNC_BYTES_PER_SECOND = 5_000_000;
const MAX_SYNC_SHARE = 5;
const PRESENCE_ENTRIES_PER_MESSAGE = 100;

const READ_ONLY = { type: 'refusal', code: 'read-only', message: 'This connection may only read.' } as const;

export const refusalOf = (cause: unknown): Refusal =>
  cause instanceof Refusal
    ? cause
    : new Refusal('bad-message', `The message cannot be read: ${(cause as Error).message}.`, { cause });

export interface Admission {
  readonly access: Access;
  readonly credential: Credential;
  readonly holdsDeletedCopy: CopyCheck | undefined;
  /** Checks another token for the same socket, and throws a `Refusal`. Only clients that can send one need it. */
  readonly readmit: ((token: string) => Promise<Credential>) | undefined;
}

/** What one client says to its room, and whether it may. */
export class Conversation {
  readonly #connection: Connection;
  readonly #room: Room;
  readonly #context: RoomContext;
  readonly #admission: Admission;
  readonly #allowance: Allowance;
  #stopWatching: (() => void) | undefined;
  /** Updates were dropped for want of the right to write, and no step 2 has brought them again. */
  #droppedUpdates = false;
  /** Requests that are answered in order. */
  #answers: Promise<void> | undefined;

  constructor(connection: Connection, room: Room, context: RoomContext, admission: Admission) {
    this.#connection = connection;
    this.#room = room;
    this.#context = context;
    this.#admission = admission;
    this.#allowance = new Allowance(context.limits.messagesPerSecond);
    connection.onEnd = () => {
      this.#stopWatching?.();
      room.leave(connection);
    };
    const { generation, exists } = room.head;
    const access = this.#adopt(admission.credential);
    connection.tell({ type: 'hello', generation, exists, limits: context.limits, ...access });
    room.join(connection);
  }

  /** Returns the message, unless it ended the connection. */
  receive(frame: Uint8Array, isBinary: boolean): Message | undefined {
    if (this.#connection.refused) return undefined;
    try {
      this.#allowance.spend(1);
      if (!isBinary) throw new TypeError('it is text');
      const message = decodeMessage(frame);
      this.#handle(message);
      return message;
    } catch (cause) {
      this.#connection.refuse(refusalOf(cause));
      return undefined;
    }
  }

  /** Takes another token in the place of the present one. Throws past the rate limit. */
  renew(token: string): void {
    const connection = this.#connection;
    this.#answer(async () => {
      const credential = await this.#admission.readmit!(token);
      if (!connection.onEnd) return;
      if (outlivedDocument(credential, this.#room.head.generation)) throw deleted();
      const couldWrite = connection.mayWrite;
      connection.tell({ type: 'access', ...this.#adopt(credential) });
      if (connection.mayWrite && !couldWrite) this.#room.resync(connection);
    });
  }

  #handle({ kind, body }: Message): void {
    const connection = this.#connection;
    switch (kind) {
      case 'update':
      case 'step2':
        return this.#receiveUpdate(body, kind);
      case 'presence': {
        const entries = decodePresence(body);
        if (entries.length > PRESENCE_ENTRIES_PER_MESSAGE)
          this.#allowance.spend(entries.length / PRESENCE_ENTRIES_PER_MESSAGE);
        return this.#room.members.receivePresence(connection, entries, this.#room.isCommitting);
      }
      case 'step1':
        this.#spendMore(Math.min(COSTLY_SHARE + this.#room.byteLength / SYNC_BYTES_PER_SECOND, MAX_SYNC_SHARE));
        for (const clock of Y.decodeStateVector(body).values()) {
          if (!Number.isSafeInteger(clock)) throw new RangeError('a clock is too large');
        }
        if (this.#admission.holdsDeletedCopy?.(body)) throw deleted();
        connection.returning ||= !hasNothing(body);
        return this.#room.sync({ connection, stateVector: body });
      case 'query-presence':
        this.#spendMore();
        return this.#room.members.sendPresence(connection);
      case 'extension':
        return this.#handleExtension(parseClientMessage(body));
      case 'auth':
        return;
    }
  }

  #receiveUpdate(update: Uint8Array, kind: 'update' | 'step2'): void {
    const sender = this.#connection;
    const isEmpty = isEmptyUpdate(update);
    if (!sender.mayWrite) return isEmpty ? undefined : this.#dropUpdate();
    if (kind === 'step2') {
      if (sender.step1 === 'sent') sender.step1 = 'answered';
      this.#droppedUpdates = false;
    }
    // A Glyphsync client makes a blank document by opening it. A stock one leaves no trace until it writes.
    if (isEmpty && (this.#room.head.exists || !sender.line.client.extended)) return;
    const { plain, weight } = examine(update);
    this.#room.receive({
      update,
      plain,
      weight,
      sender,
      ticket: sender.receipts?.issue() ?? 0,
      mayResync: kind === 'update',
    });
  }

  #dropUpdate(): void {
    if (this.#droppedUpdates) return;
    this.#droppedUpdates = true;
    this.#context.metrics.refusals.inc({ code: READ_ONLY.code });
    this.#connection.tell(READ_ONLY);
  }

  #handleExtension(message: ClientMessage | undefined): void {
    const connection = this.#connection;
    if (!connection.line.client.extended) throw new TypeError('extension messages need ?glyphsync=1 in the address');
    switch (message?.type) {
      case 'checkpoint':
        return this.#droppedUpdates ? connection.tell(READ_ONLY) : connection.receipts?.checkpoint(message.id);
      case 'check-blobs':
        return this.#answer(async () => {
          const hashes = await this.#context.store.blobs.missing(this.#room.name, message.hashes);
          connection.tell({ type: 'missing-blobs', hashes });
        });
      case 'token':
        return this.renew(message.token);
      case undefined:
        return;
    }
  }

  #answer(work: () => Promise<void>): void {
    this.#spendMore();
    this.#answers = Promise.resolve(this.#answers)
      .then(() => (this.#connection.refused ? undefined : work()))
      .catch((error) => this.#connection.refuse(storeUnavailable(error)));
  }

  #spendMore(share = COSTLY_SHARE): void {
    this.#allowance.spend(this.#context.limits.messagesPerSecond * share);
  }

  #adopt(credential: Credential): SocketAccess {
    const { role, user, expiresAt } = credential;
    this.#connection.grant = credential;
    this.#stopWatching?.();
    this.#stopWatching = this.#admission.access.watch(credential, ({ code, message }) => {
      this.#room.disown(this.#connection);
      this.#connection.refuse(new Refusal(code, message));
    });
    return { role, user, expiresIn: expiresAt === undefined ? undefined : expiresAt - Date.now() };
  }
}
