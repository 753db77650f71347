import * as decoding from 'lib0/decoding';
import * as Y from 'yjs';
import { WebSocket } from 'ws';
import { MESSAGE, presenceMessage, readClocks, readPresence, SYNC, syncMessage } from './messages.js';

const EMPTY_STATE_VECTOR = Uint8Array.of(0);
const EMPTY_UPDATE = Uint8Array.of(0, 0);

/** Behaves on the wire as a contender's stock client does, but keeps no `Y.Doc`: only how far it has heard each author. */
export class LightClient {
  synced = false;
  /** By Yjs client id. */
  clocks = new Map();
  presenceClocks = new Map();
  /** Called with an author, the range of that author's clock that is new, and the time at which it arrived. */
  onEdits = () => {};
  /** Called with the bytes of every update, and the time at which it arrived. */
  onUpdate = () => {};
  /** Why this client can no longer be trusted to hear everything. */
  failure;
  #room;
  #dialect;
  #socket;
  #stream;
  #content;

  constructor(server, room, localAddress) {
    this.#room = room;
    this.#dialect = server.contender.dialect;
    this.#socket = new WebSocket(server.url + this.#dialect.path(room), { perMessageDeflate: false, localAddress });
    this.#socket.on('upgrade', (response) => (this.#stream = response.socket));
    this.#socket.on('message', (frame) => this.#read(frame));
    this.#socket.on('open', () => {
      for (const message of [...this.#dialect.greeting(), syncMessage(SYNC.step1, EMPTY_STATE_VECTOR)]) {
        this.send(this.frame(message));
      }
    });
    this.#socket.on('error', (error) => this.#fail(`failed: ${error.message}`));
    this.#socket.on('close', (code, reason) => this.#fail(`was closed: ${code} ${reason.toString()}`));
  }

  frame(message) {
    return this.#dialect.wrap(this.#room, message);
  }

  send(frame) {
    this.#socket.send(frame);
  }

  /** Frames sent before the end of this tick leave in one write, so that a burst is not paced by its sender. */
  gatherWrites() {
    this.#stream.cork();
    process.nextTick(() => this.#stream.uncork());
  }

  close() {
    this.#socket.terminate();
  }

  #fail(cause) {
    this.failure ??= new Error(`A client of "${this.#room}" ${cause}.`);
  }

  #read(frame) {
    const now = performance.now();
    const decoder = decoding.createDecoder(frame);
    this.#dialect.unwrap(decoder);
    // Only the bare relay puts several messages in a frame.
    while (decoding.hasContent(decoder)) {
      const type = decoding.readVarUint(decoder);
      if (type === MESSAGE.presence) this.#readPresence(decoding.readVarUint8Array(decoder));
      else if (type === MESSAGE.sync) {
        this.#readSync(decoding.readVarUint(decoder), decoding.readVarUint8Array(decoder), now);
      } else return;
    }
  }

  #readSync(step, payload, now) {
    if (step === SYNC.step1) {
      // A client that already has the content answers with all of its deletions.
      const answer = this.#content ? Y.diffUpdate(this.#content, payload) : EMPTY_UPDATE;
      this.send(this.frame(syncMessage(SYNC.step2, answer)));
      return;
    }
    this.onUpdate(payload, now);
    for (const { client, start, end } of readClocks(payload)) {
      const heard = this.clocks.get(client) ?? 0;
      if (start > heard) this.#fail(`missed edits ${heard} to ${start}`);
      if (end <= heard) continue;
      this.clocks.set(client, end);
      this.onEdits(client, heard, end, now);
    }
    if (step === SYNC.step2) {
      this.#content = payload;
      this.synced = true;
    }
  }

  #readPresence(payload) {
    const news = readPresence(payload).filter(({ client, clock }) => clock > (this.presenceClocks.get(client) ?? 0));
    for (const { client, clock } of news) this.presenceClocks.set(client, clock);
    if (news.length > 0 && this.#dialect.echoesPresence) {
      this.send(this.frame(presenceMessage(news.map(({ entry }) => entry))));
    }
  }
}
