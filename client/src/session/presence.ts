import { encodePresence, type Hello } from '@glyphsync/protocol/wire';
import { applyAwarenessUpdate, Awareness, removeAwarenessStates } from 'y-protocols/awareness';
import type * as Y from 'yjs';
import type { Incoming, Link } from './link.ts';

/** Carries an `Awareness` over the current link. It sends this session's state only, never an echo of anyone else's. */
export class Presence {
  readonly awareness: Awareness;
  #link: Link | undefined;
  #maxBytes = 0;

  constructor(doc: Y.Doc) {
    this.awareness = new Awareness(doc);
    this.awareness.on('update', (changes: Record<string, number[]>) => {
      if (Object.values(changes).some((clients) => clients.includes(this.awareness.clientID))) this.#announce();
    });
  }

  connect(link: Link, { limits }: Hello): void {
    this.#link = link;
    this.#maxBytes = Math.min(limits.presenceBytes, limits.messageBytes / 2);
    const { awareness } = this;
    const state = awareness.getLocalState();
    if (!state) return;
    // Others ignore a clock they have seen, and the removal made on our behalf may have used the next one.
    awareness.meta.get(awareness.clientID)!.clock++;
    awareness.setLocalState(state);
  }

  disconnect(): void {
    this.#link = undefined;
    const { awareness } = this;
    const others = [...awareness.meta.keys()].filter((client) => client !== awareness.clientID);
    removeAwarenessStates(awareness, others, this);
    // With their clocks remembered, the states that the server repeats on the next link would be ignored as old.
    for (const client of others) awareness.meta.delete(client);
  }

  receive(message: Incoming): void {
    if (message.type === 'presence') applyAwarenessUpdate(this.awareness, message.body, this);
  }

  #announce(): void {
    if (!this.#link) return;
    const { clientID: clientId, meta } = this.awareness;
    const local = this.awareness.getLocalState();
    const state = local ? new TextEncoder().encode(JSON.stringify(local)) : undefined;
    // The server would close the socket over it, and saving matters more than a caret.
    if (state && state.length > this.#maxBytes) return;
    this.#link.send(encodePresence([{ clientId, clock: meta.get(clientId)!.clock, state }]));
  }
}
