import { actionsOf, TOOLBAR } from '../editing/toolbar-layout.ts';
import { openDialog } from '../ui/dialog.ts';
import { h } from '../ui/element.ts';
import { shortcutLabel } from '../ui/shortcut.ts';
import { PAGE_SHORTCUTS } from './page-shortcuts.ts';

const TYPED = {
  Glyph: ':shortcode:',
  Heading: '# to ######',
  'Bullet list': '-',
  'Numbered list': '1.',
  'Check list': '[]',
  Quote: '>',
  'Code block': '```language',
  Rule: '---',
  Bold: '**text**',
  Italic: '*text*',
  Strikethrough: '~~text~~',
  'Inline code': '`text`',
  Link: '[text](address)',
};

const section = (title: string, rows: [string, string][]): HTMLElement =>
  h(
    'section',
    {},
    h('h3', {}, title),
    h('dl', {}, ...rows.map(([what, keys]) => h('div', {}, h('dt', {}, what), h('dd', {}, h('kbd', {}, keys))))),
  );

export function openShortcuts(): void {
  const editing = TOOLBAR.flat()
    .flatMap(actionsOf)
    .flatMap(({ label, shortcut }): [string, string][] => (shortcut ? [[label, shortcutLabel(shortcut)]] : []));
  const page = Object.entries(PAGE_SHORTCUTS).map(([label, keys]): [string, string] => [label, shortcutLabel(keys)]);
  const dialog = openDialog(
    'Keyboard shortcuts',
    h(
      'div',
      {},
      section('Editing', editing),
      section('The page', page),
      section('While typing', Object.entries(TYPED)),
    ),
  );
  dialog.className = 'shortcuts';
}
