import {
  changesBetween,
  diffParagraphs,
  type Edit,
  mapPosition,
  rebaseEdits,
  withKnownCells,
} from '@glyphsync/protocol/document';
import type { AttributedText, Attributes } from '@glyphsync/protocol/text';
import { StylesAt } from './styles-at.ts';

const lost = (had: Attributes, kept: Attributes): Attributes =>
  Object.fromEntries(Object.entries(had).filter(([name]) => !(name in kept)));

/**
 * What someone changed in an export of `base`, as edits of `base`. `seen` is that export read back. Comparing with it,
 * and not with `base`, leaves alone all that the format could not carry, and new text takes that on from its place.
 */
export function differences(base: AttributedText, seen: AttributedText, edited: AttributedText): Edit[] {
  const before = withKnownCells(base.paragraphs, seen.paragraphs);
  const toBase = changesBetween(before, base.paragraphs);
  const [inBase, inSeen] = [new StylesAt(base), new StylesAt(seen)];
  const edits = diffParagraphs(before, withKnownCells(before, edited.paragraphs));
  const deletedFrom = new Set(edits.flatMap((edit) => (edit.type === 'delete' ? [edit.from] : [])));
  const styled = edits.map((edit) => {
    if (edit.type !== 'insert') return edit;
    const at = mapPosition(edit.at, toBase);
    const look = deletedFrom.has(edit.at) ? 'character' : 'typed';
    const attributes = { ...lost(inBase[look](at), inSeen[look](edit.at)), ...edit.attributes };
    const { cell } = lost(inBase.paragraph(at).attributes, inSeen.paragraph(edit.at).attributes);
    return { ...edit, attributes, ...(cell && { paragraph: { ...edit.paragraph, cell } }) };
  });
  return rebaseEdits(styled, toBase);
}
