import { type LexicalEditor, SKIP_SCROLL_INTO_VIEW_TAG } from 'lexical';
import { isKeyboardUp, LEAST_COVER, visibleBox } from '../ui/viewport.ts';

const CLEARANCE = 16;

/** Whether the browser's selection is outside `root`, or is the caret that it puts at the start for want of one. */
function hasNoSelection(root: HTMLElement): boolean {
  const selection = getSelection();
  if (!selection?.anchorNode || !root.contains(selection.anchorNode)) return true;
  const before = new Range();
  before.setStart(root, 0);
  before.setEnd(selection.anchorNode, selection.anchorOffset);
  return selection.isCollapsed && before.toString() === '';
}

/**
 * A field in a panel or a dialog takes the browser's selection with it, and the browser would bring the focus back to
 * the start of the document. This brings it back to the editor's own selection, unless a click says where it goes.
 */
export function keepCaret(editor: LexicalEditor, root: HTMLElement): void {
  root.addEventListener('focus', () => {
    if (root.matches(':active') || !hasNoSelection(root)) return;
    editor.update(() => editor.focus(undefined, { defaultSelection: 'rootStart' }), { tag: SKIP_SCROLL_INTO_VIEW_TAG });
  });
}

/** A keyboard that comes up, or a phone that is turned, must not leave the caret under it or under `header`. */
export function keepCaretInView(root: HTMLElement, header: HTMLElement): void {
  function reveal(): void {
    const { focusNode, focusOffset = 0 } = getSelection() ?? {};
    if (document.activeElement !== root || !focusNode || visualViewport!.scale > 1.01) return;
    const range = new Range();
    range.setStart(focusNode, focusOffset);
    // A caret beside a glyph or in an empty line has no box of its own.
    if (range.getClientRects().length === 0)
      range.selectNode(focusNode.childNodes[focusOffset] ?? focusNode.lastChild ?? focusNode);
    const { top, bottom } = range.getBoundingClientRect();
    const under = bottom + CLEARANCE - visibleBox().bottom;
    scrollBy(0, under > 0 ? under : Math.min(0, top - CLEARANCE - header.getBoundingClientRect().bottom));
  }

  // An address bar that slides away also resizes the view, while someone scrolls away from the caret on purpose.
  let { height } = visibleBox();
  visualViewport?.addEventListener('resize', () => {
    const hasShrunk = visibleBox().height < height - (isKeyboardUp() ? 0 : LEAST_COVER);
    ({ height } = visibleBox());
    if (hasShrunk && matchMedia('(pointer: coarse)').matches) reveal();
  });
}
