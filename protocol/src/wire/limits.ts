const KiB = 1024;
const MiB = 1024 * KiB;

/** Every limit that a server enforces. Each default is well above what people bring. */
export const limitTable = {
  messageBytes: { default: 16 * MiB, description: 'Size of one WebSocket message' },
  documentBytes: { default: 64 * MiB, description: 'Size of a document as a Yjs update, without its images' },
  decodedBytes: { default: 4096 * MiB, description: 'Memory of each worker that decodes large documents' },
  blobBytesPerDocument: { default: 1024 * MiB, description: "Size of one document's images together" },
  presenceBytes: { default: 64 * KiB, description: 'Size of the presence states that one connection holds' },
  waitingBytes: { default: 4 * MiB, description: "Size of one connection's updates that wait for predecessors" },
  messagesPerSecond: { default: 30_000, description: 'Messages from one connection, averaged over ten seconds' },
  connections: { default: 50_000, description: 'Open sockets on one server' },
  connectionsPerDocument: { default: 2000, description: 'Open sockets to one document on one server' },
  sendQueueBytes: { default: 16 * MiB, description: 'Data queued for a client that is not reading' },
} as const;

export type Limits = { readonly [Name in keyof typeof limitTable]: number };

/** Fills in the defaults. Throws on an unknown name or a value that is not a positive integer. */
export function resolveLimits(chosen: Partial<Limits> = {}): Limits {
  const limits = Object.fromEntries<number>(Object.entries(limitTable).map(([name, row]) => [name, row.default]));
  for (const [name, value] of Object.entries<number | undefined>(chosen)) {
    if (!Object.hasOwn(limitTable, name)) {
      throw new RangeError(`There is no limit named "${name}". The limits are ${Object.keys(limitTable).join(', ')}.`);
    }
    if (value === undefined) continue;
    if (!Number.isSafeInteger(value) || value < 1) {
      throw new RangeError(`The limit ${name} must be a positive integer, not ${value}.`);
    }
    limits[name] = value;
  }
  return limits as Limits;
}
