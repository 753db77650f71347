import type { Limits } from '@glyphsync/protocol/wire';
import type { AccessOptions } from './access/index.ts';
import type { WorkerLimits } from './conversion/index.ts';
import type { HistoryOptions } from './history/history.ts';
import type { StoreLocation } from './storage/index.ts';
import type { WebhookOptions } from './webhooks/webhooks.ts';

export interface ServerOptions extends StoreLocation, AccessOptions {
  /** A `redis://` address, through which nodes that share a `database` hear each other. */
  readonly redis?: string;
  readonly limits?: Partial<Limits>;
  readonly history?: HistoryOptions;
  readonly webhook?: WebhookOptions;
  /** Caps on each import, export and image. */
  readonly workers?: Partial<WorkerLimits>;
  /** Logs are JSON lines on standard error. Default: `info`. */
  readonly logLevel?: 'debug' | 'info' | 'warn' | 'error' | 'silent';
}
