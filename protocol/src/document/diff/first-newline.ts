// A diff treats the first paragraph like any other, as if it had a newline at position -1.
import { type Paragraph, paragraphStarts, toAttributes } from '../../text/index.ts';
import type { Edit } from '../edit.ts';
import { EditList } from './stretch.ts';

/** Rewrites such a diff, which is in order, for the real text. `first` is the paragraph that it leaves first. */
export function withoutFirstNewline(edits: readonly Edit[], before: readonly Paragraph[], first: Paragraph): Edit[] {
  let end = -1;
  for (const edit of edits) if (edit.type === 'delete' && edit.from === end) end = edit.to;
  if (end < 0 && !edits.some((edit) => edit.type === 'insert' && edit.at < 0)) return [...edits];

  const [leadingNewline, ...leading] = edits.filter((edit) => edit.type === 'insert').filter(({ at }) => at <= end);
  const next = before[paragraphStarts(before).indexOf(end + 1)];
  const restyling = edits.filter((edit) => edit.type === 'paragraph').find(({ at }) => at === end + 1);
  const list = new EditList();
  list.restyleParagraph(0, before[0]!, first);
  // If a paragraph that stays comes next, its newline is written again, so that no other takes its identity.
  const to = next ? end + 1 : end;
  if (to > 0) list.edits.push({ type: 'delete', from: 0, to });
  const paragraph = next && toAttributes({ ...next.attributes, ...restyling?.attributes });
  return [
    ...list.edits,
    ...leading.map((edit) => ({ ...edit, at: 0 })),
    ...(leadingNewline && paragraph ? [{ type: 'insert', at: 0, text: '\n', paragraph } as const] : []),
    ...edits.filter(
      (edit) => edit.type === 'format' || (edit !== restyling && ('at' in edit ? edit.at : edit.from) > end),
    ),
  ];
}
