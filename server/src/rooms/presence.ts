// A client id belongs to whoever announces it first, until they leave. Stock clients send everyone else's presence
// back to the server, so an entry from anyone but its owner is ignored, not refused.
//
// A stock client also ignores an entry whose clock it has seen, even if it has dropped that entry since. After a
// reconnection both sides would stay invisible for up to 15 seconds. But a client that is told that it has left
// answers with a higher clock, so that is how the server asks for a renewal.
import { encodePresence, type PresenceEntry, Refusal } from '@glyphsync/protocol/wire';
import type { Member } from './member.ts';
import { Parcel } from './parcel.ts';

/** Tabs of one browser pass on each other's presence, so a connection may hold several ids. */
const MAX_IDS_PER_CONNECTION = 32;
const MAX_DEPARTED = 1000;
const MAX_AUTHOR_LENGTH = 100;
const RENEWAL_SPACING_MS = 1000;

/** A connection here, or the name of another node. */
type Owner = Member | string;

interface Held extends PresenceEntry {
  readonly state: Uint8Array;
  readonly owner: Owner;
}

const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** A state that does not parse would throw in every other client. */
function parseState(state: Uint8Array): { name?: unknown; user?: { name?: unknown } } | null {
  try {
    return JSON.parse(utf8.decode(state));
  } catch (cause) {
    throw new Refusal('bad-message', 'A presence state must be JSON in UTF-8.', { cause });
  }
}

const askToRenew = (owner: Member, { clientId, clock }: PresenceEntry): void =>
  owner.send(new Parcel([encodePresence([{ clientId, clock, state: undefined }])]));

/** Who is in a room, on this node and on others. */
export class Presence {
  readonly #limit: number;
  readonly #held = new Map<number, Held>();
  /** The size of each state that a connection owns, by client id. */
  readonly #sizes = new Map<Owner, Map<number, number>>();
  /** The last clocks of those who left, by which a late echo is told from a return. */
  #departed: Map<number, number> | undefined;
  /** Not yet broadcast. */
  readonly #changes = new Map<number, PresenceEntry & { readonly owner: Owner }>();
  #renewal: 'allowed' | 'resting' | 'wanted' = 'allowed';

  constructor(presenceBytes: number) {
    this.#limit = presenceBytes;
  }

  get hasChanges(): boolean {
    return this.#changes.size > 0;
  }

  /** Returns whether a client has come back, so that everyone should renew. */
  receive(sender: Member, entries: readonly PresenceEntry[]): boolean {
    let returned = false;
    for (const entry of entries) {
      const { clientId, clock, state } = entry;
      const held = this.#held.get(clientId);
      if (held && (held.owner !== sender || clock < held.clock + (state ? 1 : 0))) continue;
      if (!state) {
        if (held) this.#remove(held, clock);
        continue;
      }
      const lastClock = held ? undefined : this.#departed?.get(clientId);
      if (lastClock !== undefined && clock <= lastClock) {
        askToRenew(sender, { ...entry, clock: lastClock });
        continue;
      }
      if (this.#accept(sender, entry, state) && !held) returned ||= sender.returning || lastClock !== undefined;
    }
    return returned;
  }

  /** The other node has checked ownership and size. */
  hear(node: string, entries: readonly PresenceEntry[]): void {
    for (const { clientId, clock, state } of entries) {
      const held = this.#held.get(clientId);
      if (held && held.owner !== node && (typeof held.owner !== 'string' || !state)) continue;
      if (state) this.#set({ clientId, clock, state: new Uint8Array(state), owner: node });
      else if (held) this.#remove(held, clock);
    }
  }

  removeOwners(isGone: (owner: Owner) => boolean): void {
    for (const held of this.#held.values()) if (isGone(held.owner)) this.#remove(held, held.clock);
  }

  /** Has this node's clients send their presence again, at most once a second. */
  renew(): void {
    if (this.#renewal !== 'allowed') {
      this.#renewal = 'wanted';
      return;
    }
    this.#renewal = 'resting';
    for (const held of this.#held.values()) if (typeof held.owner !== 'string') askToRenew(held.owner, held);
    setTimeout(() => {
      const wanted = this.#renewal === 'wanted';
      this.#renewal = 'allowed';
      if (wanted) this.renew();
    }, RENEWAL_SPACING_MS).unref();
  }

  everyone(): Held[] {
    return [...this.#held.values()];
  }

  takeChanges(): (PresenceEntry & { readonly owner: Owner })[] {
    const changes = [...this.#changes.values()];
    this.#changes.clear();
    return changes;
  }

  #accept(sender: Member, { clientId, clock }: PresenceEntry, state: Uint8Array): boolean {
    const sizes = this.#sizes.get(sender) ?? new Map<number, number>();
    const ids = sizes.size + (sizes.has(clientId) ? 0 : 1);
    let bytes = state.length - (sizes.get(clientId) ?? 0);
    for (const size of sizes.values()) bytes += size;
    if (ids > MAX_IDS_PER_CONNECTION) return false;
    if (bytes > this.#limit)
      throw new Refusal('presence-too-large', `Presence is over ${this.#limit} bytes (presenceBytes).`);
    const parsed = parseState(state);
    if (parsed === null) return false;
    const name = parsed.name ?? parsed.user?.name;
    if (ids === 1 && typeof name === 'string' && name.length <= MAX_AUTHOR_LENGTH) sender.presenceName = name;
    this.#sizes.set(sender, sizes.set(clientId, state.length));
    // Copied, because a view would keep the socket's whole read buffer alive.
    this.#set({ clientId, clock, state: new Uint8Array(state), owner: sender });
    return true;
  }

  #set(held: Held): void {
    this.#held.set(held.clientId, held);
    this.#changes.set(held.clientId, held);
    this.#departed?.delete(held.clientId);
  }

  #remove({ clientId, owner }: Held, clock: number): void {
    this.#held.delete(clientId);
    const sizes = this.#sizes.get(owner);
    if (sizes?.delete(clientId) && sizes.size === 0) this.#sizes.delete(owner);
    this.#changes.set(clientId, { clientId, clock, state: undefined, owner });
    const departed = (this.#departed ??= new Map<number, number>()).set(clientId, clock);
    if (departed.size > MAX_DEPARTED) departed.delete(departed.keys().next().value ?? clientId);
  }
}
