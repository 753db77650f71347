// To a browser a glyph is an island that cannot be edited. These make it a character for the pointer and the selection.
import { IS_APPLE_WEBKIT, IS_IOS, IS_SAFARI, mergeRegister, registerEventListener } from 'lexical';
import { adoptStyles } from '../../view/style-sheet.ts';
import {
  beside,
  type DomPoint,
  elementOf,
  GLYPH,
  isGlyph,
  linesOf,
  nearerSide,
  PARAGRAPH,
  pointNear,
} from './lines.ts';

const SELECTING_CSS = `
[data-lexical-editor] ${GLYPH} { pointer-events: none; }
${GLYPH}[data-starts-selection] { -webkit-user-modify: read-write; }`;

const IS_WEBKIT = IS_APPLE_WEBKIT || IS_SAFARI || IS_IOS;

function glyphUnder({ target, clientX: x, clientY: y }: MouseEvent): Element | undefined {
  const paragraph = (target as Element).closest?.(PARAGRAPH);
  return [...(paragraph?.querySelectorAll(GLYPH) ?? [])].find((glyph) => {
    const { left, right, top, bottom, height } = glyph.getBoundingClientRect();
    const leading = Math.min(height / 5, 6);
    return x >= left && x <= right && y >= top - leading && y <= bottom + leading;
  });
}

/** From above or below a paragraph, Chromium finds no place after its last glyph. */
function sideNear({ target, clientX: x, clientY: y }: MouseEvent): DomPoint | undefined {
  const { ownerDocument: document } = target as Element;
  if ((target as Element).closest(PARAGRAPH)) return undefined;
  const found = document.caretPositionFromPoint?.(x, y)?.offsetNode;
  const paragraph = found && elementOf(found)?.closest(PARAGRAPH);
  if (!paragraph?.querySelector(GLYPH) || !(target as Element).contains(paragraph)) return undefined;
  const lines = linesOf(paragraph);
  const line = lines.find(({ bottom }) => y <= bottom) ?? lines.at(-1);
  const point = line && pointNear(line, x);
  return point?.[0].nodeType === Node.ELEMENT_NODE ? point : undefined;
}

function sideUnder(event: MouseEvent): DomPoint | undefined {
  const glyph = glyphUnder(event);
  return glyph ? nearerSide(glyph, event.clientX) : sideNear(event);
}

function outsideGlyph(point: DomPoint): DomPoint {
  const glyph = elementOf(point[0])?.closest(GLYPH);
  return glyph ? beside(glyph, point[1] > 0) : point;
}

/** The glyph that a selection starts at, if no text stands between them. */
function firstSelectedGlyph(selection: Selection): HTMLElement | undefined {
  if (selection.isCollapsed || selection.rangeCount === 0) return undefined;
  const { startContainer, startOffset } = selection.getRangeAt(0);
  const first = startContainer.childNodes[startOffset];
  return isGlyph(first) ? first : undefined;
}

export function selectGlyphsAsCharacters(root: HTMLElement): () => void {
  const document = root.ownerDocument;
  /** While the button is down: the sides of the glyphs under the press and under the pointer. */
  let drag: { readonly from: DomPoint | undefined; to: DomPoint | undefined } | undefined;
  let marked: HTMLElement | undefined;

  function correct(): void {
    const selection = document.getSelection();
    if (!selection?.anchorNode || !selection.focusNode || !root.contains(selection.anchorNode)) return;
    const shown: [DomPoint, DomPoint] = [
      [selection.anchorNode, selection.anchorOffset],
      [selection.focusNode, selection.focusOffset],
    ];
    const stillExists = (point: DomPoint | undefined): DomPoint | undefined =>
      point?.[0].isConnected && point[1] <= point[0].childNodes.length ? point : undefined;
    const anchor = stillExists(drag?.from) ?? outsideGlyph(shown[0]);
    const focus = stillExists(drag?.to) ?? outsideGlyph(shown[1]);
    const differs = [anchor, focus].some(([node, offset], end) => node !== shown[end]![0] || offset !== shown[end]![1]);
    if (differs) selection.setBaseAndExtent(...anchor, ...focus);

    // WebKit paints a selection that starts at something uneditable from the start of its line.
    const first = IS_WEBKIT && root.isContentEditable ? firstSelectedGlyph(selection) : undefined;
    if (first === marked) return;
    marked?.removeAttribute('data-starts-selection');
    (marked = first)?.setAttribute('data-starts-selection', '');
    selection.setBaseAndExtent(...anchor, ...focus);
  }

  /** WebKit may hold a caret inside a glyph while it reports one beside it, and then it ignores typing. */
  function renewCaret({ isComposing }: KeyboardEvent): void {
    const selection = document.getSelection();
    if (!IS_WEBKIT || isComposing || !selection?.anchorNode || !selection.isCollapsed) return;
    const { anchorNode: node, anchorOffset: offset } = selection;
    if (isGlyph(node.childNodes[offset - 1]) || isGlyph(node.childNodes[offset])) selection.collapse(node, offset);
  }

  function onPress(event: MouseEvent): void {
    const selection = document.getSelection();
    if (event.button !== 0 || !selection) return;
    const glyph = glyphUnder(event);
    const paragraph = (event.target as Element).closest(PARAGRAPH);
    if (event.detail === 2 ? glyph : event.detail === 3 && paragraph?.querySelector(GLYPH)) {
      event.preventDefault();
      if (event.detail === 3) selection.selectAllChildren(paragraph!);
      else selection.setBaseAndExtent(...beside(glyph!, false), ...beside(glyph!, true));
    } else if (event.detail <= 1) {
      const side = sideUnder(event);
      // A press on what is selected may be about to drag it away.
      const isOnSelection = glyph && !event.shiftKey && !selection.isCollapsed && selection.containsNode(glyph);
      if (isOnSelection) document.addEventListener('click', onClick, { once: true });
      else drag = { from: event.shiftKey ? undefined : side, to: side };
    }
  }

  function onClick(event: MouseEvent): void {
    const side = event.detail <= 1 && root.contains(event.target as Node) && sideUnder(event);
    if (side) document.getSelection()?.collapse(...side);
  }

  function onMove(event: MouseEvent): void {
    if (!drag) return;
    if (!(event.buttons & 1)) return stop();
    drag.to = root.contains(event.target as Node) ? sideUnder(event) : undefined;
    // After the browser has had its turn.
    if (drag.to) requestAnimationFrame(correct);
  }

  const stop = (): void => void (drag = undefined);
  const window = document.defaultView!;
  adoptStyles(root, SELECTING_CSS);
  return mergeRegister(
    registerEventListener(root, 'mousedown', onPress),
    registerEventListener(root, 'keydown', renewCaret, { capture: true }),
    registerEventListener(document, 'mousemove', onMove),
    registerEventListener(document, 'mouseup', () => (drag && correct(), stop()), { capture: true }),
    registerEventListener(document, 'dragstart', stop, { capture: true }),
    registerEventListener(window, 'keydown', stop, { capture: true }),
    // On the window, so as to come before Lexical, which takes a selection inside a glyph for none.
    // WebKit may move it there without saying so, and so it is checked before any input too.
    ...['selectionchange', 'keydown', 'beforeinput', 'copy', 'cut', 'paste'].map((type) =>
      registerEventListener(window, type as 'focus', correct, { capture: true }),
    ),
  );
}
