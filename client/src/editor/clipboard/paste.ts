import { caretFromPoint } from '@lexical/clipboard';
import { DRAG_DROP_PASTE } from '@lexical/rich-text';
import { $isTableSelection } from '@lexical/table';
import {
  $createRangeSelection,
  $getSelection,
  $isRangeSelection,
  $setSelection,
  BEFORE_INPUT_COMMAND,
  COMMAND_PRIORITY_CRITICAL,
  COMMAND_PRIORITY_EDITOR,
  COMMAND_PRIORITY_LOW,
  DRAGEND_COMMAND,
  DRAGSTART_COMMAND,
  DROP_COMMAND,
  IS_APPLE,
  IS_FIREFOX,
  KEY_DOWN_COMMAND,
  type LexicalEditor,
  mergeRegister,
  PASTE_COMMAND,
  type PasteCommandType,
  type RangeSelection,
} from 'lexical';
import type { GlyphStore } from '../../session/glyph-store.ts';
import type { Binding } from '../binding/binding.ts';
import { INSERT_TEXT_COMMAND } from '../commands.ts';
import { moveSoon } from '../moving/commands.ts';
import { moveText } from '../moving/moves.ts';
import { $insertAttributedText } from './insert-text.ts';
import { Transfers } from './transfer.ts';

function $caretAt(editor: LexicalEditor, { clientX, clientY }: DragEvent): RangeSelection | undefined {
  const hit = caretFromPoint(clientX, clientY, editor.getRootElement());
  if (!hit) return undefined;
  const selection = $createRangeSelection();
  const { node, offset } = hit;
  selection.applyDOMRange(
    new StaticRange({ startContainer: node, startOffset: offset, endContainer: node, endOffset: offset }),
  );
  return selection;
}

/** Lexical would insert the text as it was when the drag began, without what others have written in it since. */
function $dropSelection(editor: LexicalEditor, binding: Binding, event: DragEvent): boolean {
  const selection = $getSelection();
  const caret = $caretAt(editor, event);
  if (!caret || !$isRangeSelection(selection) || selection.isCollapsed()) return false;
  event.preventDefault();
  const { key, offset, type } = caret.focus;
  moveSoon(editor, binding, (map, selected) => {
    const at = map.$positionOf({ key, offset, type });
    return at === undefined ? undefined : moveText(map, selected, at);
  });
  return true;
}

/** WebKit keeps some images out of `paste` and `drop`, and gives them to the `beforeinput` that follows. */
function lacksItsImages(data: DataTransfer): boolean {
  if (IS_FIREFOX || data.files.length > 0 || data.getData('text/html')) return false;
  const plain = data.getData('text/plain') || data.getData('text/uri-list');
  return plain === '' ? !data.getData('text/rtf') : plain.includes('\ufffc');
}

/** While cells are selected the page has no selection of its own, and Firefox then pastes nothing. */
function $giveCellsACaret(editor: LexicalEditor): void {
  const selection = $getSelection();
  const cell = $isTableSelection(selection) && editor.getElementByKey(selection.anchor.key);
  const shown = cell && cell.ownerDocument.getSelection();
  if (shown && shown.rangeCount === 0) shown.collapse(cell.firstChild, 0);
}

const isPasteKey = (event: KeyboardEvent): boolean =>
  (event.ctrlKey || event.metaKey) && (event.code === 'KeyV' || event.key.toLowerCase() === 'v');

const KEY_TO_PASTE_MS = 1000;

export function registerPaste(editor: LexicalEditor, binding: Binding, glyphs: GlyphStore): () => void {
  const transfers = new Transfers(editor, binding, glyphs);
  // A paste event does not say that it was asked for without formatting, so the key before it has to.
  let plainPasteAskedAt = -Infinity;
  let isDraggingOwnText = false;

  function $onPaste(event: PasteCommandType): boolean {
    const data = 'clipboardData' in event ? event.clipboardData : 'dataTransfer' in event ? event.dataTransfer : null;
    if (!data) return false;
    if (event.type === 'paste' && !event.defaultPrevented && lacksItsImages(data)) return true;
    event.preventDefault();
    transfers.$insert(data, event.timeStamp - plainPasteAskedAt < KEY_TO_PASTE_MS);
    plainPasteAskedAt = -Infinity;
    return true;
  }

  let isDropAwaited = false;
  function $onDrop(event: DragEvent): boolean {
    const isMove = isDraggingOwnText && !(IS_APPLE ? event.altKey : event.ctrlKey);
    isDraggingOwnText = false;
    if (isMove) return $dropSelection(editor, binding, event);
    if (!event.dataTransfer) return false;
    $setSelection($caretAt(editor, event) ?? $getSelection());
    isDropAwaited = lacksItsImages(event.dataTransfer);
    if (isDropAwaited) return true;
    event.preventDefault();
    transfers.$insert(event.dataTransfer, false);
    return true;
  }

  function $onBeforeInput(event: InputEvent): boolean {
    if (event.inputType !== 'insertFromDrop' || !isDropAwaited) return false;
    isDropAwaited = false;
    return $onPaste(event);
  }

  function $onKeyDown(event: KeyboardEvent): boolean {
    plainPasteAskedAt = isPasteKey(event) && event.shiftKey ? event.timeStamp : -Infinity;
    if (isPasteKey(event) || (event.shiftKey && event.key === 'Insert')) $giveCellsACaret(editor);
    return false;
  }

  return mergeRegister(
    editor.registerCommand(
      INSERT_TEXT_COMMAND,
      (text) => ($insertAttributedText(binding, glyphs, text), true),
      COMMAND_PRIORITY_EDITOR,
    ),
    editor.registerCommand(DRAG_DROP_PASTE, (files) => (transfers.insertFiles(files), true), COMMAND_PRIORITY_LOW),
    editor.registerCommand(KEY_DOWN_COMMAND, $onKeyDown, COMMAND_PRIORITY_CRITICAL),
    editor.registerCommand(PASTE_COMMAND, $onPaste, COMMAND_PRIORITY_LOW),
    editor.registerCommand(BEFORE_INPUT_COMMAND, $onBeforeInput, COMMAND_PRIORITY_LOW),
    editor.registerCommand(DRAGSTART_COMMAND, () => !(isDraggingOwnText = true), COMMAND_PRIORITY_LOW),
    editor.registerCommand(DRAGEND_COMMAND, () => (isDraggingOwnText = false), COMMAND_PRIORITY_LOW),
    editor.registerCommand(DROP_COMMAND, $onDrop, COMMAND_PRIORITY_LOW),
  );
}
