import type * as Y from 'yjs';
import { restoredBy } from '../../yjs-internals/index.ts';
import { isVisible, runOf } from '../runs.ts';
import { fileCopies } from '../write/copies.ts';
import { startsWithNewline } from '../write/cursor.ts';
import type { Writer } from '../write/writer.ts';
import { giveNewline, livingSections } from './newlines.ts';
import { settle } from './settle.ts';
import type { Survey } from './survey.ts';

/** A `Y.UndoManager` brings text back under new ids, and knows nothing of records. */
export function adoptUndo(writer: Writer, items: readonly Y.Item[]): void {
  const restored = items.filter((item) => isVisible(item) && restoredBy(item));
  for (const item of restored) {
    const source = { ...runOf(restoredBy(item)!), length: item.length };
    const hasMoved = [...writer.ledger.lineage.traces(source)].some(({ successor }) => successor);
    fileCopies(writer, hasMoved ? 'move' : 'restore', [{ source, copy: item.id }]);
  }
  // A newline at the very start has an empty paragraph before it.
  const keepEmptyFirst = (survey: Survey): boolean => {
    const head = livingSections(survey)[0]?.head;
    const isRestored = head?.text === '\n' && restored.some((item) => item === head.item && startsWithNewline(item));
    const removed =
      isRestored &&
      survey.sections.findLast(
        (one) => one.state === 'removed' && one.head!.index < head.index && !one.head!.trace.successor,
      );
    if (removed && removed.content.length === 0) giveNewline(survey, removed, 'restore');
    return !!removed;
  };
  settle(writer, [keepEmptyFirst]);
}
