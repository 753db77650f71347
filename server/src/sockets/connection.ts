import {
  encodeExtension,
  encodePermissionDenied,
  encodePresence,
  type Refusal,
  type ServerMessage,
} from '@glyphsync/protocol/wire';
import type { Grant } from '../access/index.ts';
import type { Member } from '../rooms/member.ts';
import { type Frames, Parcel } from '../rooms/parcel.ts';
import { totalLength } from '../storage/index.ts';
import type { Line } from './line.ts';
import { Receipts } from './receipts.ts';

const MIN_ANNOUNCED_BYTES = 128 * 1024;
/** A stock client drops a socket that brings it no message for 30 seconds, and cannot see pings. */
const KEEP_ALIVE = new Parcel([encodePresence([])]);

/** One client in one document, whichever protocol it speaks. */
export abstract class Connection implements Member {
  abstract readonly receipts: Receipts | undefined;
  abstract readonly refused: boolean;
  readonly line: Line;
  grant: Grant = { role: 'read' };
  presenceName: string | undefined;
  step1: 'unsent' | 'sent' | 'answered' = 'unsent';
  returning = false;
  /** Called once, as soon as either side ends the connection. */
  onEnd: (() => void) | undefined;

  constructor(line: Line) {
    this.line = line;
  }

  get mayWrite(): boolean {
    return this.grant.role !== 'read';
  }

  get wantsStep1(): boolean {
    return this.mayWrite;
  }

  get author(): string | undefined {
    return this.grant.user ?? this.presenceName;
  }

  get resumeKey(): string | undefined {
    return undefined;
  }

  abstract send(parcel: Parcel): void;
  abstract tell(message: ServerMessage): void;
  abstract refuse(refusal: Refusal): void;
  protected abstract framesOf(parcel: Parcel): Frames;

  sendStep1(stateVector: Uint8Array): void {
    this.step1 = 'sent';
    this.send(new Parcel([{ kind: 'step1', body: stateVector }]));
  }

  queued(bytes: number): void {
    this.line.queued(bytes);
  }

  beat(now: number): void {
    if (this.line.beat(now)) this.line.keepAlive(this.framesOf(KEEP_ALIVE));
  }

  end(): void {
    const { onEnd } = this;
    this.onEnd = undefined;
    onEnd?.();
  }
}

/** A y-websocket or Glyphsync client, which has its socket to itself. */
export class SoleConnection extends Connection {
  readonly receipts: Receipts | undefined;

  constructor(line: Line) {
    super(line);
    this.receipts = line.client.extended ? new Receipts((id) => this.tell({ type: 'ack', id })) : undefined;
    line.onEnd = () => this.end();
  }

  get refused(): boolean {
    return this.line.refused;
  }

  override get resumeKey(): string | undefined {
    return this.line.client.resumeKey;
  }

  send({ frames }: Parcel): void {
    const bytes = frames instanceof Uint8Array ? 0 : totalLength(frames);
    if (bytes >= MIN_ANNOUNCED_BYTES) this.tell({ type: 'coming', bytes });
    this.line.send(frames);
  }

  tell(message: ServerMessage): void {
    if (this.line.client.extended) this.line.send(new Parcel([encodeExtension(message)]).frames);
    else if (message.type === 'refusal') this.line.send(new Parcel([encodePermissionDenied(message.message)]).frames);
  }

  refuse(refusal: Refusal): void {
    this.line.refuse(refusal, this.grant.user);
  }

  protected framesOf({ frames }: Parcel): Frames {
    return frames;
  }
}
