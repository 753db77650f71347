import { type Change, mapPosition } from '@glyphsync/protocol/document';
import { $isTableCellNode, $isTableSelection } from '@lexical/table';
import {
  $createRangeSelection,
  $createRangeSelectionFromDom,
  $getEditor,
  $getNodeByKey,
  $getSelection,
  $isElementNode,
  $isNodeSelection,
  $isRangeSelection,
  $isTextNode,
  $setSelection,
  type BaseSelection,
  getActiveElement,
  getDOMSelection,
  type PointType,
} from 'lexical';
import type { TextMap } from './text-map.ts';

/** A selection as offsets into the document. */
export interface Offsets {
  readonly anchor: number;
  readonly focus: number;
}

/** A selection keeps to its own text: what others type at its edges stays outside. */
export function mapOffsets({ anchor, focus }: Offsets, changes: readonly Change[]): Offsets {
  const start = anchor === focus ? mapPosition(anchor, changes) : mapPosition(Math.min(anchor, focus), changes, 1);
  const end = Math.max(start, mapPosition(Math.max(anchor, focus), changes));
  return anchor <= focus ? { anchor: start, focus: end } : { anchor: end, focus: start };
}

export function $offsetsOf(map: TextMap, selection: BaseSelection | null = $getSelection()): Offsets | undefined {
  const [anchor, focus] = $isNodeSelection(selection)
    ? (selection.getNodes().map((node) => map.$rangeOf(node))[0] ?? [])
    : (selection?.getStartEndPoints()?.map((point) => map.$positionOf(point)) ?? []);
  // One end may lie in a table cell that nobody has written.
  return anchor === undefined && focus === undefined
    ? undefined
    : { anchor: (anchor ?? focus)!, focus: (focus ?? anchor)! };
}

/** What is selected, in order: one range, or one for each selected table cell. */
export function $selectedRanges(map: TextMap): (readonly [from: number, to: number])[] {
  const selection = $getSelection();
  if ($isTableSelection(selection)) {
    const ranges = selection
      .getNodes()
      .filter($isTableCellNode)
      .map((cell) => map.$rangeOf(cell));
    return ranges.filter((range) => range !== undefined).sort((a, b) => a[0] - b[0]);
  }
  const offsets = $offsetsOf(map, selection);
  return offsets ? [[Math.min(offsets.anchor, offsets.focus), Math.max(offsets.anchor, offsets.focus)]] : [];
}

/** The browser reports a moved caret a moment late. Drawing in that moment would put it back. */
export function $catchUpWithBrowser(): void {
  const editor = $getEditor();
  const root = editor.getRootElement();
  const known = $getSelection();
  if (!root || getActiveElement(root) !== root || editor.isComposing() || !$isRangeSelection(known)) return;
  const actual = $createRangeSelectionFromDom(getDOMSelection(root.ownerDocument.defaultView), editor);
  if (!actual || (actual.anchor.is(known.anchor) && actual.focus.is(known.focus))) return;
  const node = actual.anchor.getNode();
  actual.format = $isTextNode(node) ? node.getFormat() : known.format;
  actual.style = $isTextNode(node) ? node.getStyle() : known.style;
  $setSelection(actual);
}

function $exists({ key, offset }: PointType): boolean {
  const node = $getNodeByKey(key);
  if (!node?.isAttached()) return false;
  return offset <= ($isElementNode(node) ? node.getChildrenSize() : node.getTextContentSize());
}

/**
 * Runs `$draw`, then puts the selection where `move` says. A point that still means that place is kept as it is,
 * since an offset cannot tell which side of a link, a rule or a table's edge the caret was on.
 */
export function $drawAndSelect(
  shown: TextMap,
  $draw: () => TextMap,
  move: (offsets: Offsets | undefined) => Offsets | undefined,
): TextMap {
  const before = $getSelection();
  const offsets = move($offsetsOf(shown, before));
  // Lexical would move the selection about as nodes go.
  $setSelection(null);
  const map = $draw();

  const points = before?.getStartEndPoints();
  const isIntact = $isNodeSelection(before)
    ? before.getNodes().every((node) => node.isAttached())
    : points?.every($exists);
  const now = isIntact ? $offsetsOf(map, before) : undefined;
  if (isIntact && now?.anchor === offsets?.anchor && now?.focus === offsets?.focus) {
    $setSelection(before!.clone());
  } else if (offsets || before) {
    const selection = $createRangeSelection();
    const [anchor, focus] = [map.$pointAt(offsets?.anchor ?? 0), map.$pointAt(offsets?.focus ?? 0)];
    selection.anchor.set(anchor.key, anchor.offset, anchor.type);
    selection.focus.set(focus.key, focus.offset, focus.type);
    if ($isRangeSelection(before)) Object.assign(selection, { format: before.format, style: before.style });
    $setSelection(selection);
  }
  return map;
}
