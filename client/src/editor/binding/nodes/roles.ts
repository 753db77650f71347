// What part a node plays in the document, judged by its class and its place.
import type { ShapeName } from '@glyphsync/protocol/formats';
import { $isCodeNode } from '@lexical/code-core';
import { $isHorizontalRuleNode } from '@lexical/extension';
import { $isAutoLinkNode, $isLinkNode, type LinkNode } from '@lexical/link';
import { $isListItemNode, $isListNode } from '@lexical/list';
import { $isHeadingNode, $isQuoteNode } from '@lexical/rich-text';
import { $isTableCellNode, $isTableNode, $isTableRowNode } from '@lexical/table';
import {
  $getSlot,
  $getSlotNames,
  $isDecoratorNode,
  $isElementNode,
  $isParagraphNode,
  type ElementNode,
  type LexicalNode,
} from 'lexical';
import { $isGlyphNode } from '../../glyphs/glyph-node.ts';

export const $isBlockElement = (node: LexicalNode): node is ElementNode => $isElementNode(node) && !node.isInline();

export const $isInlineElement = (node: LexicalNode): node is ElementNode => $isElementNode(node) && node.isInline();

export const $isLink = (node: LexicalNode): node is LinkNode =>
  $isLinkNode(node) && !($isAutoLinkNode(node) && node.getIsUnlinked());

export const $isAppDecorator = (node: LexicalNode): boolean =>
  $isDecoratorNode(node) && !$isGlyphNode(node) && !$isHorizontalRuleNode(node);

/** The built-in kind of paragraph that a node is or extends. */
export function $baseOf(node: LexicalNode): ShapeName | undefined {
  if ($isParagraphNode(node)) return 'paragraph';
  if ($isListItemNode(node)) return 'listitem';
  if ($isHeadingNode(node)) return 'heading';
  if ($isCodeNode(node)) return 'code';
  if ($isQuoteNode(node) && !node.isShadowRoot()) return 'quote';
  return $isHorizontalRuleNode(node) ? 'horizontalrule' : undefined;
}

/** The part of a list or a table that a node is. */
export function $frameOf(node: LexicalNode): ShapeName | undefined {
  if ($isListNode(node)) return 'list';
  if ($isTableCellNode(node)) return 'tablecell';
  return $isTableRowNode(node) ? 'tablerow' : $isTableNode(node) ? 'table' : undefined;
}

export const $slotsOf = (node: LexicalNode): [name: string, value: LexicalNode][] =>
  $getSlotNames(node).map((name) => [name, $getSlot(node, name)!]);

/** The children that are paragraphs of their own. A decorator among text is a character of that text. */
export function $blocksAmong(parent: ElementNode, children: readonly LexicalNode[]): LexicalNode[] {
  const standsAlone =
    !$baseOf(parent) &&
    children.every((child) => $isBlockElement(child) || $isDecoratorNode(child)) &&
    ($isTableCellNode(parent) || children.some((child) => !child.isInline()));
  return children.filter(
    (child) => $isBlockElement(child) || $isHorizontalRuleNode(child) || (standsAlone && $isAppDecorator(child)),
  );
}

export const $canBeContainer = (node: LexicalNode): boolean =>
  $isBlockElement(node) ? !$frameOf(node) && !$isListItemNode(node) && !$isCodeNode(node) : $isAppDecorator(node);

/** Whether it is a container of the app's. The blocks in a plain paragraph or quote are read as if they followed it. */
export function $isContainer(node: LexicalNode, hasBlocks: boolean): boolean {
  const holdsBlocks = hasBlocks && !$baseOf(node) && node.getType() !== 'quote';
  return (holdsBlocks || $getSlotNames(node).length > 0) && $canBeContainer(node);
}
