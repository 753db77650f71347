import { $isCodeNode } from '@lexical/code-core';
import { $isLinkNode } from '@lexical/link';
import { $isListItemNode } from '@lexical/list';
import { $isTableCellNode, $isTableSelection } from '@lexical/table';
import { attributesOfCss, type CharacterStyle, characterStyle } from '@glyphsync/protocol/text';
import {
  $getRoot,
  $getSelection,
  $isElementNode,
  $isParagraphNode,
  $isRangeSelection,
  $isTextNode,
  type ElementFormatType,
  type ElementNode,
  type LexicalNode,
  type TextFormatType,
} from 'lexical';
import { $getBlockType, type BlockType } from '../../editor/index.ts';
import { $readCellState, type CellState } from './cell-state.ts';

const FORMATS = ['bold', 'italic', 'underline', 'strikethrough', 'code', 'superscript', 'subscript'] as const;

/** What the toolbar shows. Read from the start of the selection, so that its cost does not grow with the selection. */
export interface FormatState {
  readonly formats: readonly TextFormatType[];
  readonly style: CharacterStyle;
  readonly block: BlockType | undefined;
  readonly checked: boolean;
  readonly align: ElementFormatType;
  readonly direction: 'ltr' | 'rtl' | null;
  readonly language: string | undefined;
  readonly link: string | undefined;
  readonly inTable: boolean;
  readonly cells: CellState;
}

/** The first selected node, and then its ancestors. */
export function $selectedPath(): LexicalNode[] {
  const selection = $getSelection();
  const [anchor, focus] = selection?.getStartEndPoints() ?? [];
  const start = selection?.isBackward() ? focus : anchor;
  let node = start?.getNode() ?? selection?.getNodes()[0];
  // A range that starts at the very end of a text holds nothing of it.
  if ($isTextNode(node) && !selection?.isCollapsed() && start?.offset === node.getTextContentSize()) {
    const next = node.getNextSibling() ?? node.getParent()?.getNextSibling();
    node = ($isElementNode(next) ? next.getFirstDescendant() : next) ?? node;
  }
  return node ? [node, ...node.getParents()] : [];
}

export const $isBlock = (node: LexicalNode): node is ElementNode => $isElementNode(node) && !node.isInline();

export function $isEmpty(): boolean {
  const first = $getRoot().getFirstChild();
  return !first || ($isParagraphNode(first) && first.isEmpty() && !first.getNextSibling());
}

export function $readFormatState(): FormatState {
  const selection = $getSelection();
  const path = $selectedPath();
  const [first] = path;
  const paragraph = path.find($isBlock);
  const hasText = $isRangeSelection(selection) || $isTableSelection(selection);
  const isCaret = $isRangeSelection(selection) && selection.isCollapsed();
  const css = isCaret ? selection.style : $isTextNode(first) ? first.getStyle() : '';
  return {
    formats: FORMATS.filter((format) => hasText && selection.hasFormat(format)),
    style: characterStyle(attributesOfCss(css)),
    block: $getBlockType(),
    checked: path.find($isListItemNode)?.getChecked() ?? false,
    align: paragraph?.getFormatType() ?? '',
    direction: paragraph?.getDirection() ?? null,
    language: path.find($isCodeNode)?.getLanguage() ?? undefined,
    link: path.find($isLinkNode)?.getURL(),
    inTable: path.some($isTableCellNode),
    cells: $readCellState(path.find($isTableCellNode)),
  };
}
