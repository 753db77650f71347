// For an editor that made its edits before it could show the document's latest changes.
import type { Paragraph } from '../../text/index.ts';
import { type Change, mapPosition } from '../changes.ts';
import { diffParagraphs } from './diff.ts';
import type { Edit } from '../edit.ts';

/** The insertions and deletions that would lead from one text to the other. */
export function changesBetween(before: readonly Paragraph[], after: readonly Paragraph[]): Change[] {
  const changes: Change[] = [];
  for (const edit of diffParagraphs(before, after)) {
    if (edit.type === 'delete') changes.push({ from: edit.from, to: edit.to, length: 0, isRestyle: false });
    if (edit.type !== 'insert') continue;
    const last = changes.at(-1)?.from === edit.at ? changes.pop()! : { from: edit.at, to: edit.at, length: 0 };
    changes.push({ ...last, length: last.length + edit.text.length, isRestyle: false });
  }
  return changes;
}

/** The parts of an old range that are still there, at their new positions. What was inserted in it is left out. */
function survivorsOf(from: number, to: number, changes: readonly Change[]): { from: number; to: number }[] {
  const parts: { from: number; to: number }[] = [];
  let shift = 0;
  for (const change of changes) {
    if (change.from >= to) break;
    if (change.isRestyle) continue;
    if (change.from > from) parts.push({ from: from + shift, to: change.from + shift });
    from = Math.max(from, change.to);
    shift += change.length - (change.to - change.from);
  }
  return from < to ? [...parts, { from: from + shift, to: to + shift }] : parts;
}

/** The same edits for the text as it is after `changes`. */
export function rebaseEdits(edits: readonly Edit[], changes: readonly Change[]): Edit[] {
  return edits.flatMap((edit): Edit[] => {
    if (edit.type === 'insert') return [{ ...edit, at: mapPosition(edit.at, changes) }];
    if (edit.type !== 'paragraph')
      return survivorsOf(edit.from, edit.to, changes).map((part) => ({ ...edit, ...part }));
    // A paragraph is its newline: if that has gone, there is nothing to restyle.
    return edit.at === 0 ? [edit] : survivorsOf(edit.at - 1, edit.at, changes).map(({ to }) => ({ ...edit, at: to }));
  });
}
