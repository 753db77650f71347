import type { Limits, Refusal } from '@glyphsync/protocol/wire';
import type { Bus } from '../cluster/news.ts';
import type { Store } from '../storage/index.ts';
import type { Committer } from './committer.ts';
import type { Compactor } from './compactor.ts';
import type { Decoder } from './decoder.ts';

export interface Commit {
  readonly name: string;
  readonly seq: number;
  readonly authors: readonly string[];
}

/** What the logs of all documents share. */
export interface LogContext {
  readonly store: Store;
  readonly limits: Limits;
  readonly committer: Committer;
  readonly compactor: Compactor;
  readonly decoder: Decoder;
  readonly bus: Bus | undefined;
  /** Updates that have arrived and are not yet committed, in all rooms. */
  readonly queue: { updates: number; bytes: number };
  committed(commit: Commit): void;
}

/** Where an update came from. */
export interface Sender {
  /** The name by which history knows it. */
  readonly author: string | undefined;
  readonly receipts: { issue(): number; committed(ticket: number): void; flush(): void } | undefined;
  /** Whether it has been sent the server's step 1, and whether it has yet to answer. */
  readonly step1: 'unsent' | 'sent' | 'answered';
  /** Asks for all that it has beyond this state vector. */
  sendStep1(stateVector: Uint8Array): void;
  /** Its share of the commit queue has changed by `bytes`. */
  queued(bytes: number): void;
  /** Says why, and closes. */
  refuse(refusal: Refusal): void;
}

/** Those who are sent what a log commits. */
export interface Recipients {
  readonly count: number;
  /** Sends committed updates to all but the one that has them already. */
  broadcast(updates: readonly Uint8Array[], except?: Sender): void;
}
