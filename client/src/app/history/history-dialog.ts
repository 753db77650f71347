import { readText } from '@glyphsync/protocol/document';
import { isStockDocument } from '@glyphsync/protocol/stock';
import { AttributedText, type Attributes } from '@glyphsync/protocol/text';
import type { Session } from '../../session/index.ts';
import { TextView } from '../../view/index.ts';
import { exportItems } from '../files/export.ts';
import { readExport } from '../files/read-export.ts';
import { useArrowKeys } from '../ui/arrow-keys.ts';
import { button, buttonRow, field, form, select } from '../ui/controls.ts';
import { openDialog } from '../ui/dialog.ts';
import { fill, h } from '../ui/element.ts';
import { openMenu } from '../ui/menu.ts';
import { attempt, toast } from '../ui/toast.ts';
import { shortTime } from '../ui/wording.ts';
import { CHANGE, markChanges } from './mark-changes.ts';
import { deviceVersions, nameVersion, restoreVersion, serverVersions, textOf, type Version } from './versions.ts';

const COMPARISONS = {
  'Changes since the version before': 'previous',
  'What restoring it would change': 'current',
  'No highlighting': 'none',
};

const CHANGE_ROLES: Readonly<Record<string, string>> = { added: 'insertion', removed: 'deletion', restyled: 'mark' };

function decorate(element: HTMLElement, attributes: Attributes): void {
  const change = attributes[CHANGE];
  if (typeof change !== 'string' || !Object.hasOwn(CHANGE_ROLES, change)) return;
  element.dataset.change = change;
  element.role = CHANGE_ROLES[change]!;
}

export async function openHistory(session: Session, canEdit: boolean): Promise<void> {
  let versions: Version[] = [];
  let chosen: Version | undefined;
  let latestPreview = 0;

  // The list takes the focus, as the name field would bring up a phone's keyboard over it.
  const list = h('div', { className: 'versions', role: 'group', ariaLabel: 'Versions', tabIndex: -1, autofocus: true });
  const refreshKeys = useArrowKeys(list);
  const comparison = select(COMPARISONS);
  Object.assign(comparison, { ariaLabel: 'Highlight', onchange: () => attempt(preview) });
  const sheet = h('div', { className: 'history-preview prose', role: 'region', ariaLabel: 'Preview', tabIndex: 0 });
  const view = new TextView(sheet, new AttributedText(), { glyphs: session.glyphs, decorate });
  const exportButton: HTMLElement = button('Export…', () =>
    openMenu(exportButton, 'Export', [exportItems(session, chosen!.source)]),
  );
  const main = h(
    'div',
    { className: 'history-main', hidden: true },
    sheet,
    buttonRow(comparison, exportButton, canEdit && button('Restore this version', restore, 'primary')),
  );

  async function baseline(version: Version): Promise<AttributedText | undefined> {
    if (comparison.value === 'current')
      return isStockDocument(session.doc) ? (await readExport(session)).text : readText(session.doc);
    const previous = versions[versions.indexOf(version) + 1];
    return comparison.value === 'previous' && previous ? textOf(session, previous) : undefined;
  }

  async function preview(): Promise<void> {
    const thisPreview = ++latestPreview;
    // Until the preview is here, it must not look as though Restore would bring back the one before.
    view.update(new AttributedText());
    const [text, before] = await Promise.all([textOf(session, chosen!), baseline(chosen!)]);
    if (thisPreview !== latestPreview || !dialog.open) return;
    view.update(before ? markChanges(before, text) : text);
    sheet.querySelector('[data-change]')?.scrollIntoView({ block: 'center' });
  }

  function choose(version: Version): Promise<void> {
    chosen = version;
    main.hidden = false;
    [...list.children].forEach((row, index) => (row.ariaPressed = String(versions[index] === version)));
    return preview();
  }

  function row(version: Version): HTMLElement {
    const { title, time, authors } = version;
    const details = [title && shortTime(time), authors.join(', ')].filter(Boolean).join(' · ');
    return h(
      'button',
      { className: 'quiet', onclick: () => attempt(() => choose(version)) },
      h('span', {}, title ?? shortTime(time)),
      h('small', {}, details),
    );
  }

  /** Shows whichever of the two lists can be had, and then reports the one that cannot. */
  async function load(): Promise<void> {
    const lists = await Promise.allSettled([serverVersions(session), deviceVersions(session)]);
    const failure = lists.find((result) => result.status === 'rejected');
    versions = lists.flatMap((result) => (result.status === 'fulfilled' ? result.value : []));
    versions.sort((a, b) => b.time - a.time);
    const isEmpty = versions.length === 0 && !failure;
    fill(
      list,
      ...versions.map(row),
      isEmpty && h('p', { className: 'note' }, 'No versions yet. They are kept as people edit.'),
    );
    refreshKeys();
    if (versions[0]) await choose(versions[0]);
    if (failure) throw failure.reason;
  }

  async function restore(): Promise<void> {
    await restoreVersion(session, chosen!);
    dialog.close();
    toast('Restored. What it replaced is in the history.');
  }

  const name = h('input', { required: true, maxLength: 200, autocomplete: 'off' });
  const namer = form(
    async () => {
      await nameVersion(session, name.value.trim());
      name.value = '';
      await load();
    },
    field('Name the current version', name),
    h('button', {}, 'Save'),
  );
  namer.className = 'inline-form';

  const side = h('div', { className: 'history-side' }, canEdit && namer, list);
  const dialog = openDialog('History', h('div', { className: 'history-body' }, side, main));
  dialog.className = 'history';
  dialog.addEventListener('close', () => view.destroy());
  await load();
}
