import { checkedName } from '../list/document-names.ts';
import { buttonRow, field, form, submitButton } from '../ui/controls.ts';
import { openDialog } from '../ui/dialog.ts';
import { h } from '../ui/element.ts';

/** Asks for a new document's name. If `use` fails, the dialog says why and stays for another try. */
export function askForName(
  title: string,
  suggestion: string,
  action: string,
  use: (name: string) => Promise<void>,
): void {
  const name = h('input', { value: suggestion, required: true, dir: 'auto' });
  openDialog(
    title,
    form(() => use(checkedName(name.value.trim())), field('Name', name), buttonRow(submitButton(action))),
  );
  name.select();
}
