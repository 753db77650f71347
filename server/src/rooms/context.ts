import type { Logger } from 'pino';
import type { LogContext } from '../log/context.ts';
import type { BlobNotices } from './blob-notices.ts';
import type { Metrics } from '../metrics.ts';

/** In milliseconds. Only tests choose others. */
export const defaultTimings = {
  /** How often rooms are tidied, and the store is asked what other processes wrote. */
  sweep: 1000,
  /** How long a small room goes without edits before it drops its `Y.Doc`, or without clients before it unloads. */
  idle: 3000,
  /** How long a room without clients keeps updates that wait for predecessors. */
  waiting: 60_000,
  /** How often a quiet socket is pinged. It is dropped after three silent periods. */
  heartbeat: 10_000,
  /** How often the store frees what is left over. */
  tidy: 30_000,
};

export type Timings = typeof defaultTimings;

/** What all the rooms of a server share. */
export interface RoomContext extends LogContext {
  readonly timings: Timings;
  readonly logger: Logger;
  readonly metrics: Metrics;
  readonly blobs: BlobNotices;
}
