// A grip in the margin for the block or row under the mouse. What it drags is the selection, which follows others' edits.
import {
  $createNodeSelection,
  $findMatchingParent,
  $getNearestNodeFromDOMNode,
  $getNodeByKey,
  $getSelection,
  $isElementNode,
  $setSelection,
  type LexicalEditor,
  type NodeKey,
  SKIP_SCROLL_INTO_VIEW_TAG,
} from 'lexical';
import { GripVertical } from 'lucide';
import { MOVE_BLOCKS_COMMAND } from '../../editor/moving/commands.ts';
import { h, icon } from '../ui/element.ts';

const BLOCKS = 'tr, li, p, h1, h2, h3, h4, h5, h6, blockquote, hr, .glyphsync-code';
/** Blocks have margins between them, so the search looks a little above and below too. */
const NEARBY = [0, 8, -8, 20, -20];
const SCROLL_ZONE = 56;

function blockAt(root: HTMLElement, y: number): HTMLElement | undefined {
  const { left, width } = root.getBoundingClientRect();
  for (const offset of NEARBY) {
    const inside = document.elementsFromPoint(left + width / 2, y + offset).find((element) => root.contains(element));
    const block = inside?.closest('tr') ?? inside?.closest<HTMLElement>(BLOCKS);
    if (block && root.contains(block)) return block;
  }
  return undefined;
}

function $select(key: NodeKey): void {
  const node = $getNodeByKey(key);
  const selected = $getSelection()?.getNodes() ?? [];
  if (!node || selected.some((part) => $findMatchingParent(part, (parent) => parent.is(node)))) return;
  if ($isElementNode(node)) return void node.selectStart();
  const selection = $createNodeSelection();
  selection.add(key);
  $setSelection(selection);
}

export function dragHandle(editor: LexicalEditor, root: HTMLElement): HTMLElement {
  // The toolbar's menu and Alt+Shift+Up and Down do the same for those who use no mouse.
  const grip = h('div', { className: 'drag-grip', title: 'Drag to move', hidden: true }, icon(GripVertical));
  const line = h('div', { className: 'drop-line', hidden: true });
  const layer = h('div', { className: 'drag-layer', ariaHidden: 'true' }, grip, line);
  const keyOf = (block: HTMLElement): NodeKey | undefined =>
    editor.read(() => $getNearestNodeFromDOMNode(block)?.getKey());
  let hovered: HTMLElement | undefined;
  let drag: { y: number; frame: number; target?: { block: HTMLElement; isAfter: boolean } } | undefined;

  function place(element: HTMLElement, top: number): void {
    element.hidden = false;
    element.style.top = `${top - layer.getBoundingClientRect().top}px`;
  }

  function aim(): void {
    if (!drag) return;
    const { y } = drag;
    const beyond = Math.max(y - (innerHeight - SCROLL_ZONE), 0) + Math.min(y - 2 * SCROLL_ZONE, 0);
    scrollBy(0, beyond / 4);
    const last = root.lastElementChild as HTMLElement;
    const block = blockAt(root, y) ?? (y > last.getBoundingClientRect().bottom ? last : undefined);
    if (block) {
      const { top, bottom } = block.getBoundingClientRect();
      drag.target = { block, isAfter: y > (top + bottom) / 2 };
      place(line, drag.target.isAfter ? bottom : top);
    }
    cancelAnimationFrame(drag.frame);
    drag.frame = requestAnimationFrame(aim);
  }

  function endDrag(): void {
    cancelAnimationFrame(drag?.frame ?? 0);
    drag = undefined;
    grip.hidden = line.hidden = true;
  }

  root.addEventListener('pointermove', ({ pointerType, buttons, clientY }) => {
    if (pointerType === 'touch' || buttons !== 0) return;
    hovered = editor.isEditable() ? blockAt(root, clientY) : undefined;
    if (!hovered) return void (grip.hidden = true);
    const { top, height } = hovered.getBoundingClientRect();
    const firstLine = hovered.matches('tr, hr') ? height : parseFloat(getComputedStyle(hovered).lineHeight);
    place(grip, top + Math.min(firstLine, height, 48) / 2);
  });
  root.addEventListener('keydown', endDrag);
  // The editor keeps the focus.
  grip.addEventListener('mousedown', (event) => event.preventDefault());
  grip.addEventListener('pointerdown', ({ button, pointerId, clientY }) => {
    const key = button === 0 && hovered?.isConnected && keyOf(hovered);
    if (!key) return;
    grip.setPointerCapture(pointerId);
    root.focus({ preventScroll: true });
    editor.update(() => $select(key), { tag: SKIP_SCROLL_INTO_VIEW_TAG });
    drag = { y: clientY, frame: 0 };
  });
  grip.addEventListener('pointermove', ({ clientY }) => {
    if (drag) drag.y = clientY;
    aim();
  });
  grip.addEventListener('pointerup', () => {
    const target = drag?.target;
    const beside = target && keyOf(target.block);
    endDrag();
    if (beside) editor.dispatchCommand(MOVE_BLOCKS_COMMAND, { beside, isAfter: target.isAfter });
  });
  grip.addEventListener('pointercancel', endDrag);
  return layer;
}
