// Takes back one step of a journal, wherever its text is by now, and leaves what others have written.
import { runAt, RunMap, within } from '../runs.ts';
import { settleEdit } from '../settle/settle.ts';
import { takeFirstHead } from '../write/first-paragraph.ts';
import { entriesOf, type JournalEntry } from '../write/journal.ts';
import type { Writer } from '../write/writer.ts';
import { undoDeletions } from './deletions.ts';
import { undoInsertions } from './insertions.ts';
import { undoMove } from './moves.ts';
import { undoStyles } from './styles.ts';

export function undoStep(writer: Writer, step: readonly JournalEntry[]): void {
  const moves = entriesOf(step, 'moved');
  const [copies, staysDeleted] = [new RunMap<true>(), new RunMap<true>()];
  for (const { source, copy } of moves.flatMap(({ pairs }) => pairs)) {
    staysDeleted.set(source, true);
    copies.set(runAt(copy, source.length), true);
  }
  const inserted = entriesOf(step, 'inserted').flatMap((entry) =>
    [...within(entry.run, copies, false)].map((run) => ({ ...entry, run })),
  );
  for (const { run } of inserted) staysDeleted.set(run, true);
  const deleted = entriesOf(step, 'deleted').flatMap(({ run, piece }) =>
    [...within(run, staysDeleted, false)].map((kept) => {
      const start = kept.clock - run.clock;
      return { run: kept, piece: { ...piece, text: piece.text.slice(start, start + kept.length) } };
    }),
  );

  undoStyles(writer, entriesOf(step, 'restyled'));
  if (step.some(({ type }) => type !== 'restyled') && writer.ledger.hasFirstHead) takeFirstHead(writer);
  if (deleted.length > 0) undoDeletions(writer, deleted);
  for (const move of moves.toReversed()) undoMove(writer, move);
  const removed = inserted.length > 0 ? undoInsertions(writer, inserted) : [];
  settleEdit(
    writer,
    removed.filter(({ block }) => block === 'cell'),
  );
}
