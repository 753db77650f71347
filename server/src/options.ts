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

/** Typed so that an option cannot be added above and forgotten here. */
type Names<Options> = Record<keyof NonNullable<Options>, true | object>;

const KNOWN: Names<ServerOptions> = {
  data: true,
  database: true,
  redis: true,
  secret: true,
  authorize: true,
  open: true,
  allowedOrigins: true,
  allowedHosts: true,
  // `resolveLimits` refuses a name that it does not know.
  limits: true,
  logLevel: true,
  history: { quietMs: true, longestMs: true } satisfies Names<HistoryOptions>,
  webhook: {
    url: true,
    secret: true,
    quietMs: true,
    longestMs: true,
    retryDelaysMs: true,
  } satisfies Names<WebhookOptions>,
  workers: { timeoutMs: true, memoryBytes: true } satisfies Names<WorkerLimits>,
};

/** For what someone who comes from Hocuspocus is likely to pass. */
const INSTEAD = new Map([
  ['onChange', 'Call server.onChange(listener) instead.'],
  ['onStoreDocument', 'Every edit is stored already. To hear of them, call server.onChange(listener).'],
  ['onAuthenticate', 'Use authorize instead.'],
  ['port', 'Pass it to server.listen instead.'],
  ['host', 'Pass it to server.listen instead.'],
]);

/** A warning for each option that will have no effect. */
export function unknownOptions(options: object, known: object = KNOWN, path = ''): string[] {
  return Object.entries(options).flatMap(([name, value]: [string, unknown]) => {
    if (value === undefined) return [];
    if (!Object.hasOwn(known, name))
      return `The option "${path}${name}" is unknown, and has no effect. ${INSTEAD.get(path + name) ?? ''}`.trim();
    const inner = (known as Record<string, true | object>)[name]!;
    return inner === true ? [] : unknownOptions(Object(value) as object, inner, `${path}${name}.`);
  });
}
