// Settling walks the whole text, so most changes must be seen not to need it.
import type * as Y from 'yjs';
import { changedKeys } from '../../yjs-internals/index.ts';
import { sharedRecords } from '../layout.ts';
import type { Ledger } from '../ledger/ledger.ts';
import { isVisible, runOf } from '../runs.ts';
import { liveMarkerOf, nameOf } from '../stamps.ts';
import { Memory } from '../write/memory.ts';

/** Whatever lands in a place that was removed or left has something recorded in the gap before it. */
function isNearRecords(ledger: Ledger, item: Y.Item): boolean {
  if (nameOf(liveMarkerOf(item)?.key ?? '') === 'cell') return true;
  if (!item.origin) return true;
  for (let left = item.left; left && !isVisible(left); left = left.left) {
    if (ledger.landmarks.overlaps(runOf(left)) || ledger.lineage.touches(runOf(left))) return true;
  }
  return false;
}

/** Whether a transaction that added these items brought a record, or changed the text near what one speaks of. */
export function touchesRecords(transaction: Y.Transaction, items: readonly Y.Item[]): boolean {
  const { doc, deleteSet } = transaction;
  const { ledger } = Memory.of(doc);
  if (ledger.isEmpty) return false;
  if (changedKeys(transaction, sharedRecords(doc))) return true;
  const deletesRecorded = [...deleteSet.clients].some(([client, deletions]) =>
    deletions.some(({ clock, len }) => ledger.landmarks.overlaps({ client, clock, length: len })),
  );
  return deletesRecorded || items.some((item) => isNearRecords(ledger, item));
}
