import { sharedText } from '@glyphsync/protocol/document';
import type { UserState } from '@lexical/yjs';
import {
  BLUR_COMMAND,
  COMMAND_PRIORITY_CRITICAL,
  FOCUS_COMMAND,
  getActiveElement,
  type LexicalEditor,
  mergeRegister,
} from 'lexical';
import type { Awareness } from 'y-protocols/awareness';
import * as Y from 'yjs';
import type { Binding } from '../binding/binding.ts';

type Caret = Pick<UserState, 'anchorPos' | 'focusPos' | 'focusing'>;

const NO_CARET: Caret = { anchorPos: null, focusPos: null, focusing: false };

/** Tells the others where this editor's selection is, in the fields that @lexical/yjs uses. */
export function publishSelection(editor: LexicalEditor, binding: Binding, awareness: Awareness): () => void {
  let published = NO_CARET;
  function publish(caret: Caret): void {
    const isSame =
      caret.focusing === published.focusing &&
      Y.compareRelativePositions(caret.anchorPos, published.anchorPos) &&
      Y.compareRelativePositions(caret.focusPos, published.focusPos);
    const state = awareness.getLocalState();
    if (isSame || !state) return;
    published = caret;
    awareness.setLocalState({ ...state, ...caret });
  }

  function update(): void {
    const { selection, doc, isCurrent } = binding;
    if (!isCurrent) return;
    const root = editor.getRootElement();
    const focusing = root !== null && root.contains(getActiveElement(root));
    // A caret stays where it was while its person uses a menu or another window.
    if (!selection) return publish({ ...published, focusing });
    // A position names the character after it, which typing does not change, so typing sends no presence.
    const relative = (offset: number): Y.RelativePosition =>
      Y.createRelativePositionFromTypeIndex(sharedText(doc), offset);
    const focusPos = relative(selection.focus);
    publish({
      anchorPos: selection.anchor === selection.focus ? focusPos : relative(selection.anchor),
      focusPos,
      focusing,
    });
  }

  const setFocusing = (focusing: boolean) => (): boolean => (publish({ ...published, focusing }), false);
  return mergeRegister(
    () => publish(NO_CARET),
    editor.registerUpdateListener(update),
    editor.registerCommand(FOCUS_COMMAND, setFocusing(true), COMMAND_PRIORITY_CRITICAL),
    editor.registerCommand(BLUR_COMMAND, setFocusing(false), COMMAND_PRIORITY_CRITICAL),
  );
}
