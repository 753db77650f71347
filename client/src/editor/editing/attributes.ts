// The commands that set attributes. They work on the document's paragraphs, so they reach glyphs and keep what
// they are not asked to change.
import {
  type AttributesInit,
  cellOf,
  filterAttributes,
  forCharacters,
  forParagraph,
  INLINE_NODE,
  isBlockDecorator,
  isObjectAttribute,
  layered,
  type Paragraph,
  paragraphStyle,
  restyleCharacters,
  toAttributes,
} from '@glyphsync/protocol/text';
import { $isCodeNode } from '@lexical/code-core';
import { TOGGLE_LINK_COMMAND } from '@lexical/link';
import { $isListItemNode, $isListNode } from '@lexical/list';
import { $isHeadingNode, $isQuoteNode } from '@lexical/rich-text';
import {
  $findMatchingParent,
  $getSelection,
  $getState,
  $isRangeSelection,
  COMMAND_PRIORITY_CRITICAL,
  COMMAND_PRIORITY_EDITOR,
  COMMAND_PRIORITY_LOW,
  type CommandListener,
  type CommandPayloadType,
  type ElementFormatType,
  FORMAT_ELEMENT_COMMAND,
  type LexicalEditor,
  mergeRegister,
} from 'lexical';
import type { Binding } from '../binding/binding.ts';
import { isListType } from '@glyphsync/protocol/formats';
import { extrasState } from '../binding/node-state.ts';
import { $isBlockElement } from '../binding/nodes/roles.ts';
import { alignOf } from '../binding/read-tree.ts';
import { $rewrite } from '../binding/rewrite.ts';
import { $selectedRanges } from '../binding/selection.ts';
import type { TextMap } from '../binding/text-map.ts';
import { attributesOfStyle, styleOfAttributes } from '../binding/text-style.ts';
import {
  type BlockType,
  SET_ATTRIBUTES_COMMAND,
  SET_BLOCK_COMMAND,
  SET_PARAGRAPH_ATTRIBUTES_COMMAND,
} from '../commands.ts';

function $setAttributes(binding: Binding, given: AttributesInit): boolean {
  const changes = Object.fromEntries(Object.entries(given).filter(([name]) => !isObjectAttribute(name)));
  const selection = $getSelection();
  if ($isRangeSelection(selection)) {
    // What is typed next.
    const typing = attributesOfStyle({ format: selection.format, style: selection.style, link: undefined, extras: {} });
    const { format, style } = styleOfAttributes(layered(typing, changes));
    selection.setFormat(format);
    selection.setStyle(style);
    if (selection.isCollapsed()) return true;
  }
  return $rewrite(binding, (map) => {
    const ranges = $selectedRanges(map).map(([from, to]) => [from, to - from] as const);
    return { paragraphs: restyleCharacters(map.paragraphs, ranges, (old) => forCharacters(layered(old, changes))) };
  });
}

/** A selection that ends at the start of a paragraph leaves it out. A code block is taken whole. */
function $selectedIndices(map: TextMap): Set<number> {
  const keys = new Set<string>();
  for (const [from, to] of $selectedRanges(map)) {
    const first = map.indexAt(from);
    for (const key of map.keys.slice(first, Math.max(first, map.indexAt(to - 1)) + 1)) keys.add(key);
  }
  return new Set(map.keys.flatMap((key, index) => (keys.has(key) ? index : [])));
}

export function $restyleParagraphs(binding: Binding, changesFor: (paragraph: Paragraph) => AttributesInit): boolean {
  return $rewrite(binding, (map) => {
    const selected = $selectedIndices(map);
    const restyled = (old: Paragraph): Paragraph => ({
      attributes: forParagraph(layered(old.attributes, changesFor(old))),
      spans: old.spans,
    });
    return { paragraphs: map.paragraphs.map((old, index) => (selected.has(index) ? restyled(old) : old)) };
  });
}

function blockChanges(paragraph: Paragraph, type: BlockType): AttributesInit {
  const { block, quote } = paragraphStyle(paragraph.attributes);
  if (isBlockDecorator(paragraph)) return {};
  if (cellOf(paragraph) || (block === 'rule' && paragraph.spans.length === 0) || block === type) return {};
  const cleared = filterAttributes(paragraph.attributes, (name) => ['checked', 'language', 'start'].includes(name));
  return {
    ...Object.fromEntries(Object.keys(cleared).map((name) => [name, false])),
    ...(isListType(block) && !isListType(type) && { indent: false }),
    block: type !== 'paragraph' && type !== 'quote' && type,
    // A quoted heading or item first becomes quoted text, and only that leaves the quote.
    ...toAttributes({ quote: type === 'quote' && (quote ?? 1) }),
    ...(type === 'paragraph' && block === undefined && { quote: false }),
  };
}

export const $setBlock = (binding: Binding, type: BlockType): boolean =>
  $restyleParagraphs(binding, (paragraph) => blockChanges(paragraph, type));

/** The kind of block in which the selection starts, as `SET_BLOCK_COMMAND` names it. */
export function $getBlockType(): BlockType | undefined {
  const anchor = $getSelection()?.getStartEndPoints()?.[0].getNode();
  const block = anchor && $findMatchingParent(anchor, $isBlockElement);
  if (!block) return undefined;
  const list = block.getParent();
  if ($isListItemNode(block) && $isListNode(list)) return list.getListType();
  if ($isHeadingNode(block)) return block.getTag();
  if ($isCodeNode(block)) return 'code';
  return $isQuoteNode(block) || $getState(block, extrasState).quote ? 'quote' : 'paragraph';
}

function linkAttributes(link: CommandPayloadType<typeof TOGGLE_LINK_COMMAND>): AttributesInit {
  if (typeof link === 'string' || !link) return { link: link ?? false };
  const given = (['rel', 'target', 'title'] as const).filter((name) => link[name] !== undefined);
  const fields = given.map(
    (name) => [`${INLINE_NODE}link.${name}`, link[name] ? { value: link[name] } : false] as const,
  );
  return { link: link.url, ...Object.fromEntries(fields) };
}

export function registerAttributeCommands(editor: LexicalEditor, binding: Binding): () => void {
  // Lexical's own handler would wrap a rule in the link, so it gets only a caret that is in text.
  const $link: CommandListener<CommandPayloadType<typeof TOGGLE_LINK_COMMAND>> = (link) => {
    const selection = $getSelection();
    if ($isRangeSelection(selection) && selection.isCollapsed()) return $isBlockElement(selection.anchor.getNode());
    return $setAttributes(binding, linkAttributes(link));
  };
  // And this one would align a selected table or list, which the document has no attributes for.
  const $align = (format: ElementFormatType): boolean =>
    $restyleParagraphs(binding, () => ({ align: alignOf(format) ?? false }));
  return mergeRegister(
    editor.registerCommand(TOGGLE_LINK_COMMAND, $link, COMMAND_PRIORITY_LOW),
    editor.registerCommand(FORMAT_ELEMENT_COMMAND, $align, COMMAND_PRIORITY_CRITICAL),
    editor.registerCommand(
      SET_ATTRIBUTES_COMMAND,
      (changes) => $setAttributes(binding, changes),
      COMMAND_PRIORITY_EDITOR,
    ),
    editor.registerCommand(SET_BLOCK_COMMAND, (type) => $setBlock(binding, type), COMMAND_PRIORITY_EDITOR),
    editor.registerCommand(
      SET_PARAGRAPH_ATTRIBUTES_COMMAND,
      (changes) => $restyleParagraphs(binding, () => changes),
      COMMAND_PRIORITY_EDITOR,
    ),
  );
}
