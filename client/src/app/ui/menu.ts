import { Check, type IconNode } from 'lucide';
import { useArrowKeys } from './arrow-keys.ts';
import { h, icon } from './element.ts';
import { openPopover } from './popover.ts';
import { attempt, type Task } from './toast.ts';

export interface MenuItem {
  readonly label: string;
  readonly icon?: IconNode;
  /** Shown faintly after the label: a shortcut or a file extension. */
  readonly hint?: string;
  readonly checked?: boolean;
  readonly run: Task;
}

/** Each inner list is a section, ruled off from the others. */
export function openMenu(anchor: HTMLElement, label: string, sections: readonly (readonly MenuItem[])[]): void {
  const draw = ({ label, icon: shape, hint, checked, run }: MenuItem): HTMLElement =>
    h(
      'button',
      {
        role: checked === undefined ? 'menuitem' : 'menuitemcheckbox',
        ariaChecked: checked?.toString(),
        onclick() {
          close();
          attempt(run);
        },
      },
      shape && icon(shape),
      h('span', {}, label),
      hint && h('small', { ariaHidden: 'true' }, hint),
      checked && icon(Check),
    );
  const rows = sections
    .filter((items) => items.length > 0)
    .flatMap((items, index) => [index > 0 && h('hr'), ...items.map(draw)]);
  const { panel, close } = openPopover({ anchor, label, role: 'menu', className: 'menu' }, ...rows);
  useArrowKeys(panel);
}
