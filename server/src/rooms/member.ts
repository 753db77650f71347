import type { ServerMessage } from '@glyphsync/protocol/wire';
import type { Sender } from '../log/context.ts';
import type { Parcel } from './parcel.ts';

/** A client, as its room sees it. */
export interface Member extends Sender {
  /** The hash of its `resume` secret. */
  readonly resumeKey: string | undefined;
  /** Whether its step 1 is answered with one of the server's too. */
  readonly wantsStep1: boolean;
  /** Whether it came with content, and so may remember presence from an earlier socket. */
  readonly returning: boolean;
  readonly refused: boolean;
  /** The name in its presence, by which history knows it when its token has none. */
  presenceName: string | undefined;
  send(parcel: Parcel): void;
  /** Does nothing to a stock client. */
  tell(message: ServerMessage): void;
  /** Called at every sweep, to ping it or find it dead. */
  beat(now: number): void;
}
