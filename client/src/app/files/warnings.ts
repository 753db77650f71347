import type { FormatWarning } from '@glyphsync/protocol/formats';
import { button, buttonRow } from '../ui/controls.ts';
import { openDialog } from '../ui/dialog.ts';
import { h } from '../ui/element.ts';

/** Lists what a conversion could not carry, if anything. Resolves once the user has seen it. */
export async function showWarnings(title: string, warnings: readonly FormatWarning[]): Promise<void> {
  if (warnings.length === 0) return;
  const dialog: HTMLDialogElement = openDialog(
    title,
    h('ul', { className: 'warnings' }, ...warnings.map(({ message }) => h('li', {}, message))),
    buttonRow(button('OK', () => dialog.close(), 'primary')),
  );
  await new Promise((resolve) => dialog.addEventListener('close', resolve));
}
