import { diffParagraphs, type Edit } from '@glyphsync/protocol/document';
import { AttributedText } from '@glyphsync/protocol/text';
import { isInsideWord } from '../reading/words.ts';

/** The custom attribute that holds `added`, `removed` or `restyled`. */
export const CHANGE = 'glyphsyncChange';

/** Text that both sides have: `from..to` in the old one, and `shift` further on in the new. */
interface Kept {
  from: number;
  to: number;
  readonly shift: number;
}

/** The first starts at the start and the last ends at the end, even if they are empty. */
function keptBy(edits: readonly Edit[], length: number): Kept[] {
  const kept: Kept[] = [];
  let [from, shift] = [0, 0];
  for (const edit of edits) {
    if (edit.type !== 'insert' && edit.type !== 'delete') continue;
    kept.push({ from, to: Math.max(from, edit.type === 'insert' ? edit.at : edit.from), shift });
    from = Math.max(from, edit.type === 'insert' ? edit.at : edit.to);
    shift += edit.type === 'insert' ? edit.text.length : edit.from - edit.to;
  }
  return [...kept, { from, to: length, shift }];
}

/** The smallest edit is hard to read: it keeps the “t” of “two” in “three”, and the spaces of a rewritten phrase. */
function inWholeWords(kept: Kept[], before: string, after: string): Kept[] {
  return kept.filter((part, index) => {
    const cutsWord = (at: number): boolean => isInsideWord(before, at) || isInsideWord(after, at + part.shift);
    while (part.from < part.to && cutsWord(part.from)) part.from++;
    while (part.from < part.to && cutsWord(part.to)) part.to--;
    return index === 0 || index === kept.length - 1 || !/^ ?$/.test(before.slice(part.from, part.to));
  });
}

/** 1 for each character of the old text whose style, or whose paragraph's, is changed. */
function restyledBy(edits: readonly Edit[], before: AttributedText): Uint8Array {
  const flags = new Uint8Array(before.length);
  for (const edit of edits) {
    if (edit.type === 'format') flags.fill(1, edit.from, edit.to);
    if (edit.type !== 'paragraph') continue;
    const [start, length] = before.paragraphAt(edit.at).range;
    flags.fill(1, start, start + length);
  }
  return flags;
}

/** `after`, with what was removed from `before` put back in its place, and every difference marked. */
export function markChanges(before: AttributedText, after: AttributedText): AttributedText {
  const edits = diffParagraphs(before.paragraphs, after.paragraphs);
  const restyled = restyledBy(edits, before);
  const parts: AttributedText[] = [];
  function add(source: AttributedText, from: number, to: number, change: string | false): void {
    if (to > from) parts.push(source.slice(from, to).mergeAttributes({ [CHANGE]: change }));
  }

  let previous: Kept = { from: 0, to: 0, shift: 0 };
  for (const part of inWholeWords(keptBy(edits, before.length), before.string, after.string)) {
    const { from, to, shift } = part;
    add(before, previous.to, from, 'removed');
    add(after, previous.to + previous.shift, from + shift, 'added');
    for (let start = from, end = from; start < to; start = end) {
      while (end < to && restyled[end] === restyled[start]) end++;
      add(after, start + shift, end + shift, restyled[start] === 1 && 'restyled');
    }
    previous = part;
  }
  return AttributedText.join(parts);
}
