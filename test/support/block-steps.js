// What a person does in a Lexical editor, whichever binding it has, at places named by their text. A step puts the
// caret `before` or `after` some text, or selects `over` it, perhaps `until` the start of other text. Without a place
// it goes on at the caret. Blocks and rows are removed and moved as a drag handle does it.
import { TOGGLE_LINK_COMMAND } from '@lexical/link';
import { $createListNode, $isListItemNode } from '@lexical/list';
import { $wrapSelectionInMarkNode } from '@lexical/mark';
import { $createHeadingNode } from '@lexical/rich-text';
import { $setBlocksType } from '@lexical/selection';
import * as table from '@lexical/table';
import * as lexical from 'lexical';
import { ADDRESS } from './blocks.js';

/** Thrown when the text that a step names is not there. */
export class MissingText extends Error {}

const $isBlock = (node) => lexical.$isElementNode(node) && !node.isInline();

/** The points at the two ends of some text, which may run over several nodes. */
function $find(text) {
  const nodes = lexical.$getRoot().getAllTextNodes();
  const start = nodes
    .map((node) => node.getTextContent())
    .join('')
    .indexOf(text);
  if (start < 0) throw new MissingText(`The editor does not show "${text}".`);
  const $pointAt = (offset, leansRight) => {
    for (const node of nodes) {
      if (offset < node.getTextContentSize() + (leansRight ? 0 : 1)) return { node, offset };
      offset -= node.getTextContentSize();
    }
    throw new RangeError('The offset is past the end.');
  };
  return { start: $pointAt(start, true), end: $pointAt(start + text.length, false) };
}

function $select({ before, after, over, until }) {
  const anchor = after ? $find(after).end : $find(before ?? over).start;
  const focus = until ? $find(until).start : over ? $find(over).end : anchor;
  const selection = lexical
    .$createRangeSelection()
    .setTextNodeRange(anchor.node, anchor.offset, focus.node, focus.offset);
  // As Lexical does when the browser reports a selection.
  selection.format = anchor.node.getFormat() & focus.node.getFormat();
  lexical.$setSelection(selection);
}

const $around = (text, isWanted) => lexical.$findMatchingParent($find(text).start.node, isWanted);
const $blockOf = (text) => $around(text, table.$isTableNode) ?? $around(text, $isBlock);
const $cellOf = (text) => $around(text, table.$isTableCellNode);

const $putBeside = (node, target, isBefore) =>
  node.is(target) || target[isBefore ? 'insertBefore' : 'insertAfter'](node);

/** Every block stays of its kind, so an item may need a list of its own, and another block may part a list. */
function $moveBlock({ block, above, below }) {
  const [node, target] = [$blockOf(block), $blockOf(above ?? below)];
  const [from, to] = [node, target].map((one) => $isListItemNode(one) && one.getParent().getListType());
  if (node.is(target) || from === to) return $putBeside(node, target, above);
  const source = node.getParent();
  const neighbour = to && above ? (target.getPreviousSibling() ?? target.getParent()) : target;
  const isBefore = above && !(to && target.getPreviousSibling());
  neighbour.markDirty();
  $putBeside(from ? $createListNode(from).append(node) : node, neighbour, isBefore);
  return from && source.isAttached() && source.isEmpty() && source.remove();
}

function $moveColumn({ column, above, below }) {
  const [from, to] = [column, above ?? below].map((text) => $cellOf(text).getIndexWithinParent());
  for (const row of $blockOf(column).getChildren())
    $putBeside(row.getChildAtIndex(from), row.getChildAtIndex(to), above);
}

const UPDATES = {
  heading: () => $setBlocksType(lexical.$getSelection(), () => $createHeadingNode('h1')),
  mark: () => $wrapSelectionInMarkNode(lexical.$getSelection(), false, 'comment'),
  check: ({ item }) => $around(item, $isListItemNode)?.setChecked(true),
  addRow: ({ above = false }) => table.$insertTableRowAtSelection(!above),
  addColumn: ({ above = false }) => table.$insertTableColumnAtSelection(!above),
  deleteRow: () => table.$deleteTableRowAtSelection(),
  deleteColumn: () => table.$deleteTableColumnAtSelection(),
  removeBlock: ({ block }) => $blockOf(block).remove(),
  moveBlock: $moveBlock,
  moveRow: ({ row, above, below }) => $putBeside($cellOf(row).getParent(), $cellOf(above ?? below).getParent(), above),
  moveColumn: $moveColumn,
};

const COMMANDS = {
  type: ({ text }) => [lexical.CONTROLLED_TEXT_INSERTION_COMMAND, text],
  delete: () => [lexical.REMOVE_TEXT_COMMAND, null],
  join: () => [lexical.DELETE_CHARACTER_COMMAND, true],
  enter: () => [lexical.INSERT_PARAGRAPH_COMMAND],
  bold: () => [lexical.FORMAT_TEXT_COMMAND, 'bold'],
  link: () => [TOGGLE_LINK_COMMAND, ADDRESS],
  indent: () => [lexical.INDENT_CONTENT_COMMAND],
  undo: () => [lexical.UNDO_COMMAND],
  redo: () => [lexical.REDO_COMMAND],
};

const $isFirst = (node) =>
  node
    .getParents()
    .some((parent) => ['root', 'callout'].includes(parent.getType()) && node.is(parent.getFirstDescendant()));

/** Lexical commits, and bindings draw, in microtasks. */
export const settled = () => new Promise((resolve) => setImmediate(resolve));

export async function performSteps(editor, steps) {
  for (const step of steps) {
    const names = ['before', 'after', 'over', 'until', 'block', 'item', 'row', 'column', 'above', 'below'];
    editor.read(() => names.forEach((name) => typeof step[name] === 'string' && $find(step[name])));
    // Backspace at the very start, or that of a callout, would ask the browser where to go.
    if (step.do === 'join' && editor.read(() => $isFirst($find(step.before).start.node))) continue;
    if (step.before ?? step.after ?? step.over) editor.update(() => $select(step), { discrete: true });
    if (UPDATES[step.do]) editor.update(() => void UPDATES[step.do](step));
    else if (step.do !== 'select') editor.dispatchCommand(...COMMANDS[step.do](step));
    await settled();
  }
}
