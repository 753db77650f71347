// Clients for a server from `server.js`: the stock provider, and a bare socket that says only what it is told to.
import { once } from 'node:events';
import { decodeMessage, decodePresence, encodeExtension, encodePresence, encodeSync } from '@glyphsync/protocol/wire';
import { WebSocket } from 'ws';
import { WebsocketProvider } from 'y-websocket';
import * as Y from 'yjs';

// Each stock provider listens for the end of the process.
process.setMaxListeners(0);

/** An unchanged `WebsocketProvider`. `synced` resolves to the text at the moment that it first says so. */
export function stockClient(
  { socketUrl },
  name,
  { doc = new Y.Doc(), token, Provider = WebsocketProvider, ...options } = {},
) {
  const provider = new Provider(socketUrl, encodeURIComponent(name), doc, {
    WebSocketPolyfill: WebSocket,
    disableBc: true,
    maxBackoffTime: 200,
    params: token ? { token } : {},
    ...options,
  });
  const text = doc.getText('text');
  return {
    doc,
    text,
    provider,
    awareness: provider.awareness,
    synced: new Promise((resolve) => provider.once('sync', () => resolve(text.toJSON()))),
    /** Resolves to the close after which it will not reconnect. */
    turnedAway: new Promise((resolve) => provider.once('closed', resolve)),
    close() {
      provider.destroy();
      provider.awareness.destroy();
    },
  };
}

/** The text that a new client is given. */
export async function readBack(server, name, options) {
  const client = stockClient(server, name, options);
  const refused = client.turnedAway.then(({ reason }) => Promise.reject(new Error(reason)));
  return Promise.race([client.synced, refused]).finally(() => client.close());
}

/** Each piece typed at the end of one document, as an update of its own. */
export function typed(pieces, doc = new Y.Doc()) {
  const updates = [];
  const keep = (update) => updates.push(update);
  doc.on('update', keep);
  for (const piece of pieces) doc.getText('text').insert(doc.getText('text').length, piece);
  doc.off('update', keep);
  return updates;
}

export class BareClient {
  /** Holds all that the server has sent. */
  doc = new Y.Doc();
  /** The kind of every message received, and the extension messages themselves. */
  kinds = [];
  extensions = [];
  /** States by client id. */
  presence = new Map();
  #checkpoints = 0;

  /** `parameters` go into the address. The default asks for extension messages. */
  constructor({ socketUrl }, name, parameters = { glyphsync: 1 }, options = {}) {
    this.socket = new WebSocket(
      `${socketUrl}/${encodeURIComponent(name)}?${new URLSearchParams(parameters).toString()}`,
      options,
    );
    this.socket.on('message', (frame) => this.#read(decodeMessage(frame))).on('error', () => {});
    this.closed = new Promise((resolve) => {
      this.socket.on('close', (code, reason) => resolve({ code, reason: reason.toString() }));
    });
  }

  get text() {
    return this.doc.getText('text').toJSON();
  }

  async opened() {
    await once(this.socket, 'open');
    return this;
  }

  /** Resolves to what `find` returns, once it does. Rejects if the socket closes first. */
  until(find) {
    return new Promise((resolve, reject) => {
      const check = () => {
        const found = find();
        if (!found) return;
        this.socket.off('message', check);
        resolve(found);
      };
      this.socket.on('message', check);
      check();
      void this.closed.then(({ code, reason }) => reject(new Error(`Closed with ${code} ${reason}`)));
    });
  }

  told(type) {
    return this.extensions.filter((message) => message.type === type);
  }

  update(...updates) {
    for (const update of updates) this.socket.send(encodeSync('update', update));
  }

  extension(message) {
    this.socket.send(encodeExtension(message));
  }

  announce(clientId, clock, state) {
    this.socket.send(encodePresence([{ clientId, clock, state: state && Buffer.from(JSON.stringify(state)) }]));
  }

  /** Sends a step 1, and resolves to the text when its step 2 has come. */
  async sync() {
    const from = this.kinds.length;
    this.socket.send(encodeSync('step1', Y.encodeStateVector(this.doc)));
    await this.until(() => this.kinds.includes('step2', from));
    return this.text;
  }

  /** Sends a checkpoint, and resolves when it is acknowledged. */
  async saved() {
    const id = ++this.#checkpoints;
    this.extension({ type: 'checkpoint', id });
    await this.until(() => this.extensions.findLast(({ type }) => type === 'ack')?.id >= id);
  }

  close() {
    this.socket.terminate();
  }

  #read({ kind, body }) {
    this.kinds.push(kind);
    if (kind === 'update' || kind === 'step2') Y.applyUpdate(this.doc, body);
    if (kind === 'extension') this.extensions.push(JSON.parse(Buffer.from(body).toString()));
    for (const { clientId, state } of kind === 'presence' ? decodePresence(body) : []) {
      if (state) this.presence.set(clientId, JSON.parse(Buffer.from(state).toString()));
      else this.presence.delete(clientId);
    }
  }
}
