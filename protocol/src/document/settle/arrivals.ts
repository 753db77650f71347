// What some transactions brought. A few repairs depend on what was here before them, which no record can say.
import * as Y from 'yjs';
import { sharedText } from '../layout.ts';
import { type Id, RunMap } from '../runs.ts';

export interface Arrivals {
  readonly isNew: (id: Id) => boolean;
  /** The units that they deleted. */
  readonly deleted: RunMap<true>;
  /** Units that were deleted when they came, then or earlier. Their move may follow in another piece. */
  readonly neverSeen: RunMap<true>;
  /** Whether deletions had come earlier, ahead of the records that would explain them. */
  readonly wasWaiting: boolean;
}

/** For a document that is only looked at as it is. */
export const NO_ARRIVALS: Arrivals = {
  isNew: () => false,
  deleted: new RunMap(),
  neverSeen: new RunMap(),
  wasWaiting: false,
};

export function unitsOf(deleteSets: readonly Y.Transaction['deleteSet'][]): RunMap<true> {
  const units = new RunMap<true>();
  for (const [client, deletions] of deleteSets.flatMap(({ clients }) => [...clients])) {
    for (const { clock, len } of deletions) units.set({ client, clock, length: len }, true);
  }
  return units;
}

export function arrivalsOf(
  transactions: readonly Y.Transaction[],
  wasWaiting = false,
  neverSeen = NO_ARRIVALS.neverSeen,
): Arrivals {
  const { beforeState } = transactions[0]!;
  let deleted: RunMap<true> | undefined;
  return {
    wasWaiting,
    neverSeen,
    isNew: ({ client, clock }) => clock >= (beforeState.get(client) ?? 0),
    get deleted() {
      return (deleted ??= unitsOf(transactions.map(({ deleteSet }) => deleteSet)));
    },
  };
}

/** The items that a transaction added to the text, deleted or not. */
export function newItemsOf({ doc, beforeState, afterState }: Y.Transaction): Y.Item[] {
  const text = sharedText(doc);
  const items: Y.Item[] = [];
  for (const [client, end] of afterState) {
    const start = beforeState.get(client) ?? 0;
    if (start === end) continue;
    const structs = doc.store.clients.get(client)!;
    for (let index = Y.findIndexSS(structs, start); index < structs.length && structs[index]!.id.clock < end; index++) {
      const struct = structs[index];
      if (struct instanceof Y.Item && struct.parent === text && !struct.parentSub) items.push(struct);
    }
  }
  return items;
}
