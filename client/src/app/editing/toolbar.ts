import {
  CAN_REDO_COMMAND,
  CAN_UNDO_COMMAND,
  COMMAND_PRIORITY_LOW,
  KEY_DOWN_COMMAND,
  type LexicalEditor,
} from 'lexical';
import { ChevronDown } from 'lucide';
import type { Session } from '../../session/index.ts';
import { PAGE_SHORTCUTS } from '../document/page-shortcuts.ts';
import { useArrowKeys } from '../ui/arrow-keys.ts';
import { h, icon } from '../ui/element.ts';
import { type MenuItem, openMenu } from '../ui/menu.ts';
import { isPressed, shortcutLabel, withShortcut } from '../ui/shortcut.ts';
import { attempt } from '../ui/toast.ts';
import type { Action, ToolbarState } from './action.ts';
import { $readFormatState } from './format-state.ts';
import { actionsOf, type Control, TOOLBAR } from './toolbar-layout.ts';

export function createToolbar(editor: LexicalEditor, session: Session): HTMLElement {
  const history = { canUndo: false, canRedo: false };
  const readState = (): ToolbarState => ({ ...editor.getEditorState().read($readFormatState), ...history });
  const buttons = new Map<Control, HTMLButtonElement>();

  function perform(action: Action, control: Control): void {
    const state = readState();
    // A menu may have been open while the right to edit was lost.
    if (!editor.isEditable() || action.isPossible?.(state) === false) return;
    if (!action.opensPanel) editor.focus();
    attempt(() => action.run({ editor, session, state, anchor: buttons.get(control)! }));
  }

  function menuItem(action: Action, control: Control, state: ToolbarState): MenuItem {
    const { label, icon, shortcut, isOn } = action;
    return {
      label,
      icon,
      hint: shortcut && shortcutLabel(shortcut),
      checked: isOn?.(state),
      run: () => perform(action, control),
    };
  }

  function activate(control: Control): void {
    if (!('sections' in control)) return perform(control, control);
    const state = readState();
    const sections = control.sections.map((actions) =>
      actions
        .filter(({ isPossible }) => isPossible?.(state) !== false)
        .map((action) => menuItem(action, control, state)),
    );
    if (sections.flat().length > 0) openMenu(buttons.get(control)!, control.label, sections);
  }

  function buttonFor(control: Control): HTMLElement {
    const isMenu = 'sections' in control;
    const button = h('button', {
      className: 'quiet',
      ariaLabel: control.label,
      title: withShortcut(control.label, isMenu ? undefined : control.shortcut),
      ariaHasPopup: isMenu ? 'menu' : control.opensPanel && 'dialog',
      onclick: () => activate(control),
    });
    if (control.icon) button.append(icon(control.icon));
    else {
      button.classList.add('named');
      button.append(h('span'), icon(ChevronDown));
    }
    buttons.set(control, button);
    return button;
  }

  const toolbar = h(
    'div',
    { className: 'toolbar', role: 'toolbar', ariaLabel: 'Formatting' },
    ...TOOLBAR.flatMap((group, index) => [index > 0 && h('hr'), ...group.map(buttonFor)]),
  );
  useArrowKeys(toolbar)();
  // A click must leave the selection, and a phone's keyboard, where they are.
  toolbar.addEventListener('mousedown', (event) => event.preventDefault());
  toolbar.addEventListener(
    'keydown',
    ({ key }) => key === 'Escape' && editor.getRootElement()?.focus({ preventScroll: true }),
  );

  let drawn = '';
  function draw(): boolean {
    const state = readState();
    const drawing = JSON.stringify(state);
    if (drawing === drawn) return false;
    drawn = drawing;
    for (const [control, button] of buttons) {
      const canAct = actionsOf(control).some(({ isPossible }) => isPossible?.(state) !== false);
      button.ariaDisabled = canAct ? null : 'true';
      if ('sections' in control) {
        const caption = control.caption?.(state);
        button.querySelector('span')?.replaceChildren(caption ?? '');
        button.ariaLabel = button.title = caption ? `${control.label}: ${caption}` : control.label;
      } else {
        button.ariaPressed = control.isOn?.(state).toString() ?? null;
      }
    }
    return false;
  }

  function onKeyDown(event: KeyboardEvent): boolean {
    if (!event.ctrlKey && !event.metaKey && !event.altKey) return false;
    if (isPressed(PAGE_SHORTCUTS['Go to the toolbar'], event)) {
      event.preventDefault();
      toolbar.querySelector<HTMLElement>('[tabindex="0"]')?.focus();
      return true;
    }
    for (const control of buttons.keys()) {
      const action = actionsOf(control).find(({ shortcut }) => shortcut && isPressed(shortcut, event));
      if (!action) continue;
      event.preventDefault();
      perform(action, control);
      return true;
    }
    return false;
  }

  editor.registerUpdateListener(() => void draw());
  editor.registerCommand(CAN_UNDO_COMMAND, (can) => ((history.canUndo = can), draw()), COMMAND_PRIORITY_LOW);
  editor.registerCommand(CAN_REDO_COMMAND, (can) => ((history.canRedo = can), draw()), COMMAND_PRIORITY_LOW);
  editor.registerCommand(KEY_DOWN_COMMAND, onKeyDown, COMMAND_PRIORITY_LOW);
  draw();
  return toolbar;
}
