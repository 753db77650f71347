import { type LexicalEditor, SKIP_SCROLL_INTO_VIEW_TAG } from 'lexical';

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
