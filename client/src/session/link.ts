import {
  type ClientMessage,
  decodeMessage,
  encodeExtension,
  type Message,
  type ServerMessage,
} from '@glyphsync/protocol/wire';

const TICK = 1000;
const HEARTBEAT_AFTER = 15_000;
/** The slowest line on which a large message is waited for. */
const SLOWEST_BYTES_PER_MS = 10;

export type Incoming =
  | ServerMessage
  | { readonly type: Exclude<Message['kind'], 'extension'>; readonly body: Uint8Array };

/** The close code, or that the link was given up for its silence or for a frame that made no sense. */
export type LinkEnd = number | 'silent' | 'garbled';

export interface LinkListener {
  received(message: Incoming): void;
  ended(how: LinkEnd): void;
}

/** Node 20 has no WebSocket of its own. */
export async function webSocketClass(): Promise<typeof WebSocket> {
  return (globalThis.WebSocket as typeof WebSocket | undefined) ?? (await import('ws')).default;
}

function decode(frame: ArrayBuffer): Incoming | undefined {
  try {
    const { kind, body } = decodeMessage(new Uint8Array(frame));
    return kind === 'extension' ? (JSON.parse(new TextDecoder().decode(body)) as ServerMessage) : { type: kind, body };
  } catch {
    return undefined;
  }
}

/** One socket, given up when the server owes an answer and stays silent: a dead link rarely announces itself. */
export class Link {
  /** How many milliseconds of silence to bear. */
  patience: number;
  hasOpened = false;
  readonly #socket: WebSocket & { terminate?(): void };
  readonly #listener: LinkListener;
  readonly #ticker = setInterval(() => this.#tick(), TICK);
  #heardAt = performance.now();
  #waitingSince: number | undefined = performance.now();
  #buffered = 0;
  /** What the server has said is on its way. */
  #comingBytes = 0;

  constructor(socket: WebSocket, patience: number, listener: LinkListener) {
    this.#socket = socket;
    this.patience = patience;
    this.#listener = listener;
    socket.binaryType = 'arraybuffer';
    socket.onopen = () => (this.hasOpened = true);
    // A close always follows, and in Node an error with no listener is thrown.
    socket.onerror = () => {};
    socket.onclose = ({ code }) => this.#end(code);
    socket.onmessage = ({ data }: MessageEvent<ArrayBuffer>) => {
      this.#heardAt = performance.now();
      this.#waitingSince = undefined;
      const message = decode(data);
      this.#comingBytes = message?.type === 'coming' ? message.bytes : Math.max(0, this.#comingBytes - data.byteLength);
      if (message) listener.received(message);
      else this.#end('garbled');
    };
  }

  send(frame: Uint8Array<ArrayBuffer>): void {
    if (this.#socket.readyState === this.#socket.OPEN) this.#socket.send(frame);
  }

  /** Sends something that the server answers. */
  ask(message: ClientMessage | Uint8Array<ArrayBuffer>): void {
    this.#waitingSince ??= performance.now();
    this.send(message instanceof Uint8Array ? message : encodeExtension(message));
  }

  /** The listener hears no more. */
  close(): void {
    const socket = this.#socket;
    clearInterval(this.#ticker);
    socket.onopen = socket.onmessage = socket.onclose = null;
    // A polite close would keep a Node process alive for 30 s on a dead link.
    if (socket.terminate) socket.terminate();
    else socket.close();
  }

  #end(how: LinkEnd): void {
    this.close();
    this.#listener.ended(how);
  }

  #tick(): void {
    const now = performance.now();
    const isDraining = this.#socket.bufferedAmount < this.#buffered;
    this.#buffered = this.#socket.bufferedAmount;
    if (this.#waitingSince === undefined) {
      if (now - this.#heardAt > HEARTBEAT_AFTER) this.ask({ type: 'checkpoint', id: 0 });
    } else if (isDraining) {
      this.#waitingSince = now;
    } else if (now - this.#waitingSince > this.patience + this.#comingBytes / SLOWEST_BYTES_PER_MS) {
      this.#end('silent');
    }
  }
}
