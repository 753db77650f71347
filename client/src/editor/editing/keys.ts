// Where Lexical's own answer to a key is not the one that people expect of this document.
import { paragraphStyle } from '@glyphsync/protocol/text';
import { $isCodeNode } from '@lexical/code-core';
import { $isListItemNode, type ListItemNode } from '@lexical/list';
import { $isQuoteNode } from '@lexical/rich-text';
import {
  $copyNode,
  $createParagraphNode,
  $findMatchingParent,
  $getSelection,
  $isRangeSelection,
  $isTextNode,
  BEFORE_INPUT_COMMAND,
  COMMAND_PRIORITY_LOW,
  DELETE_CHARACTER_COMMAND,
  type ElementNode,
  INDENT_CONTENT_COMMAND,
  INSERT_PARAGRAPH_COMMAND,
  INSERT_TAB_COMMAND,
  KEY_ARROW_DOWN_COMMAND,
  KEY_TAB_COMMAND,
  type LexicalEditor,
  mergeRegister,
  OUTDENT_CONTENT_COMMAND,
  type PointType,
} from 'lexical';
import type { Binding } from '../binding/binding.ts';
import { $isBlockElement } from '../binding/nodes/roles.ts';
import { $restyleParagraphs, $setBlock } from './attributes.ts';

function $caret(): { point: PointType; block: ElementNode } | undefined {
  const selection = $getSelection();
  if (!$isRangeSelection(selection) || !selection.isCollapsed()) return undefined;
  const block = $findMatchingParent(selection.anchor.getNode(), $isBlockElement);
  return block ? { point: selection.anchor, block } : undefined;
}

const $isAtStart = (point: PointType, block: ElementNode): boolean =>
  point.offset === 0 && (point.getNode().is(block) || point.getNode().is(block.getFirstDescendant()));

const $leaveQuote = (binding: Binding): boolean =>
  $restyleParagraphs(binding, ({ attributes }) => ({ quote: (paragraphStyle(attributes).quote ?? 1) - 1 || false }));

const graphemes = new Intl.Segmenter();

/** Browsers would take an accent off its letter, and Lexical one member out of a family. */
function $deleteGrapheme({ offset, key }: PointType, isBackward: boolean): boolean {
  const selection = $getSelection();
  const node = $isRangeSelection(selection) && selection.anchor.getNode();
  if (!node || !$isTextNode(node) || !node.isSimpleText()) return false;
  const atEdge = offset === (isBackward ? 0 : node.getTextContentSize());
  const target = !atEdge ? node : isBackward ? node.getPreviousSibling() : node.getNextSibling();
  if (!$isTextNode(target) || !target.isSimpleText()) return false;
  const at = target.getKey() === key ? offset : isBackward ? target.getTextContentSize() : 0;
  const found = graphemes.segment(target.getTextContent()).containing(isBackward ? at - 1 : at);
  if (!found) return false;
  selection.setTextNodeRange(target, found.index, target, found.index + found.segment.length).removeText();
  return true;
}

function $onDelete(binding: Binding, isBackward: boolean): boolean {
  const caret = $caret();
  if (!caret) return false;
  if (isBackward && $isAtStart(caret.point, caret.block)) {
    if ($isCodeNode(caret.block)) return $setBlock(binding, 'paragraph');
    if ($isQuoteNode(caret.block) && !$isQuoteNode(caret.block.getPreviousSibling())) return $leaveQuote(binding);
  }
  return $deleteGrapheme(caret.point, isBackward);
}

/** A code block that ends the document would otherwise have no way out by arrow keys. */
function $leaveLastCodeBlock(event: KeyboardEvent): boolean {
  const caret = $caret();
  if (!caret || event.shiftKey || !$isCodeNode(caret.block) || caret.block.getNextSibling()) return false;
  const { point, block } = caret;
  const isAtEnd = point.getNode().is(block)
    ? point.offset === block.getChildrenSize()
    : point.getNode().is(block.getLastDescendant()) && point.offset === point.getNode().getTextContentSize();
  if (!isAtEnd) return false;
  event.preventDefault();
  block.insertAfter($createParagraphNode()).selectStart();
  return true;
}

/** Elsewhere Tab moves the focus on, so that the editor is no trap for the keyboard. */
function $onTab(editor: LexicalEditor, event: KeyboardEvent): boolean {
  const selection = $getSelection();
  const block = $isRangeSelection(selection) && $findMatchingParent(selection.anchor.getNode(), $isBlockElement);
  if (!block) return false;
  if ($isListItemNode(block)) editor.dispatchCommand(event.shiftKey ? OUTDENT_CONTENT_COMMAND : INDENT_CONTENT_COMMAND);
  else if ($isCodeNode(block) && !event.shiftKey && selection.isCollapsed()) editor.dispatchCommand(INSERT_TAB_COMMAND);
  else return false;
  event.preventDefault();
  return true;
}

/** Lexical would move the text to a new item, and leave its tick behind. */
function $addItemAbove(item: ListItemNode): boolean {
  item.insertBefore($copyNode(item).setChecked(item.getChecked() === undefined ? undefined : false));
  return true;
}

/** A browser that inserts a tab by itself splits the text node, and Lexical then loses the tab or the text before it. */
function $insertWithTabs(event: InputEvent): boolean {
  const selection = $getSelection();
  if (event.inputType !== 'insertText' || !event.data?.includes('\t') || !$isRangeSelection(selection)) return false;
  event.preventDefault();
  selection.insertRawText(event.data);
  return true;
}

export function registerKeys(editor: LexicalEditor, binding: Binding): () => void {
  const $onEnter = (): boolean => {
    const { point, block } = $caret() ?? {};
    if ($isListItemNode(block) && !block.isEmpty() && $isAtStart(point!, block)) return $addItemAbove(block);
    return $isQuoteNode(block) && block.isEmpty() && $leaveQuote(binding);
  };
  return mergeRegister(
    editor.registerCommand(
      DELETE_CHARACTER_COMMAND,
      (isBackward) => $onDelete(binding, isBackward),
      COMMAND_PRIORITY_LOW,
    ),
    editor.registerCommand(BEFORE_INPUT_COMMAND, $insertWithTabs, COMMAND_PRIORITY_LOW),
    editor.registerCommand(INSERT_PARAGRAPH_COMMAND, $onEnter, COMMAND_PRIORITY_LOW),
    editor.registerCommand(
      KEY_ARROW_DOWN_COMMAND,
      (event) => editor.isEditable() && $leaveLastCodeBlock(event),
      COMMAND_PRIORITY_LOW,
    ),
    editor.registerCommand(
      KEY_TAB_COMMAND,
      (event) => editor.isEditable() && $onTab(editor, event),
      COMMAND_PRIORITY_LOW,
    ),
  );
}
