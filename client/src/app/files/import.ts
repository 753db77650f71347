import type { AttributedText } from '@glyphsync/protocol/text';
import { $selectAll, type LexicalEditor } from 'lexical';
import { readFile } from '../../background/index.ts';
import { INSERT_TEXT_COMMAND } from '../../editor/index.ts';
import { $isEmpty } from '../editing/format-state.ts';
import { button, buttonRow } from '../ui/controls.ts';
import { openDialog } from '../ui/dialog.ts';
import { h } from '../ui/element.ts';
import { showWarnings } from './warnings.ts';

/** Resolves to `insert`, `replace`, or nothing if the user cancels. */
function askWhere(fileName: string): Promise<string> {
  const dialog: HTMLDialogElement = openDialog(
    `Import “${fileName}”`,
    h('p', {}, 'This document already has content. Either choice can be undone.'),
    buttonRow(
      button('Insert at the cursor', () => dialog.close('insert'), 'primary'),
      button('Replace everything', () => dialog.close('replace')),
    ),
  );
  return new Promise((resolve) => dialog.addEventListener('close', () => resolve(dialog.returnValue)));
}

function insert(editor: LexicalEditor, text: AttributedText, replacing: boolean): void {
  editor.focus();
  editor.update(() => {
    if (replacing) $selectAll();
    editor.dispatchCommand(INSERT_TEXT_COMMAND, text);
  });
}

/** Reads the file here and not on the server, so that it works offline and is one step to undo. */
export async function importInto(editor: LexicalEditor, file: File): Promise<void> {
  const { text, warnings } = await readFile(new Uint8Array(await file.arrayBuffer()), { fileName: file.name });
  const isEmpty = editor.read($isEmpty);
  const where = isEmpty ? 'insert' : await askWhere(file.name);
  if (!where) return;
  insert(editor, text, where === 'replace');
  await showWarnings('Imported, with warnings', warnings);
}
