import type { Session } from '../../session/index.ts';
import { promptsToPersist } from '../../session/local-store.ts';
import { button, buttonRow } from '../ui/controls.ts';
import { openDialog } from '../ui/dialog.ts';
import { h } from '../ui/element.ts';
import { attempt } from '../ui/toast.ts';

const REASON =
  'Your changes are on this device until the server is back. If the disk fills up, this browser may clear them to make ' +
  'room, unless you allow this site “persistent storage”. The browser will ask you next.';

/** Where the browser asks before it protects offline work from being cleared, this says why first. */
export function protectButton(session: Session): HTMLElement {
  let isUndecided = false;

  async function ask(): Promise<void> {
    await navigator.storage.persist();
    isUndecided = false;
    show();
  }

  function explain(): void {
    const dialog: HTMLDialogElement = openDialog(
      'Protect offline work',
      h('p', {}, REASON),
      buttonRow(
        button('Not now', () => dialog.close()),
        button('Continue', () => (dialog.close(), ask()), 'primary'),
      ),
    );
  }

  const opener = button('Protect…', explain, 'quiet');
  const show = (): boolean =>
    (opener.hidden = !(isUndecided && session.status.state === 'offline' && session.status.pending));
  session.subscribe(show);
  if (promptsToPersist() && navigator.storage)
    attempt(async () => {
      isUndecided = (await navigator.permissions.query({ name: 'persistent-storage' })).state === 'prompt';
      show();
    });
  return opener;
}
