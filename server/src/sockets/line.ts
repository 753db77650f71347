import type { Socket } from 'node:net';
import { closeCodes, encodeExtension, Refusal, stockCloseCode } from '@glyphsync/protocol/wire';
import { WebSocket } from 'ws';
import type { RoomContext } from '../rooms/context.ts';
import type { Frames } from '../rooms/parcel.ts';
import { totalLength } from '../storage/index.ts';
import type { RepeatedRefusals } from './repeats.ts';

const MAX_CLOSE_REASON_BYTES = 123;
const SILENT_BEATS_ALLOWED = 3;
/** Past either, a socket is not read from until its updates are committed. */
const MAX_QUEUED_BYTES = 1024 * 1024;
const MAX_QUEUED_BYTES_OF_ALL = 128 * 1024 * 1024;

export interface Client {
  /** Empty on a socket that carries several. */
  readonly document: string;
  /** Whether it asked for extension messages. */
  readonly extended: boolean;
  /** The hash of its `resume` secret. */
  readonly resumeKey: string | undefined;
}

export function noteRefusal(
  { metrics, logger }: RoomContext,
  { code, message }: Refusal,
  document: string,
  user?: string,
): void {
  if (code === 'shutting-down') return;
  metrics.refusals.inc({ code });
  logger.info({ document, user, code, reason: message }, 'Refused a connection.');
}

/** One socket: writing to it, holding it back, finding it dead, and closing it. */
export class Line {
  readonly client: Client;
  /** Nothing more that it sends is looked at. A socket that merely closed may still have messages to deliver. */
  refused = false;
  /** Called once, as soon as either side ends the line. */
  onEnd: (() => void) | undefined;

  readonly #webSocket: WebSocket;
  readonly #socket: Socket;
  readonly #context: RoomContext;
  readonly #repeats: RepeatedRefusals;
  readonly #openedAt = performance.now();
  #queuedBytes = 0;
  #largestUnsent = 0;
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
    // Spread out, so that clients who came together are not all pinged together.
    this.#nextBeatAt = performance.now() + context.timings.heartbeat * Math.random();
  }

  send(frames: Frames): void {
    if (this.refused || this.#webSocket.readyState !== WebSocket.OPEN) return;
    // One large message, such as the whole document, does not make a slow reader.
    const unsent = this.#socket.writableLength;
    const { sendQueueBytes } = this.#context.limits;
    if (unsent - this.#largestUnsent > sendQueueBytes) {
      return this.refuse(new Refusal('slow-reader', `Over ${sendQueueBytes} bytes are unread (sendQueueBytes).`));
    }
    const length = frames instanceof Uint8Array ? frames.length : totalLength(frames);
    this.#largestUnsent = Math.max(unsent > 0 ? this.#largestUnsent : 0, length);
    this.#sentSinceBeat = true;
    if (frames instanceof Uint8Array) return void this.#socket.write(frames);
    this.#socket.cork();
    for (const piece of frames) this.#socket.write(piece);
    this.#socket.uncork();
  }

  /** What is sent from now until the present work is done leaves in one write. */
  gather(): void {
    if (this.#socket.writableCorked) return;
    this.#socket.cork();
    process.nextTick(() => this.#socket.uncork());
  }

  queued(bytes: number): void {
    this.#queuedBytes += bytes;
    const limit = this.#context.queue.bytes > MAX_QUEUED_BYTES_OF_ALL ? 0 : MAX_QUEUED_BYTES;
    if (this.#queuedBytes > limit && !this.refused) this.#webSocket.pause();
    else if (this.#webSocket.isPaused) this.#webSocket.resume();
  }

  /** Pings it or finds it dead, when that is due. Returns whether it has been sent nothing for a whole beat. */
  beat(now: number): boolean {
    if (now < this.#nextBeatAt || this.#webSocket.readyState !== WebSocket.OPEN) return false;
    this.#nextBeatAt = now + this.#context.timings.heartbeat;
    // Bytes count, not messages: a pong waits behind a long upload.
    const heard = this.#socket.bytesRead > this.#bytesReadAtBeat || this.#webSocket.isPaused;
    this.#bytesReadAtBeat = this.#socket.bytesRead;
    this.#silentBeats = heard ? 0 : this.#silentBeats + 1;
    if (this.#silentBeats >= SILENT_BEATS_ALLOWED) this.terminate();
    else if (!heard) this.#webSocket.ping();
    const wasQuiet = !this.#sentSinceBeat;
    this.#sentSinceBeat = false;
    return wasQuiet;
  }

  /** Sends what does not count as traffic at the next beat. */
  keepAlive(frames: Frames): void {
    this.send(frames);
    this.#sentSinceBeat = false;
  }

  refuse(refusal: Refusal, user?: string): void {
    if (this.refused) return;
    this.refused = true;
    const [{ code, message }, { document, extended }] = [refusal, this.client];
    noteRefusal(this.#context, refusal, document, user);
    const close = (): void => {
      const reason = Buffer.alloc(MAX_CLOSE_REASON_BYTES);
      const closeCode = extended ? closeCodes[code] : stockCloseCode(code);
      this.#webSocket.close(closeCode, reason.subarray(0, reason.write(`${code}: ${message}`)));
    };
    if (extended) this.#webSocket.send(encodeExtension({ type: 'refusal', code, message }));
    if (extended || code === 'shutting-down') close();
    else {
      const callOff = this.#repeats.close(`${this.#socket.remoteAddress} ${code} ${document}`, this.#openedAt, close);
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
