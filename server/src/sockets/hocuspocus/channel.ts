import { closeCodes, type Refusal, type ServerMessage } from '@glyphsync/protocol/wire';
import type { RoomContext } from '../../rooms/context.ts';
import { type Frames, Parcel } from '../../rooms/parcel.ts';
import { type Room, storeUnavailable } from '../../rooms/room.ts';
import { Connection } from '../connection.ts';
import { type Conversation, refusalOf } from '../conversation.ts';
import { type Line, noteRefusal } from '../line.ts';
import {
  APPLIED,
  closed,
  denied,
  documentAt,
  granted,
  NOT_APPLIED,
  readToken,
  TOKEN_REQUEST,
  Type,
} from './messages.ts';
import { Tally } from './tally.ts';

const RENEWAL_LEAD_MS = 30_000;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** A provider tries a document again only on a new socket, so a refusal that will pass closes the whole of it. */
const passes = ({ code }: Refusal): boolean => [4429, 4503, 4508, 1001].includes(closeCodes[code]);

/** One document on a Hocuspocus socket. */
export class Channel extends Connection {
  readonly #tally = new Tally((changes) => this.#say(Array<Uint8Array>(changes).fill(APPLIED)));
  readonly receipts = this.#tally.receipts;
  readonly document: string;
  refused = false;
  readonly #address: string;
  readonly #context: RoomContext;
  readonly #onGone: () => void;
  #seat: { readonly conversation: Conversation; readonly room: Room } | undefined;
  /** What came while its token was being checked. */
  readonly #early: Uint8Array[] = [];
  #renewal: { readonly expiresAt: number; readonly timer: NodeJS.Timeout } | undefined;
  #sentStateless = false;

  constructor(line: Line, address: string, context: RoomContext, onGone: () => void) {
    super(line);
    this.document = documentAt(address);
    this.#address = address;
    this.#context = context;
    this.#onGone = onGone;
  }

  get isSeated(): boolean {
    return this.#seat !== undefined;
  }

  /** A reader's provider too counts itself unsaved until its step 2 is answered. */
  override get wantsStep1(): boolean {
    return true;
  }

  seat(conversation: Conversation, room: Room): void {
    this.#seat = { conversation, room };
    for (const message of this.#takeEarly()) this.receive(message);
  }

  /** Returns whether the channel goes on. One that is closed before it is seated still delivers what it was sent. */
  receive(frame: Uint8Array): boolean {
    try {
      this.#receive(frame);
    } catch (cause) {
      this.refuse(refusalOf(cause));
    }
    return frame[0] !== Type.close;
  }

  #receive(frame: Uint8Array): void {
    if (this.refused) return;
    if (!this.#seat) {
      this.#early.push(frame);
      return this.queued(earlyCost(frame));
    }
    const { conversation, room } = this.#seat;
    if (frame[0] === Type.close) return this.close();
    if (frame[0] === Type.auth) return conversation.renew(readToken(frame));
    if (frame[0] === Type.stateless) return this.#dropStateless();
    const message = conversation.receive(frame, true);
    if (!message || frame[0] !== Type.sync) return;
    if (message.kind === 'step1') this.step1 = 'unsent';
    this.#tally.note(message, this.mayWrite);
    if (this.mayWrite || message.kind === 'step1') return;
    if (message.kind === 'update') return this.#say([NOT_APPLIED]);
    room.holds(message.body).then(
      (isHeld) => (isHeld ? this.#tally.excuseOne() : this.#say([NOT_APPLIED])),
      (error) => this.refuse(storeUnavailable(error)),
    );
  }

  send(parcel: Parcel): void {
    if (this.refused) return;
    // Its acknowledgements follow the broadcast that holds its edits.
    if (this.receipts.isAwaited) this.line.gather();
    this.line.send(this.framesOf(parcel));
  }

  tell(message: ServerMessage): void {
    if (message.type !== 'hello' && message.type !== 'access') return;
    this.#say([granted(this.mayWrite)]);
    const { expiresAt = Infinity } = this.grant;
    if (expiresAt === this.#renewal?.expiresAt) return;
    clearTimeout(this.#renewal?.timer);
    const left = expiresAt - Date.now();
    const wait = Math.min(Math.max(left / 2, left - RENEWAL_LEAD_MS), LONGEST_TIMER_MS);
    const ask = (): void => {
      if (wait === LONGEST_TIMER_MS) this.#renewal = undefined;
      this.#say([TOKEN_REQUEST]);
    };
    this.#renewal = left === Infinity ? undefined : { expiresAt, timer: setTimeout(ask, wait).unref() };
  }

  refuse(refusal: Refusal): void {
    if (this.refused) return;
    if (passes(refusal)) return this.line.refuse(refusal, this.grant.user);
    noteRefusal(this.#context, refusal, this.document, this.grant.user);
    const reason = `${refusal.code}: ${refusal.message}`;
    this.#say(this.#seat ? [denied(reason), closed(reason)] : [denied(reason)]);
    this.close();
  }

  close(): void {
    if (this.refused) return;
    this.refused = true;
    clearTimeout(this.#renewal?.timer);
    this.#takeEarly();
    this.end();
    this.#onGone();
  }

  protected framesOf(parcel: Parcel): Frames {
    return parcel.framesTo(this.#address);
  }

  #say(messages: readonly Uint8Array[]): void {
    this.send(new Parcel(messages));
  }

  #takeEarly(): Uint8Array[] {
    for (const frame of this.#early) this.queued(-earlyCost(frame));
    return this.#early.splice(0);
  }

  #dropStateless(): void {
    if (!this.#sentStateless)
      this.#context.logger.warn(
        { document: this.document },
        'Dropped a stateless message, which Glyphsync does not handle.',
      );
    this.#sentStateless = true;
  }
}

const earlyCost = ({ length }: Uint8Array): number => length + 128;
