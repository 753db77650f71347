// Other people's carets and selections, drawn in a layer beside the editor so that its own DOM stays untouched.
import { sharedText } from '@glyphsync/protocol/document';
import { characterStyle } from '@glyphsync/protocol/text';
import { type LexicalEditor, mergeRegister, registerEventListener } from 'lexical';
import type { Awareness } from 'y-protocols/awareness';
import * as Y from 'yjs';
import type { Binding } from '../binding/binding.ts';
import { $domRange } from '../drawing/dom-range.ts';

type Box = Pick<DOMRect, 'left' | 'top' | 'width' | 'height'>;

/** Presence is whatever another client sent, so nothing in it is trusted. */
function offsetOf(doc: Y.Doc, sent: unknown): number | undefined {
  try {
    const relative = Y.createRelativePositionFromJSON(sent);
    if (!relative.item && relative.tname !== 'text') return undefined;
    const absolute = Y.createAbsolutePositionFromRelativePosition(relative, doc);
    return absolute && Object.is(absolute.type, sharedText(doc)) ? absolute.index : undefined;
  } catch {
    return undefined;
  }
}

/** A collapsed range has a box only inside text. Elsewhere the caret stands at the edge of a neighbour. */
function caretBox(range: Range): Box {
  const own = range.getClientRects()[0];
  if (own) return own;
  const parent = range.startContainer as Element;
  const isDrawn = (node: Node | undefined): node is Element =>
    node instanceof Element && node.getClientRects().length > 0;
  const [before, after] = [parent.childNodes[range.startOffset - 1], parent.childNodes[range.startOffset]];
  const follows = isDrawn(before) && before.matches('.glyphsync-glyph, a');
  const neighbour = follows
    ? before
    : isDrawn(after)
      ? after
      : parent.parentElement && parent.nodeType === Node.TEXT_NODE
        ? parent.parentElement
        : parent;
  const boxes = [...neighbour.getClientRects()];
  const { left = 0, right = 0, top = 0, height = 0 } = (follows ? boxes.at(-1) : boxes[0]) ?? {};
  const isRightToLeft = getComputedStyle(neighbour).direction === 'rtl';
  return { left: follows === isRightToLeft ? left : right, top, width: 0, height };
}

/** The boxes of the selected text that are on the screen, without those of the blocks that hold it. */
function selectionBoxes(range: Range): Box[] {
  const boxes = [...range.getClientRects()].filter(({ top, bottom }) => bottom > -innerHeight && top < 2 * innerHeight);
  const holds = (outer: DOMRect, inner: DOMRect | undefined): boolean =>
    !!inner &&
    inner.left >= outer.left - 1 &&
    inner.right <= outer.right + 1 &&
    inner.top >= outer.top - 1 &&
    inner.bottom <= outer.bottom + 1;
  return boxes.filter((box, index) => !holds(box, boxes[index + 1]));
}

function drawBox(
  layer: HTMLElement,
  className: string,
  origin: DOMRect,
  { left, top, width, height }: Box,
): HTMLElement {
  const element = layer.ownerDocument.createElement('div');
  element.className = className;
  element.style.cssText = `left: ${left - origin.left}px; top: ${top - origin.top}px; height: ${height}px;`;
  if (width > 0) element.style.width = `${width}px`;
  return element;
}

function $drawCarets(layer: HTMLElement, root: HTMLElement, { doc, map }: Binding, awareness: Awareness): void {
  const elements: HTMLElement[] = [];
  let origin: DOMRect | undefined;
  for (const [client, { name, color, anchorPos, focusPos }] of awareness.getStates()) {
    const focus = client === doc.clientID || !focusPos ? undefined : offsetOf(doc, focusPos);
    if (focus === undefined) continue;
    origin ??= layer.getBoundingClientRect();
    const anchor = offsetOf(doc, anchorPos) ?? focus;
    const selected =
      anchor === focus ? [] : selectionBoxes($domRange(map, Math.min(anchor, focus), Math.max(anchor, focus)));
    const box = caretBox($domRange(map, focus, focus));
    const bounds = root.getBoundingClientRect();
    // The editor may scroll by itself.
    const isInside = ({ top, height }: Box): boolean => top + height >= bounds.top && top <= bounds.bottom;
    const drawn = selected.filter(isInside).map((part) => drawBox(layer, 'glyphsync-selection', origin!, part));
    if (isInside(box)) {
      const caret = drawBox(layer, 'glyphsync-caret', origin, {
        left: box.left,
        top: box.top,
        height: box.height,
        width: 0,
      });
      caret.toggleAttribute('data-near-end', box.left > bounds.right - 120);
      caret.appendChild(layer.ownerDocument.createElement('span')).textContent =
        typeof name === 'string' && name ? name.slice(0, 80) : 'Guest';
      drawn.push(caret);
    }
    for (const element of drawn) element.style.color = characterStyle({ color: color as string }).color ?? '#57606a';
    elements.push(...drawn);
  }
  if (elements.length > 0 || layer.firstChild) layer.replaceChildren(...elements);
}

export function registerCarets(editor: LexicalEditor, binding: Binding, awareness: Awareness): () => void {
  return editor.registerRootListener((root) => {
    if (!root) return undefined;
    const layer = root.ownerDocument.createElement('div');
    layer.className = 'glyphsync-carets';
    layer.ariaHidden = 'true';
    let frame: number | undefined;
    const draw = (): void => {
      frame = undefined;
      if (root.nextSibling !== layer) root.after(layer);
      editor.getEditorState().read(() => $drawCarets(layer, root, binding, awareness), { editor });
    };
    const schedule = (): void => void (frame ??= requestAnimationFrame(draw));
    const resizes = new ResizeObserver(schedule);
    resizes.observe(root);
    awareness.on('change', schedule);
    return mergeRegister(
      () => {
        awareness.off('change', schedule);
        resizes.disconnect();
        if (frame !== undefined) cancelAnimationFrame(frame);
        layer.remove();
      },
      editor.registerUpdateListener(schedule),
      registerEventListener(root.ownerDocument, 'scroll', schedule, { capture: true, passive: true }),
    );
  });
}
