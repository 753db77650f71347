import { buildEditorFromExtensions } from '@lexical/extension';
import { COMMAND_PRIORITY_LOW, configExtension, defineExtension, type LexicalEditor } from 'lexical';
import { GlyphsyncExtension, type Notice, NOTICE_COMMAND } from '../../editor/index.ts';
import type { Session } from '../../session/index.ts';
import { registerInsertInParts } from '../files/insert-in-parts.ts';
import { registerGlyphCompletion } from '../glyphs/completion.ts';
import { fill, h } from '../ui/element.ts';
import { toast } from '../ui/toast.ts';
import { dragHandle } from './drag-handle.ts';
import { $isEmpty } from './format-state.ts';
import { keepCaret, keepCaretInView } from './keep-caret.ts';
import { linkCard } from './links.ts';
import { registerMarkdownTyping } from './markdown-shortcuts.ts';
import { createToolbar } from './toolbar.ts';

function showNotice({ message }: Notice): boolean {
  toast(message, 'problem');
  return true;
}

/** Puts the session's document in `main` and its toolbar in `tools`. */
export function mountEditor(
  session: Session,
  main: HTMLElement,
  tools: HTMLElement,
): { editor: LexicalEditor; unmount(this: void): void } {
  const editor = buildEditorFromExtensions(
    defineExtension({
      name: 'glyphsync-page',
      namespace: 'glyphsync',
      dependencies: [configExtension(GlyphsyncExtension, { session })],
    }),
  );
  const root = h('div', {
    className: 'editor',
    role: 'textbox',
    ariaLabel: 'Document',
    ariaMultiLine: 'true',
    tabIndex: 0,
  });
  const hint = h('p', { className: 'editor-hint', ariaHidden: 'true' });
  fill(main, hint, root, linkCard(editor), dragHandle(editor, root));
  fill(tools, createToolbar(editor, session));
  // It measures the window, which is quick only while the page is empty.
  keepCaretInView(root, tools);
  editor.setRootElement(root);
  keepCaret(editor, root);
  registerMarkdownTyping(editor);
  registerGlyphCompletion(editor, session);
  registerInsertInParts(editor);
  editor.registerCommand(NOTICE_COMMAND, showNotice, COMMAND_PRIORITY_LOW);

  function showHint(): void {
    hint.hidden = editor.isComposing() || !editor.getEditorState().read($isEmpty);
  }

  function showMode(isEditable: boolean): void {
    tools.hidden = !isEditable;
    root.ariaReadOnly = String(!isEditable);
    hint.textContent = isEditable ? 'Start writing. Type :star: for a glyph.' : 'This document is empty.';
  }

  editor.registerUpdateListener(showHint);
  editor.registerEditableListener(showMode);
  showHint();
  showMode(editor.isEditable());
  // On a phone, the keyboard would cover a document that someone came to read.
  const wantsFocus = matchMedia('(pointer: fine)').matches || editor.read($isEmpty);
  if (editor.isEditable() && wantsFocus && document.activeElement === document.body)
    root.focus({ preventScroll: true });

  return {
    editor,
    unmount() {
      editor.dispose();
      fill(tools);
    },
  };
}
