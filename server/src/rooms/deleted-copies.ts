// A stock client knows nothing of generations, and one that holds a deleted document would write it back. Its state
// vector gives it away, because it names the Yjs clients that wrote that document.
import * as Y from 'yjs';
import type { LogFollower } from '../log/log-follower.ts';
import type { Outline } from '../log/outline.ts';
import type { DocumentStore } from '../storage/index.ts';

const MAX_WRITERS = 64;
/**
 * Some apps start every document from one fixed update. A single writer may be that template, which must not close the
 * name for good, so it counts only this long after the deletion or the last copy that was turned away.
 */
const LONE_WRITER_MS = 3_600_000;

/** Those who wrote most. Client 0 is the usual id of a template. */
export const chiefWriters = ({ clocks }: Outline): number[] =>
  [...clocks.keys()]
    .filter((client) => client !== 0)
    .sort((a, b) => clocks.get(b)! - clocks.get(a)!)
    .slice(0, MAX_WRITERS);

export type CopyCheck = (stateVector: Uint8Array) => boolean;

/** Makes the check for whether a client holds a deleted document of this name. Call it in the room's turn. */
export async function checkForDeletedCopies(
  documents: DocumentStore,
  log: LogFollower,
): Promise<CopyCheck | undefined> {
  const deleted = await documents.deletedWriters(log.name);
  if (!deleted) return undefined;
  const { clocks: present } = await log.readOutline();
  const age = Date.now() - deleted.seenAt;
  return (stateVector) => {
    const clocks = Y.decodeStateVector(stateVector);
    const isCopy = deleted.writers.some((writers) => {
      const held = writers.filter((client) => clocks.has(client));
      // A bundle or a backup may have brought the document back on purpose.
      if (held.every((client) => present.has(client))) return false;
      return held.length > 1 || (writers.length === 1 && age < LONE_WRITER_MS);
    });
    if (isCopy && age > LONE_WRITER_MS / 60) documents.sawDeletedCopy(log.name).catch(() => {});
    return isCopy;
  };
}
