import { setTimeout as delay } from 'node:timers/promises';
import { Refusal } from '@glyphsync/protocol/wire';
import type { RoomContext } from '../../rooms/context.ts';
import { Allowance } from '../allowance.ts';
import { refusalOf } from '../conversation.ts';
import type { Line } from '../line.ts';
import { Channel } from './channel.ts';
import { readAddressed, readToken, Type } from './messages.ts';

/** As shares of a second's messages. Ten thousand documents may be opened at once, but only five hundred refused. */
const SHARES = { opening: 1 / 1000, refusal: 1 / 50 };
const RETRY_MS = 2000;
/** A socket that has had no document open for this many heartbeats is dropped. */
const VACANT_BEATS = 3;

/** Checks the token and seats the channel in its room, or rejects with a `Refusal`. */
export type Admit = (channel: Channel, token: string) => Promise<void>;

/** Sorts the messages of a Hocuspocus socket by document. */
export class Switchboard {
  readonly #line: Line;
  readonly #context: RoomContext;
  readonly #admit: Admit;
  /** For messages that no document's own allowance counts. */
  readonly #allowance: Allowance;
  readonly #byAddress = new Map<string, Channel>();
  readonly #channels = new Set<Channel>();
  readonly #vacancy: NodeJS.Timeout;

  constructor(line: Line, context: RoomContext, admit: Admit) {
    this.#line = line;
    this.#context = context;
    this.#admit = admit;
    this.#allowance = new Allowance(context.limits.messagesPerSecond);
    const dropIfVacant = (): void => (this.#channels.size === 0 ? line.terminate() : undefined);
    this.#vacancy = setInterval(dropIfVacant, VACANT_BEATS * context.timings.heartbeat).unref();
    line.onEnd = () => {
      clearInterval(this.#vacancy);
      for (const channel of this.#channels) channel.close();
    };
  }

  receive(frame: Buffer, isBinary: boolean): void {
    if (this.#line.refused) return;
    try {
      if (!isBinary) throw new TypeError('it is text');
      // A y-websocket client that names no document.
      if (frame[0] === 0) throw new Refusal('bad-document-name', 'The address names no document.');
      const { address, message } = readAddressed(frame);
      const channel = this.#byAddress.get(address);
      if (!channel || message[0] === Type.stateless) this.#allowance.spend(1);
      if (channel) {
        if (!channel.receive(message)) this.#byAddress.delete(address);
      } else if (message[0] === Type.auth) this.#open(address, readToken(message));
      // Whatever else comes before a token, the provider sends again when it syncs.
    } catch (cause) {
      this.#line.refuse(refusalOf(cause));
    }
  }

  #open(address: string, token: string): void {
    this.#spend(SHARES.opening);
    const channel: Channel = new Channel(this.#line, address, this.#context, () => {
      this.#channels.delete(channel);
      if (this.#byAddress.get(address) === channel) this.#byAddress.delete(address);
    });
    this.#channels.add(channel);
    this.#byAddress.set(address, channel);
    this.#seat(channel, token).catch((cause) => this.#line.refuse(refusalOf(cause)));
  }

  async #seat(channel: Channel, token: string): Promise<void> {
    while (!channel.refused) {
      try {
        return await this.#admit(channel, token);
      } catch (error) {
        // One full document must not cost the others their socket.
        const waits =
          (error as Refusal).code === 'too-many-connections' && [...this.#channels].some((other) => other.isSeated);
        if (!waits) channel.refuse(refusalOf(error));
        this.#spend(SHARES.refusal);
        if (waits) await delay(RETRY_MS, undefined, { ref: false });
      }
    }
  }

  #spend(share: number): void {
    this.#allowance.spend(this.#context.limits.messagesPerSecond * share);
  }
}
