import { type Edit, sharedText } from '@glyphsync/protocol/document';
import {
  CAN_REDO_COMMAND,
  CAN_UNDO_COMMAND,
  CLEAR_HISTORY_COMMAND,
  COMMAND_PRIORITY_EDITOR,
  HISTORY_MERGE_TAG,
  HISTORY_PUSH_TAG,
  type LexicalEditor,
  mergeRegister,
  PASTE_TAG,
  REDO_COMMAND,
  UNDO_COMMAND,
} from 'lexical';
import * as Y from 'yjs';
import type { Binding } from './binding.ts';

/** A run of typing, or of deleting, is one step. Anything else is a step of its own. */
function runOf([edit, ...others]: readonly Edit[]): 'typing' | 'deleting' | undefined {
  if (others.length > 0) return undefined;
  if (edit?.type === 'insert') return edit.text === '\n' ? undefined : 'typing';
  return edit?.type === 'delete' && edit.to - edit.from <= 2 ? 'deleting' : undefined;
}

/** Undo and redo, of this editor's own edits only. */
export function registerUndo(editor: LexicalEditor, binding: Binding): () => void {
  const manager = new Y.UndoManager(sharedText(binding.doc), {
    trackedOrigins: new Set([binding]),
    captureTimeout: 1000,
  });
  let lastRun: ReturnType<typeof runOf>;
  binding.onWrite = (edits, tags) => {
    const run = tags.has(PASTE_TAG) || tags.has(HISTORY_PUSH_TAG) ? undefined : runOf(edits);
    if (!tags.has(HISTORY_MERGE_TAG) && (!run || run !== lastRun)) manager.stopCapturing();
    if (tags.has(HISTORY_MERGE_TAG) && manager.lastChange > 0) manager.lastChange = Date.now();
    lastRun = run;
  };

  const announced = { undo: false, redo: false };
  const announce = (): void => {
    if (announced.undo !== manager.canUndo())
      editor.dispatchCommand(CAN_UNDO_COMMAND, (announced.undo = manager.canUndo()));
    if (announced.redo !== manager.canRedo())
      editor.dispatchCommand(CAN_REDO_COMMAND, (announced.redo = manager.canRedo()));
  };
  const step = (direction: 'undo' | 'redo') => (): boolean => {
    if (!editor.isEditable() || editor.isComposing()) return true;
    if (manager[direction]()) binding.revealLastChange();
    lastRun = undefined;
    announce();
    return true;
  };
  // Not at once: a step is added while Lexical is still committing.
  manager.on('stack-item-added', () => queueMicrotask(announce));
  return mergeRegister(
    () => manager.destroy(),
    editor.registerCommand(UNDO_COMMAND, step('undo'), COMMAND_PRIORITY_EDITOR),
    editor.registerCommand(REDO_COMMAND, step('redo'), COMMAND_PRIORITY_EDITOR),
    editor.registerCommand(CLEAR_HISTORY_COMMAND, () => (manager.clear(), announce(), true), COMMAND_PRIORITY_EDITOR),
  );
}
