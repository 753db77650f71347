// Lexical watches the typing. Blocks are made through the editor's commands, so that they keep their other attributes.
import type { AttributesInit } from '@glyphsync/protocol/text';
import { $createLinkNode } from '@lexical/link';
import {
  BOLD_ITALIC_STAR,
  BOLD_STAR,
  BOLD_UNDERSCORE,
  INLINE_CODE,
  ITALIC_STAR,
  ITALIC_UNDERSCORE,
  registerMarkdownShortcuts,
  STRIKETHROUGH,
  type TextMatchTransformer,
} from '@lexical/markdown';
import {
  $getEditor,
  $getSelection,
  $isTextNode,
  COMMAND_PRIORITY_NORMAL,
  KEY_ENTER_COMMAND,
  type LexicalEditor,
  type TextNode,
} from 'lexical';
import { type BlockType, SET_BLOCK_COMMAND, SET_PARAGRAPH_ATTRIBUTES_COMMAND } from '../../editor/index.ts';
import { $readFormatState } from './format-state.ts';
import { $insertRule } from './insert-actions.ts';
import { linkFor } from './links.ts';

/** Removes the typed marker if it starts a paragraph of one of the given kinds, and says whether it did. */
function $takeMarker(marker: TextNode, kinds: readonly BlockType[]): boolean {
  const { block, inTable } = $readFormatState();
  const paragraph = marker.getParentOrThrow();
  if (marker.getPreviousSibling() || paragraph.isInline() || inTable || !block || !kinds.includes(block)) return false;
  marker.remove(true);
  paragraph.select(0, 0);
  return true;
}

const PLAIN: readonly BlockType[] = ['paragraph', 'quote'];

function $startBlock(marker: TextNode, type: BlockType, attributes?: AttributesInit): boolean {
  // `- [ ] ` is a bullet by the time its box is typed.
  if (!$takeMarker(marker, type === 'check' ? [...PLAIN, 'bullet'] : PLAIN)) return false;
  $getEditor().dispatchCommand(SET_BLOCK_COMMAND, type);
  if (attributes) $getEditor().dispatchCommand(SET_PARAGRAPH_ATTRIBUTES_COMMAND, attributes);
  return true;
}

const $startCode = (marker: TextNode, language: string | undefined): boolean =>
  $startBlock(marker, 'code', { language: language?.toLowerCase() || false });

const typed = (
  trigger: string,
  regExp: RegExp,
  $replace: (node: TextNode, match: RegExpMatchArray) => unknown,
): TextMatchTransformer => ({
  type: 'text-match',
  dependencies: [],
  trigger,
  regExp,
  replace: (node, match) => void $replace(node, match),
});

function $makeLink(node: TextNode, [, label, address]: RegExpMatchArray): void {
  const url = linkFor(address!);
  if (!url || node.getParentOrThrow().isInline()) return;
  const link = $createLinkNode(url);
  node.insertAfter(link);
  link.append(node.setTextContent(label!)).selectNext(0, 0);
}

const SHORTCUTS = [
  typed(' ', /^(#{1,6}) $/, (marker, [, hashes]) => $startBlock(marker, `h${hashes!.length}` as BlockType)),
  typed(' ', /^[-*+] $/, (marker) => $startBlock(marker, 'bullet')),
  // Three digits at most, so that a sentence may start with a year.
  typed(' ', /^(\d{1,3})[.)] $/, (marker, [, start]) =>
    $startBlock(marker, 'number', { start: start !== '1' && Number(start) }),
  ),
  typed(' ', /^\[([ x]?)\] $/i, (marker, [, mark]) => $startBlock(marker, 'check', { checked: /x/i.test(mark!) })),
  typed(' ', /^> $/, (marker) => $startBlock(marker, 'quote')),
  typed(' ', /^```([\w#+.-]*) $/, (marker, [, language]) => $startCode(marker, language)),
  typed('-', /^---$/, (marker) => $takeMarker(marker, PLAIN) && $insertRule()),
  typed(')', /(?<![!\w\]])\[([^[\]]+)\]\(((?:[^()\s]|\([^()\s]*\))+)\)$/, $makeLink),
  INLINE_CODE,
  BOLD_ITALIC_STAR,
  BOLD_STAR,
  BOLD_UNDERSCORE,
  ITALIC_STAR,
  ITALIC_UNDERSCORE,
  STRIKETHROUGH,
];

function $startCodeOnEnter(event: KeyboardEvent | null): boolean {
  const selection = $getSelection();
  const caret = selection?.isCollapsed() ? selection.getStartEndPoints()?.[0] : undefined;
  const node = caret?.getNode();
  if (!$isTextNode(node) || caret?.offset !== node.getTextContentSize()) return false;
  const fence = /^```([\w#+.-]*)$/.exec(node.getTextContent());
  if (!fence || !$startCode(node, fence[1])) return false;
  event?.preventDefault();
  return true;
}

export function registerMarkdownTyping(editor: LexicalEditor): void {
  registerMarkdownShortcuts(editor, SHORTCUTS);
  editor.registerCommand(KEY_ENTER_COMMAND, $startCodeOnEnter, COMMAND_PRIORITY_NORMAL);
}
