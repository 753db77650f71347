// Deliveries follow Standard Webhooks (standardwebhooks.com), so a receiver can check them with one of its libraries.
import { createHash, createHmac } from 'node:crypto';
import type { Logger } from 'pino';
import { type Change, ChangeQueue, type Timing } from '../history/change-queue.ts';
import type { Store } from '../storage/store.ts';

export interface WebhookOptions extends Partial<Timing> {
  readonly url: string;
  /** Signs each delivery. One that starts with `whsec_` is base64; any other is used as it is. */
  readonly secret: string;
  /** The wait after each failed delivery. */
  readonly retryDelaysMs?: readonly number[];
}

const TIMEOUT_MS = 10_000;
/** Then every ten minutes for a day. Later changes wait with the failed one, so the wait never grows longer. */
const RETRY_DELAYS_MS = [1, 5, 30, 120, ...Array<number>(144).fill(600)].map((seconds) => seconds * 1000);

function checkOptions({ url, secret }: WebhookOptions): void {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed || !/^https?:$/.test(parsed.protocol) || parsed.username || parsed.password) {
    throw new RangeError('The webhook address must start with http:// or https:// and hold no user name or password.');
  }
  if (!secret) throw new RangeError('A webhook needs a secret to sign its deliveries with: set --webhook-secret.');
}

async function eventOf(store: Store, { name, document, authors }: Change): Promise<{ id: string; body: string }> {
  const head = document ?? (await store.documents.heads([name])).get(name);
  const type = document ? 'document.changed' : 'document.deleted';
  const timestamp = new Date(document?.updatedAt ?? Date.now()).toISOString();
  return {
    // The same for every delivery about one state, from whichever node.
    id: createHash('sha256')
      .update(JSON.stringify([type, name, head?.generation, head?.seq]))
      .digest('hex')
      .slice(0, 32),
    body: JSON.stringify({ type, timestamp, data: { document: name, authors } }),
  };
}

async function deliver({ url, secret }: WebhookOptions, { id, body }: { id: string; body: string }): Promise<void> {
  const key = secret.startsWith('whsec_') ? Buffer.from(secret.slice('whsec_'.length), 'base64') : secret;
  const timestamp = String(Math.floor(Date.now() / 1000));
  const response = await fetch(url, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      'webhook-id': id,
      'webhook-timestamp': timestamp,
      'webhook-signature': `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`,
    },
    body,
    // Only the address that the operator gave is ever called.
    redirect: 'manual',
    signal: AbortSignal.timeout(TIMEOUT_MS),
  });
  await response.body?.cancel();
  if (!response.ok) throw new Error(`The webhook's receiver answered ${response.status}.`);
}

export function startWebhooks(store: Store, logger: Logger, options: WebhookOptions): ChangeQueue {
  checkOptions(options);
  if (!options.secret.startsWith('whsec_')) {
    logger.warn(
      'The webhook secret does not start with whsec_, so a Standard Webhooks library accepts its signatures only in ' +
        'raw mode. Make one that works by default with: echo "whsec_$(openssl rand -base64 32)"',
    );
  }
  const { quietMs = 2000, longestMs = 30_000, retryDelaysMs = RETRY_DELAYS_MS } = options;
  return new ChangeQueue(store, logger, {
    kind: 'webhook',
    quietMs,
    longestMs,
    retryDelaysMs,
    leaseMs: 3 * TIMEOUT_MS,
    atOnce: 16,
    run: async (change) => deliver(options, await eventOf(store, change)),
  });
}
