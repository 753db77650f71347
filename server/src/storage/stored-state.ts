// A snapshot is a format byte, then the Yjs V1 encoding, deflated. That is smaller than the V2 encoding, and unlike V2
// it can be sent to a stock client without being decoded.
import { promisify } from 'node:util';
import { deflateRaw, deflateRawSync, inflateRaw, inflateRawSync } from 'node:zlib';
import { skipFormatCleanup } from '@glyphsync/protocol/yjs-internals';
import * as Y from 'yjs';
import type { Snapshot, StoredState } from './store.ts';

const DEFLATED_V1 = 1;
/** Handing over less would cost more than compressing it, and a compressor's memory for as long as it waits. */
const MIN_ASYNC_BYTES = 32 * 1024;
const MAX_INLINE_UNPACKED_BYTES = 1024 * 1024;

const toSnapshot = (update: Uint8Array, deflated: Uint8Array): Snapshot => ({
  bytes: Buffer.concat([Uint8Array.of(DEFLATED_V1), deflated]),
  byteLength: update.length,
});

export const packSnapshot = (update: Uint8Array): Snapshot => toSnapshot(update, deflateRawSync(update));

/** Compresses a large update on another thread. */
export const packSnapshotAsync = async (update: Uint8Array): Promise<Snapshot> =>
  update.length < MIN_ASYNC_BYTES ? packSnapshot(update) : toSnapshot(update, await promisify(deflateRaw)(update));

function deflatedPart(bytes: Uint8Array): Uint8Array {
  if (bytes[0] !== DEFLATED_V1) throw new Error(`The stored snapshot has the unknown format ${bytes[0]}.`);
  return bytes.subarray(1);
}

/** Given the right `byteLength`, it allocates one buffer and no more. */
export const unpackSnapshot = (bytes: Uint8Array, byteLength = bytes.length * 4): Uint8Array =>
  inflateRawSync(deflatedPart(bytes), { chunkSize: Math.max(1024, byteLength + 1) });

/** Unpacks a large snapshot on another thread. */
export const unpackSnapshotAsync = async (bytes: Uint8Array, byteLength: number): Promise<Uint8Array> =>
  byteLength <= MAX_INLINE_UNPACKED_BYTES
    ? unpackSnapshot(bytes, byteLength)
    : promisify(inflateRaw)(deflatedPart(bytes), { chunkSize: byteLength + 1 });

export const totalLength = (parts: readonly Uint8Array[]): number => parts.reduce((sum, { length }) => sum + length, 0);

/** The Yjs updates that make up the state, oldest first. */
export const storedUpdates = ({ snapshot, updates }: StoredState): readonly Uint8Array[] =>
  snapshot ? [unpackSnapshot(snapshot), ...updates] : updates;

/** One transaction for all: that is many times faster than one each, and than `Y.mergeUpdates`. */
export function applyStored(doc: Y.Doc, state: StoredState): Y.Doc {
  doc.transact(() => storedUpdates(state).forEach((update) => Y.applyUpdate(doc, update)));
  return doc;
}

/** A `Y.Doc` that never edits itself. Yjs would otherwise delete format markers that look redundant after a merge. */
export function createPassiveDoc(): Y.Doc {
  // Nothing reads the guid, and drawing a random one is most of what an empty document costs.
  const doc = new Y.Doc({ guid: '' });
  doc.on('afterTransaction', skipFormatCleanup);
  return doc;
}
