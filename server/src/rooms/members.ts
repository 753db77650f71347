import { encodePresence, type PresenceEntry, Refusal } from '@glyphsync/protocol/wire';
import type { News } from '../cluster/news.ts';
import type { Member } from './member.ts';
import type { RoomContext } from './context.ts';
import { Parcel, type Part } from './parcel.ts';
import { Presence } from './presence.ts';

/** Each presence broadcast is written to every member and echoed by every stock one, so a crowd gets fewer. */
const PRESENCE_SPACING_MS_PER_MEMBER = 1;
const MAX_PRESENCE_SPACING_MS = 150;
/** How long a caret waits to travel with the text that it points into. */
const PRESENCE_PATIENCE_MS = 20;

const isLocal = ({ owner }: { owner: unknown }): boolean => typeof owner !== 'string';

/** The connections to one document, their presence, and what is broadcast to them. */
export class Members {
  readonly connections = new Set<Member>();
  readonly #name: string;
  readonly #context: RoomContext;
  readonly #presence: Presence;
  #presenceDueAt = 0;
  #presenceTimer: NodeJS.Timeout | undefined;

  constructor(name: string, context: RoomContext) {
    this.#name = name;
    this.#context = context;
    this.#presence = new Presence(context.limits.presenceBytes);
  }

  get count(): number {
    return this.connections.size;
  }

  get hasUnsentPresence(): boolean {
    return this.#presence.hasChanges;
  }

  add(connection: Member): void {
    this.connections.add(connection);
    const key = connection.resumeKey;
    if (key) {
      this.#supersede(key, connection);
      this.#publish({ type: 'resumed', key });
    }
    if (this.#presence.everyone().length > 0) this.sendPresence(connection);
  }

  remove(connection: Member): void {
    this.connections.delete(connection);
    this.#presence.removeOwners((owner) => owner === connection);
    this.#schedulePresence();
  }

  /** Sends committed updates to all but the connection that has them already. */
  broadcast(updates: readonly Uint8Array[], except?: Member): void {
    const parts: Part[] = [];
    for (const body of updates) parts.push({ kind: 'update', body });
    if (this.#presence.hasChanges && performance.now() >= this.#presenceDueAt) {
      const presence = this.#takePresence();
      parts.push(presence);
      except?.send(new Parcel([presence]));
    }
    const parcel = new Parcel(parts);
    for (const connection of this.connections) if (connection !== except) connection.send(parcel);
  }

  announceBlob(hash: string): void {
    for (const connection of this.connections) connection.tell({ type: 'blob', hash });
  }

  refuseAll(refusal: Refusal): void {
    for (const connection of this.connections) connection.refuse(refusal);
  }

  sendPresence(connection: Member): void {
    connection.send(new Parcel([encodePresence(this.#presence.everyone())]));
  }

  receivePresence(sender: Member, entries: readonly PresenceEntry[], commitIsComing: boolean): void {
    if (!this.connections.has(sender)) return;
    if (this.#presence.receive(sender, entries)) {
      this.#presence.renew();
      this.#publish({ type: 'roll-call', renew: true });
    }
    this.#schedulePresence(commitIsComing ? PRESENCE_PATIENCE_MS : 0);
  }

  hear(news: Extract<News, { type: 'presence' | 'roll-call' | 'resumed' }>, node: string): void {
    if (news.type === 'resumed') this.#supersede(news.key);
    else if (news.type === 'roll-call') this.#answerRollCall(news.renew);
    else this.#presence.hear(node, news.entries);
    this.#schedulePresence();
  }

  /** Trades presence with the other nodes. */
  callRoll(renew: boolean): void {
    this.#publish({ type: 'roll-call', renew });
    this.#answerRollCall(renew);
  }

  /** Forgets the clients of that node, or of every other one. */
  forgetNode(node?: string): void {
    this.#presence.removeOwners((owner) => (node === undefined ? typeof owner === 'string' : owner === node));
    this.#schedulePresence();
  }

  #answerRollCall(renew: boolean): void {
    this.#publishPresence(this.#presence.everyone().filter(isLocal));
    if (renew) this.#presence.renew();
  }

  #supersede(key: string, successor?: Member): void {
    for (const connection of this.connections) {
      if (connection === successor || connection.resumeKey !== key) continue;
      connection.refuse(new Refusal('superseded', 'The client has opened another socket.'));
    }
  }

  #schedulePresence(patience = 0): void {
    if (this.#presenceTimer || !this.#presence.hasChanges) return;
    const wait = Math.max(0, this.#presenceDueAt - performance.now()) + patience;
    this.#presenceTimer = setTimeout(() => {
      const parcel = new Parcel([this.#takePresence()]);
      for (const connection of this.connections) connection.send(parcel);
    }, wait).unref();
  }

  #takePresence(): Uint8Array {
    clearTimeout(this.#presenceTimer);
    this.#presenceTimer = undefined;
    const spacing = Math.min(this.connections.size * PRESENCE_SPACING_MS_PER_MEMBER, MAX_PRESENCE_SPACING_MS);
    this.#presenceDueAt = performance.now() + spacing;
    const changes = this.#presence.takeChanges();
    if (this.#context.bus) this.#publishPresence(changes.filter(isLocal));
    return encodePresence(changes);
  }

  #publishPresence(entries: readonly PresenceEntry[]): void {
    if (entries.length > 0) this.#publish({ type: 'presence', entries });
  }

  #publish(news: News): void {
    this.#context.bus?.publish(this.#name, news);
  }
}
