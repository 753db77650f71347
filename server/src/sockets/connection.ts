import type { Socket } from 'node:net';
import {
  closeCodes,
  encodeExtension,
  encodePresence,
  encodeSync,
  Refusal,
  type ServerMessage,
  stockCloseCode,
} from '@glyphsync/protocol/wire';
import { WebSocket } from 'ws';
import type { Grant } from '../access/index.ts';
import type { RoomContext } from '../rooms/context.ts';
import { toFrames } from '../rooms/frames.ts';
import type { Member } from '../rooms/member.ts';
import { Receipts } from './receipts.ts';
import type { RepeatedRefusals } from './repeats.ts';

const MAX_CLOSE_REASON_BYTES = 123;
const SILENT_BEATS_ALLOWED = 3;
const RATE_WINDOW_SECONDS = 10;
/** Past either, a connection is not read from until its updates are committed. */
const MAX_QUEUED_BYTES = 1024 * 1024;
const MAX_QUEUED_BYTES_OF_ALL = 128 * 1024 * 1024;
const MIN_ANNOUNCED_BYTES = 128 * 1024;

/** A stock client drops a socket that brings it no message for 30 seconds, and cannot see pings. */
const KEEP_ALIVE = toFrames(encodePresence([]));

export interface Client {
  readonly document: string;
  /** Whether it asked for extension messages. */
  readonly extended: boolean;
  /** The hash of its `resume` secret. */
  readonly resumeKey: string | undefined;
}

/** One client's socket: what is sent to it, how fast it may send, and how it ends. */
export class Connection implements Member {
  readonly client: Client;
  readonly receipts: Receipts | undefined;
  grant: Grant = { role: 'read' };
  presenceName: string | undefined;
  step1: 'unsent' | 'sent' | 'answered' = 'unsent';
  returning = false;
  /** Nothing more that it sends is looked at. A socket that merely closed may still have messages to deliver. */
  refused = false;
  /** Called once, as soon as either side ends the connection. */
  onEnd: (() => void) | undefined;

  readonly #webSocket: WebSocket;
  readonly #socket: Socket;
  readonly #context: RoomContext;
  readonly #repeats: RepeatedRefusals;
  readonly #openedAt = performance.now();
  #queuedBytes = 0;
  #largestUnsent = 0;
  #allowance: number;
  #allowanceAt = performance.now();
  #nextBeatAt: number;
  #bytesReadAtBeat = 0;
  #silentBeats = 0;
  #sentSinceBeat = false;

  constructor(webSocket: WebSocket, socket: Socket, client: Client, context: RoomContext, repeats: RepeatedRefusals) {
    this.#repeats = repeats;
    this.#webSocket = webSocket;
    this.#socket = socket;
    this.client = client;
    this.#context = context;
    this.#allowance = context.limits.messagesPerSecond * RATE_WINDOW_SECONDS;
    // Spread out, so that clients who came together are not all pinged together.
    this.#nextBeatAt = performance.now() + context.timings.heartbeat * Math.random();
    this.receipts = client.extended ? new Receipts((id) => this.tell({ type: 'ack', id })) : undefined;
  }

  get mayWrite(): boolean {
    return this.grant.role !== 'read';
  }

  get author(): string | undefined {
    return this.grant.user ?? this.presenceName;
  }

  get resumeKey(): string | undefined {
    return this.client.resumeKey;
  }

  sendStep1(stateVector: Uint8Array): void {
    this.step1 = 'sent';
    this.send(toFrames(encodeSync('step1', stateVector)));
  }

