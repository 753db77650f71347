// Lexical makes a new node when a block is split or changes its kind, or when typing differs in format from the text
// around it, and a new node has none of the old one's extras. These rules hand them on.
import type { Edit } from '@glyphsync/protocol/document';
import {
  attributeOf,
  type Attributes,
  customAttributes,
  filterAttributes,
  isParagraphAttribute,
  NO_ATTRIBUTES,
  sameValue,
  sliceSpans,
  withoutObjectAttributes,
} from '@glyphsync/protocol/text';
import type { TextMap } from './text-map.ts';

const CARRIED = new Set(['lineSpacing', 'paragraphSpacing', 'firstLineIndent', 'quote']);
const isCarried = (name: string): boolean => CARRIED.has(name) || !isParagraphAttribute(name);

/** The custom attributes that the characters on both sides of a position share. */
function customAround(map: TextMap, position: number): Attributes {
  const index = map.indexAt(position);
  const offset = position - map.starts[index]!;
  const spans =
    offset > 0 && position < map.endOf(index) ? sliceSpans(map.paragraphs[index]!.spans, offset - 1, offset + 1) : [];
  if (spans.length === 0) return NO_ATTRIBUTES;
  const [left, right] = [withoutObjectAttributes(customAttributes(spans[0]!.attributes)), spans.at(-1)!.attributes];
  return filterAttributes(left, (name) => sameValue(left[name], attributeOf(right, name)));
}

/** `edits` turn `before` into `after`. With `areBlocksExact`, new blocks have their attributes already. */
export function inheritExtras(
  edits: readonly Edit[],
  before: TextMap,
  after: TextMap,
  areBlocksExact: boolean,
): Edit[] {
  let oldKeys: Set<string> | undefined;
  const isNewBlock = (position: number): boolean =>
    !areBlocksExact && !(oldKeys ??= new Set(before.keys)).has(after.keys[after.indexAt(position)]!);
  const attributesAt = (position: number): Attributes => before.paragraphs[before.indexAt(position)]!.attributes;
  // How far the edits so far have moved the text. A deletion does not move what is inserted in its place.
  let shift = 0;
  let deletion: { from: number; to: number } | undefined;
  return edits.map((edit): Edit => {
    if (edit.type === 'format') return edit;
    if (deletion && (edit.type === 'delete' || edit.at >= deletion.to)) {
      shift -= deletion.to - deletion.from;
      deletion = undefined;
    }
    if (edit.type === 'delete') return (deletion = edit);
    if (edit.type === 'paragraph') {
      if (!isNewBlock(edit.at + shift)) return edit;
      // Quoted body text is a kind of node, so a new node without the quote means that it was taken off.
      const losesQuote = attributesAt(edit.at).block === undefined;
      const isKept = (name: string): boolean => isCarried(name) && !(name === 'quote' && losesQuote);
      return {
        ...edit,
        attributes: filterAttributes(
          edit.attributes as Attributes,
          (name) => edit.attributes[name] !== false || !isKept(name),
        ),
      };
    }
    shift += edit.text.length;
    if (edit.text !== '\n') return { ...edit, attributes: { ...customAround(before, edit.at), ...edit.attributes } };
    if (!isNewBlock(edit.at + shift) || edit.paragraph?.block === 'cell') return edit;
    return { ...edit, paragraph: { ...filterAttributes(attributesAt(edit.at), isCarried), ...edit.paragraph } };
  });
}

/**
 * When a deletion ends where a paragraph starts, Lexical moves that paragraph's text into the first one of the
 * selection. If all of the first has gone, the text that stays keeps its own kind, tick and the rest.
 */
export function keepSurvivor(edits: readonly Edit[], before: TextMap, after: TextMap): readonly Edit[] {
  const [deletion, ...others] = edits;
  const isTypedOver = others.every((edit) => edit.type === 'insert' && edit.text !== '\n');
  if (deletion?.type !== 'delete' || !isTypedOver) return edits;
  const [first, last] = [before.indexAt(deletion.from), before.indexAt(deletion.to)];
  const isOfWholeLines = first < last && before.starts[first] === deletion.from && before.starts[last] === deletion.to;
  const [gone, kept] = [before.paragraphs[first]!.attributes, before.paragraphs[last]!.attributes];
  if (!isOfWholeLines || after.keys[first] !== before.keys[first] || gone.cell || kept.cell) return edits;
  const attributes = { ...Object.fromEntries(Object.keys(gone).map((name) => [name, false])), ...kept };
  return [{ type: 'paragraph', at: deletion.from, attributes }, ...edits];
}
