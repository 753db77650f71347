import { X } from 'lucide';
import { button, buttonRow, iconButton } from './controls.ts';
import { type Child, h } from './element.ts';

/** Shows a modal dialog, which leaves the page when it closes. `attempt` shows failures inside it. */
export function openDialog(title: string, ...content: Child[]): HTMLDialogElement {
  const error = h('p', { className: 'dialog-error', role: 'alert' });
  const dialog: HTMLDialogElement = h(
    'dialog',
    { ariaLabel: title, onclose: () => dialog.remove() },
    h('h2', {}, title),
    ...content,
    error,
    // Last, so that the dialog's own first control takes the focus.
    h(
      'div',
      { className: 'dialog-close' },
      iconButton(X, 'Close', () => dialog.close()),
    ),
  );
  dialog.addEventListener('submit', () => error.replaceChildren(), { capture: true });
  document.body.append(dialog);
  dialog.showModal();
  return dialog;
}

/** Asks before something that cannot be undone. */
export function confirm(title: string, message: string, action: string): Promise<boolean> {
  const dialog: HTMLDialogElement = openDialog(
    title,
    h('p', {}, message),
    buttonRow(
      button('Cancel', () => dialog.close()),
      button(action, () => dialog.close('confirmed'), 'danger'),
    ),
  );
  return new Promise((resolve) => dialog.addEventListener('close', () => resolve(dialog.returnValue === 'confirmed')));
}
