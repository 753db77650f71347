// An address becomes a link in an update of its own, so that undo takes back the link and leaves the text.
import { $isCodeNode } from '@lexical/code-core';
import { $createLinkNode, $isLinkNode } from '@lexical/link';
import {
  $getEditor,
  $getNodeByKey,
  $getSelection,
  $isRangeSelection,
  $isTextNode,
  $onUpdate,
  COLLABORATION_TAG,
  COMMAND_PRIORITY_CRITICAL,
  HISTORIC_TAG,
  HISTORY_PUSH_TAG,
  INSERT_LINE_BREAK_COMMAND,
  INSERT_PARAGRAPH_COMMAND,
  KEY_TAB_COMMAND,
  type LexicalEditor,
  mergeRegister,
  type NodeKey,
  PASTE_TAG,
  type TextNode,
  type UpdateListenerPayload,
} from 'lexical';
import { type Address, findAddresses, showsAddress, urlOf } from './addresses.ts';

const LONGEST_ADDRESS = 2048;

type Typed = Address & { readonly key: NodeKey; readonly text: string };

/** The address in the word before the caret, where `ending` is what must stand between the two. */
function $addressBeforeCaret(ending: RegExp): Typed | undefined {
  const selection = $getSelection();
  if (!$isRangeSelection(selection) || !selection.isCollapsed()) return undefined;
  const node = selection.anchor.getNode();
  const parent = node.getParent();
  if (!$isTextNode(node) || node.hasFormat('code') || $isCodeNode(parent) || parent?.isInline()) return undefined;
  const { offset } = selection.anchor;
  const before = node.getTextContent().slice(Math.max(0, offset - LONGEST_ADDRESS), offset);
  const gap = ending.exec(before)?.[0];
  if (gap === undefined) return undefined;
  const word = before
    .slice(0, before.length - gap.length)
    .split(/\s/)
    .at(-1)!;
  const found = findAddresses(word).at(-1);
  if (!found) return undefined;
  const start = offset - gap.length - word.length;
  const text = word.slice(found.from, found.to);
  return { key: node.getKey(), from: start + found.from, to: start + found.to, url: found.url, text };
}

function $link({ key, from, to, url, text }: Typed): void {
  const node = $getNodeByKey(key);
  if (!$isTextNode(node) || node.getParent()?.isInline() || node.getTextContent().slice(from, to) !== text) return;
  const address = node.splitText(from, to)[from === 0 ? 0 : 1]!;
  const link = $createLinkNode(url);
  address.insertBefore(link, false);
  link.append(address);
}

/** A link that shows its address goes on leading where it says when that text is edited. */
export function $followAddress(node: TextNode): void {
  const link = node.getParent();
  if (!$isLinkNode(link)) return;
  const [text, url] = [link.getTextContent(), link.getURL()];
  const before = $getEditor()
    .getEditorState()
    .read(() => $getNodeByKey(link.getKey())?.getTextContent());
  if (before === undefined || before === text || !showsAddress(before, url)) return;
  const scheme = /^(https?:\/\/|mailto:)/i.exec(url)?.[0] ?? '';
  // Half-way through an edit the text may be no address that would be recognised.
  const next = urlOf(text) ?? urlOf(scheme + text);
  if (next) link.setURL(next);
}

export function registerAutoLink(editor: LexicalEditor): () => void {
  const link = (typed: Typed): void => editor.update(() => $link(typed), { tag: HISTORY_PUSH_TAG });

  function afterSpace({ editorState, prevEditorState, dirtyLeaves, tags }: UpdateListenerPayload): void {
    if (dirtyLeaves.size === 0 || editor.isComposing()) return;
    if ([COLLABORATION_TAG, HISTORIC_TAG, PASTE_TAG].some((tag) => tags.has(tag))) return;
    const typed = editorState.read(() => $addressBeforeCaret(/\s$/));
    const $length = (): number => $getNodeByKey(typed!.key)?.getTextContentSize() ?? 0;
    // Deleting back to the space must not bring back a link that was taken off.
    if (typed && editorState.read($length) > prevEditorState.read($length)) link(typed);
  }

  function $beforeLeaving(): boolean {
    const typed = editor.isEditable() && $addressBeforeCaret(/$/);
    if (typed) $onUpdate(() => link(typed));
    return false;
  }

  return mergeRegister(
    editor.registerUpdateListener(afterSpace),
    editor.registerCommand(INSERT_PARAGRAPH_COMMAND, $beforeLeaving, COMMAND_PRIORITY_CRITICAL),
    editor.registerCommand(INSERT_LINE_BREAK_COMMAND, $beforeLeaving, COMMAND_PRIORITY_CRITICAL),
    editor.registerCommand(KEY_TAB_COMMAND, $beforeLeaving, COMMAND_PRIORITY_CRITICAL),
  );
}
