// Draws what Lexical's nodes have no field for: their extras, and numbering that restarts.
import {
  attributeOf,
  type AttributeValue,
  NO_ATTRIBUTES,
  paragraphCss,
  paragraphStyle,
  sameValue,
} from '@glyphsync/protocol/text';
import { $isListItemNode, $isListNode, type ListItemNode } from '@lexical/list';
import { $isTableCellNode, $isTableNode, type TableCellNode, type TableNode } from '@lexical/table';
import { $getState, $isLineBreakNode, type LexicalNode, NODE_STATE_DIRECT } from 'lexical';
import { inkOn } from '../../view/ink.ts';
import { extrasState, spanState, startState } from '../binding/node-state.ts';

/** By attribute name: styles the element of a run or paragraph that has it. It must not change the element's children. */
export type AttributeDrawers = Readonly<Record<string, (element: HTMLElement, value: AttributeValue) => void>>;

/** An element is made anew when its extras change, so that drawing them never has to be undone. */
export const $haveExtrasChanged = (node: LexicalNode, previous: LexicalNode): boolean =>
  !sameValue($getState(node, extrasState, NODE_STATE_DIRECT), $getState(previous, extrasState, NODE_STATE_DIRECT));

const $isCheckList = (node: LexicalNode | null): boolean => $isListNode(node) && node.getListType() === 'check';

function $decorateItem(item: ListItemNode, element: HTMLElement): void {
  // The browser counts for itself, from each item that has a value.
  const start = $getState(item, startState);
  if (start === undefined) element.removeAttribute('value');
  else element.setAttribute('value', String(start));
  if ($isCheckList(item.getParent()) && $isListNode(item.getFirstChild())) element.role = 'none';
  if (element.hasAttribute('data-quote'))
    element.style.setProperty('--glyphsync-list-depth', String(item.getIndent() + 1));
}

function $decorateCell(cell: TableCellNode, element: HTMLElement): void {
  Object.assign(element.style, inkOn(cell.getBackgroundColor() ?? undefined));
  const span = $getState(cell, spanState);
  if (!span && !element.hasAttribute('colspan')) return;
  const { rows = 1, columns = 1, isCovered = false } = span ?? {};
  element.style.setProperty('--glyphsync-columns', String(columns));
  Object.assign(element, { rowSpan: rows, colSpan: columns, hidden: isCovered });
}

function markQuote(element: HTMLElement, depth: number | undefined): void {
  element.toggleAttribute('data-quote', Boolean(depth));
  element.style.setProperty('--glyphsync-quote', depth ? String(depth) : '');
}

const LONG_TABLE_ROWS = 100;

function $decorateTable(table: TableNode, element: HTMLElement): void {
  element.toggleAttribute('data-long', table.getChildrenSize() >= LONG_TABLE_ROWS);
  // Columns without a width share what is left, which must not be nothing.
  const least = table.getColWidths()?.map((pixels) => (pixels ? `${pixels}px` : '5em'));
  element.style.setProperty('--glyphsync-table-width', least ? `calc(${least.join(' + ')})` : '');
  // A table is in a quote when its first cell is.
  const first = table.getFirstDescendant();
  const path = first ? [first, ...first.getParents()] : [];
  markQuote(element, path.map((node) => paragraphStyle($getState(node, extrasState)).quote).find(Boolean));
}

export function $decorate(node: LexicalNode, element: HTMLElement, isNew: boolean, drawers: AttributeDrawers): void {
  const extras = $getState(node, extrasState);
  if (extras !== NO_ATTRIBUTES && !$isLineBreakNode(node)) {
    const { quote, direction, indent } = paragraphStyle(extras);
    for (const [property, value] of Object.entries(paragraphCss(extras))) element.style.setProperty(property, value);
    if (direction) element.dir = direction;
    if (indent) element.style.setProperty('--glyphsync-indent', String(indent));
    if (quote) markQuote(element, quote);
    for (const [name, draw] of isNew ? Object.entries(drawers) : []) {
      const value = attributeOf(extras, name);
      if (value !== undefined) draw(element, value);
    }
  }
  if ($isListItemNode(node)) $decorateItem(node, element);
  if ($isTableCellNode(node)) $decorateCell(node, element);
  if ($isTableNode(node)) $decorateTable(node, element);
  // Its items are check boxes, which a list may not hold.
  if ($isCheckList(node)) element.role = 'group';
}