  send(frames: Buffer | readonly Uint8Array[]): void {
    if (this.refused || this.#webSocket.readyState !== WebSocket.OPEN) return;
    // One large message, such as the whole document, does not make a slow reader.
    const unsent = this.#socket.writableLength;
    const { sendQueueBytes } = this.#context.limits;
    if (unsent - this.#largestUnsent > sendQueueBytes) {
      return this.refuse(new Refusal('slow-reader', `Over ${sendQueueBytes} bytes are unread (sendQueueBytes).`));
    }
    const length = frames instanceof Uint8Array ? frames.length : frames.reduce((sum, piece) => sum + piece.length, 0);
    if (length >= MIN_ANNOUNCED_BYTES && !(frames instanceof Uint8Array)) this.tell({ type: 'coming', bytes: length });
    this.#largestUnsent = Math.max(unsent > 0 ? this.#largestUnsent : 0, length);
    this.#sentSinceBeat = true;
    if (frames instanceof Uint8Array) return void this.#socket.write(frames);
    this.#socket.cork();
    for (const piece of frames) this.#socket.write(piece);
    this.#socket.uncork();
  }

  tell(message: ServerMessage): void {
    if (this.client.extended) this.send(toFrames(encodeExtension(message)));
  }

  /** Counts `cost` messages against the rate limit, and throws past it. */
  spend(cost: number): void {
    const { messagesPerSecond } = this.#context.limits;
    const now = performance.now();
    const earned = ((now - this.#allowanceAt) / 1000) * messagesPerSecond;
    this.#allowance = Math.min(this.#allowance + earned, messagesPerSecond * RATE_WINDOW_SECONDS) - cost;
    this.#allowanceAt = now;
    if (this.#allowance >= 0) return;
    throw new Refusal('too-many-messages', `Over ${messagesPerSecond} messages a second (messagesPerSecond).`);
  }

  queued(bytes: number): void {
    this.#queuedBytes += bytes;
    const limit = this.#context.queue.bytes > MAX_QUEUED_BYTES_OF_ALL ? 0 : MAX_QUEUED_BYTES;
    if (this.#queuedBytes > limit && !this.refused) this.#webSocket.pause();
    else if (this.#webSocket.isPaused) this.#webSocket.resume();
  }

  beat(now: number): void {
    if (now < this.#nextBeatAt || this.#webSocket.readyState !== WebSocket.OPEN) return;
    this.#nextBeatAt = now + this.#context.timings.heartbeat;
    // Bytes count, not messages: a pong waits behind a long upload.
    const heard = this.#socket.bytesRead > this.#bytesReadAtBeat || this.#webSocket.isPaused;
    this.#bytesReadAtBeat = this.#socket.bytesRead;
    this.#silentBeats = heard ? 0 : this.#silentBeats + 1;
    if (this.#silentBeats >= SILENT_BEATS_ALLOWED) return this.terminate();
    if (!heard) this.#webSocket.ping();
    if (!this.#sentSinceBeat) this.send(KEEP_ALIVE);
    this.#sentSinceBeat = false;
  }

  refuse({ code, message }: Refusal): void {
    if (this.refused) return;
    this.refused = true;
    if (code !== 'shutting-down') {
      this.#context.metrics.refusals.inc({ code });
      const fields = { document: this.client.document, user: this.grant.user, code, reason: message };
      this.#context.logger.info(fields, 'Refused a connection.');
    }
    const close = (): void => {
      const reason = Buffer.alloc(MAX_CLOSE_REASON_BYTES);
      const closeCode = this.client.extended ? closeCodes[code] : stockCloseCode(code);
      this.#webSocket.close(closeCode, reason.subarray(0, reason.write(`${code}: ${message}`)));
    };
    if (this.client.extended) this.#webSocket.send(encodeExtension({ type: 'refusal', code, message }));
    if (this.client.extended || code === 'shutting-down') close();
    else {
      const key = `${this.#socket.remoteAddress} ${code} ${this.client.document}`;
      const callOff = this.#repeats.close(key, this.#openedAt, close);
      if (callOff) this.#socket.once('close', callOff);
    }
    // The client's answer to the close has to be read.
    this.#webSocket.resume();
    this.end();
  }

  terminate(): void {
    this.#webSocket.terminate();
  }

  end(): void {
    const { onEnd } = this;
    this.onEnd = undefined;
    onEnd?.();
  }
}
