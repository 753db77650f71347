import {
  changesBetween,
  diffParagraphs,
  type Edit,
  mapPosition,
  rebaseEdits,
  withKnownCells,
  withKnownNodes,
} from '@glyphsync/protocol/document';
import {
  type AttributedText,
  type Attributes,
  filterAttributes,
  holdsNodes,
  nodeAttributesIn,
  type Paragraph,
  parseNodeName,
  sameValue,
  withoutNodeAttributes,
} from '@glyphsync/protocol/text';
import { StylesAt } from './styles-at.ts';

const lost = (had: Attributes, kept: Attributes): Attributes =>
  Object.fromEntries(Object.entries(had).filter(([name]) => !(name in kept)));

const containersOf = (attributes: Attributes): Attributes =>
  filterAttributes(nodeAttributesIn(attributes), (name) => parseNodeName(name)?.id !== 'own');

const withKnownIds = (known: readonly Paragraph[], read: readonly Paragraph[]): readonly Paragraph[] =>
  withKnownCells(known, withKnownNodes(known, read));

/**
 * What someone changed in an export of `base`, as edits of `base`. `seen` is that export read back. Comparing with it,
 * and not with `base`, leaves alone all that the format could not carry, and new text takes that on from its place.
 */
export function differences(base: AttributedText, seen: AttributedText, edited: AttributedText): Edit[] {
  const losesNodes = !seen.paragraphs.some(holdsNodes);
  const before = withKnownIds(base.paragraphs, seen.paragraphs);
  const toBase = changesBetween(before, base.paragraphs);
  const [inBase, inSeen] = [new StylesAt(base), new StylesAt(seen)];
  const edits = diffParagraphs(before, withKnownIds(before, edited.paragraphs));
  const deletedFrom = new Set(edits.flatMap((edit) => (edit.type === 'delete' ? [edit.from] : [])));
  const styled = edits.map((edit) => {
    if (edit.type !== 'insert') return edit;
    const at = mapPosition(edit.at, toBase);
    const look = deletedFrom.has(edit.at) ? 'character' : 'typed';
    const style = lost(inBase[look](at), inSeen[look](edit.at));
    // New text joins an app's node only inside it, so that a word added after a mention is no part of that.
    const following = (base.string[at] ?? '\n') === '\n' ? {} : inBase.character(at);
    const inside = filterAttributes(
      nodeAttributesIn(style),
      (name) => losesNodes && sameValue(style[name], following[name]),
    );
    const attributes = { ...withoutNodeAttributes(style), ...inside, ...edit.attributes };
    const around = losesNodes ? containersOf(inBase.paragraph(at).attributes) : {};
    const { cell } = lost(inBase.paragraph(at).attributes, inSeen.paragraph(edit.at).attributes);
    return { ...edit, attributes, paragraph: { ...around, ...edit.paragraph, ...(cell && { cell }) } };
  });
  return rebaseEdits(styled, toBase);
}
