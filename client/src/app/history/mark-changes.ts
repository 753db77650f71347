import { diffParagraphs } from '@glyphsync/protocol/document';
import { AttributedText } from '@glyphsync/protocol/text';

/** The custom attribute that holds `added`, `removed` or `restyled`. */
export const CHANGE = 'glyphsyncChange';

/** `after`, with what was removed from `before` put back in its place, and every difference marked. */
export function markChanges(before: AttributedText, after: AttributedText): AttributedText {
  const edits = diffParagraphs(before.paragraphs, after.paragraphs);
  const isRestyled = new Uint8Array(before.length + 1);
  for (const edit of edits) {
    if (edit.type === 'format') isRestyled.fill(1, edit.from, edit.to);
    if (edit.type !== 'paragraph') continue;
    const [start, length] = before.paragraphAt(edit.at).range;
    isRestyled.fill(1, start, start + length);
  }

  const parts: AttributedText[] = [];
  let atBefore = 0;
  let atAfter = 0;

  function takeFromAfter(length: number, change?: string): void {
    parts.push(after.slice(atAfter, atAfter + length).mergeAttributes({ [CHANGE]: change }));
    atAfter += length;
  }

  function keepUpTo(end: number): void {
    while (atBefore < end) {
      const restyled = isRestyled[atBefore]!;
      const next = isRestyled.subarray(atBefore, end).indexOf(1 - restyled);
      const length = next < 0 ? end - atBefore : next;
      takeFromAfter(length, restyled ? 'restyled' : undefined);
      atBefore += length;
    }
  }

  for (const edit of edits) {
    if (edit.type === 'insert') {
      keepUpTo(edit.at);
      takeFromAfter(edit.text.length, 'added');
    } else if (edit.type === 'delete') {
      keepUpTo(edit.from);
      parts.push(before.slice(edit.from, edit.to).mergeAttributes({ [CHANGE]: 'removed' }));
      atBefore = edit.to;
    }
  }
  keepUpTo(before.length);
  return AttributedText.join(parts);
}
