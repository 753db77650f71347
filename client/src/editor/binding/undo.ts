import { type Edit, History } from '@glyphsync/protocol/document';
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
import { type Binding, COMPOSING_TAG } from './binding.ts';

const RUN_PAUSE_MS = 1000;

/** A run of typing, or of deleting, is one step. Anything else is a step of its own. */
function runOf([edit, ...others]: readonly Edit[], tags: ReadonlySet<string>): 'typing' | 'deleting' | undefined {
  if (tags.has(COMPOSING_TAG)) return 'typing';
  if (others.length > 0 || tags.has(PASTE_TAG) || tags.has(HISTORY_PUSH_TAG)) return undefined;
  if (edit?.type === 'insert') return edit.text === '\n' ? undefined : 'typing';
  return edit?.type === 'delete' && edit.to - edit.from <= 2 ? 'deleting' : undefined;
}

/** Undo and redo, of this editor's own edits only. */
export function registerUndo(editor: LexicalEditor, binding: Binding): () => void {
  const history = new History(binding.doc, binding);
  let last: { run: ReturnType<typeof runOf>; time: number; isDraft: boolean } | undefined;
  binding.onWrite = (edits, tags) => {
    const [run, time] = [runOf(edits, tags), Date.now()];
    // However long someone ponders a word, its drafts are one step.
    const goesOn = run && run === last?.run && (time - last.time < RUN_PAUSE_MS || last.isDraft);
    if (!goesOn && !tags.has(HISTORY_MERGE_TAG)) history.endStep();
    last = { run, time, isDraft: editor.isComposing() };
    // Not at once: Lexical is still committing.
    queueMicrotask(announce);
  };

  const announced = { undo: false, redo: false };
  const announce = (): void => {
    if (announced.undo !== history.canUndo)
      editor.dispatchCommand(CAN_UNDO_COMMAND, (announced.undo = history.canUndo));
    if (announced.redo !== history.canRedo)
      editor.dispatchCommand(CAN_REDO_COMMAND, (announced.redo = history.canRedo));
  };
  const step = (direction: 'undo' | 'redo') => (): boolean => {
    if (!editor.isEditable() || editor.isComposing()) return true;
    if (history[direction]()) binding.revealLastChange();
    last = undefined;
    announce();
    return true;
  };
  return mergeRegister(
    () => history.destroy(),
    editor.registerCommand(UNDO_COMMAND, step('undo'), COMMAND_PRIORITY_EDITOR),
    editor.registerCommand(REDO_COMMAND, step('redo'), COMMAND_PRIORITY_EDITOR),
    editor.registerCommand(CLEAR_HISTORY_COMMAND, () => (history.clear(), announce(), true), COMMAND_PRIORITY_EDITOR),
  );
}
