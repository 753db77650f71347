import type { LexicalEditor } from 'lexical';
import { Download, Ellipsis, History, Keyboard, Printer, Search, Upload } from 'lucide';
import type { Session } from '../../session/index.ts';
import { listAddress } from '../address.ts';
import { themeItems } from '../theme.ts';
import { button, chooseFiles, iconButton } from '../ui/controls.ts';
import { h } from '../ui/element.ts';
import { logo } from '../ui/logo.ts';
import { type MenuItem, openMenu } from '../ui/menu.ts';
import { isPressed, shortcutLabel } from '../ui/shortcut.ts';
import { attempt } from '../ui/toast.ts';
import { PAGE_SHORTCUTS } from './page-shortcuts.ts';
import { peopleButton } from './people.ts';
import { protectButton } from './protect-button.ts';
import { saveIndicator } from './save-indicator.ts';
import { openFind } from '../reading/find.ts';

/** What the page shows of the document: an editor, or a view that cannot become one. */
export interface Shown {
  readonly content: HTMLElement;
  readonly editor?: LexicalEditor;
}

/** The top row: the name, the save state, who is here, and what acts on the whole document. */
export function documentBar(session: Session, shown: () => Shown | undefined): HTMLElement {
  const writableEditor = (): LexicalEditor | undefined => (session.status.editable ? shown()?.editor : undefined);

  function find(): void {
    const content = shown()?.content;
    if (content) openFind(content, bar.parentElement!);
  }

  async function importFile(editor: LexicalEditor): Promise<void> {
    const [file] = await chooseFiles();
    if (file) await (await import('../files/import.ts')).importInto(editor, file);
  }

  async function openExports(): Promise<void> {
    openMenu(more, 'Export', [(await import('../files/export.ts')).exportItems(session)]);
  }

  const history = async (): Promise<void> =>
    (await import('../history/history-dialog.ts')).openHistory(session, writableEditor() !== undefined);
  const share = async (): Promise<void> => (await import('../access/share-dialog.ts')).openShareDialog(session);
  const help = async (): Promise<void> => (await import('./shortcuts-dialog.ts')).openShortcuts();

  function menuSections(): MenuItem[][] {
    const editor = writableEditor();
    const onContent = [
      [
        { label: 'Find', icon: Search, hint: shortcutLabel(PAGE_SHORTCUTS.Find), run: find },
        { label: 'History', icon: History, run: history },
      ],
      [
        ...(editor ? [{ label: 'Import…', icon: Upload, run: () => importFile(editor) }] : []),
        { label: 'Export…', icon: Download, run: openExports },
        { label: 'Print', icon: Printer, run: () => print() },
      ],
    ];
    const hint = shortcutLabel(PAGE_SHORTCUTS['Keyboard shortcuts']);
    return [
      ...(shown() ? onContent : []),
      themeItems(),
      [{ label: 'Keyboard shortcuts', icon: Keyboard, hint, run: help }],
    ];
  }

  const more: HTMLElement = iconButton(Ellipsis, 'Document menu', () => openMenu(more, 'Document', menuSections()));
  more.ariaHasPopup = 'menu';
  const shortcuts = [iconButton(Search, 'Find', find), iconButton(History, 'History', history)];
  for (const shortcut of shortcuts) shortcut.classList.add('wide-only');
  const shareButton = button('Share', share, 'primary');
  const readOnly = h('span', { className: 'tag plain' }, 'View only');
  const title = h(
    'div',
    { className: 'title' },
    h('a', { href: listAddress, ariaLabel: 'All documents', title: 'All documents' }, logo()),
    h('h1', { dir: 'auto' }, session.name),
    readOnly,
    saveIndicator(session),
  );
  const bar = h(
    'div',
    { className: 'bar' },
    title,
    protectButton(session),
    peopleButton(session),
    ...shortcuts,
    more,
    shareButton,
  );

  session.subscribe(({ loaded, role }) => {
    readOnly.hidden = role !== 'read';
    for (const control of [...shortcuts, shareButton]) control.hidden = !loaded;
  });

  addEventListener('keydown', (event) => {
    if (!shown() || document.querySelector('dialog')) return;
    if (isPressed(PAGE_SHORTCUTS.Find, event)) attempt(find);
    else if (isPressed(PAGE_SHORTCUTS['Keyboard shortcuts'], event)) attempt(help);
    else return;
    event.preventDefault();
  });
  return bar;
}
