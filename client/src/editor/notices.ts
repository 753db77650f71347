import type { LexicalEditor } from 'lexical';
import { type Notice, NOTICE_COMMAND } from './commands.ts';

export function notify(editor: LexicalEditor, notice: Notice): void {
  if (!editor.dispatchCommand(NOTICE_COMMAND, notice)) console.warn(`Glyphsync: ${notice.message}`);
}

/** For work that an event starts and nobody awaits. */
export function reportFailure(editor: LexicalEditor, work: Promise<unknown>, subject?: string): void {
  work.catch((error: unknown) => {
    const cause = error instanceof Error ? error.message : String(error);
    notify(editor, { level: 'error', message: subject ? `${subject}: ${cause}` : cause });
  });
}
