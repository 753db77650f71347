// An update that is cut in pieces shows its first piece before its second. Some cuts would show nonsense.
import * as Y from 'yjs';
import { isRecord } from './ledger/records.ts';
import { type Id, RunMap } from './runs.ts';
import { markerOf } from './stamps.ts';

/**
 * For the items of an update, in their order: whether one is inside something that must be seen whole. Half of a stamp
 * would style the rest of the document, and a copy without its record would double its text.
 */
export function unbrokenSpans(structs: readonly Y.AbstractStruct[]): (id: Id) => boolean {
  const inside = new RunMap<true>();
  const openers = new Map<string, Id>();
  const join = (client: number, from: number, to: number): void => {
    if (from < to) inside.set({ client, clock: from + 1, length: to - from }, true);
  };
  for (const item of structs.filter((struct) => struct instanceof Y.Item)) {
    const { client, clock } = item.id;
    const marker = markerOf(item);
    const opener = marker && openers.get(marker.key);
    if (marker?.value != null) openers.set(marker.key, item.id);
    else if (opener?.client === client && openers.delete(marker!.key)) join(client, opener.clock, clock);
    if (!(item.content instanceof Y.ContentAny)) continue;
    for (const record of item.content.arr.filter(isRecord)) {
      if (record.type === 'copied') for (const [, , copyClock] of record.units) join(client, copyClock, clock);
    }
  }
  return (id) => inside.at(id).value === true;
}
