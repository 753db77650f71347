import { FileText, SunMoon, Trash2 } from 'lucide';
import { LocalStore } from '../../session/index.ts';
import { tokenForm } from '../access/token-form.ts';
import { adoptTokenInAddress, forgetToken, pageToken } from '../access/tokens.ts';
import { documentAddress, serverAddress } from '../address.ts';
import { type Access, documentPath, fetchAccess, request, RequestError, successful } from '../api.ts';
import { themeItems } from '../theme.ts';
import { banner } from '../ui/banner.ts';
import { button, field, form, iconButton, submitButton } from '../ui/controls.ts';
import { confirm } from '../ui/dialog.ts';
import { fill, h, icon } from '../ui/element.ts';
import { logo } from '../ui/logo.ts';
import { openMenu } from '../ui/menu.ts';
import { attempt, messageOf } from '../ui/toast.ts';
import { shortTime } from '../ui/wording.ts';
import { deviceEntries, type Entry, mergeEntries, serverEntries } from './catalogue.ts';
import { checkedName, uniqueName } from './document-names.ts';
import { titleLabel } from './title-label.ts';
import { rememberTitle, titleAsText, Titles } from './titles.ts';

const ROWS_AT_A_TIME = 100;

export function showList(): void {
  const local = new LocalStore(serverAddress);
  let onServer: readonly Entry[] | undefined;
  let onDevice: readonly Entry[] = [];
  let access: Access | undefined;
  let isLocked = false;
  let rowsShown = ROWS_AT_A_TIME;
  let drawn = '';
  let isDrawDue = false;
  const titles = new Titles(drawSoon);
  const links = new Map<string, { element: HTMLElement; label?: string }>();

  const banners = h('div', { className: 'banners', role: 'status' });
  const rows = h('div');
  const nameInput = h('input', { placeholder: 'Name a new document, or find one', autocomplete: 'off', oninput: draw });
  const importButton = button('Import…', async () => (await import('../files/import-new.ts')).importAsNewDocument());
  const createButton = submitButton('New document');
  const creator = form(create, field('Name', nameInput), createButton, importButton);
  creator.className = 'inline-form';

  async function startOnDevice(name: string): Promise<void> {
    // The saved copy of a deleted document would make the new one look like its replacement.
    const copy = (await local.list()).find((entry) => entry.name === name);
    if (onServer && copy && !copy.pending) await local.remove(name);
    await local.create(name);
  }

  async function create(): Promise<void> {
    if (createButton.hidden) return;
    const name = checkedName(nameInput.value.trim() || uniqueName('Untitled'));
    const exists = mergeEntries(onServer, onDevice).some((entry) => entry.name === name);
    // Without storage on this device, the document is made when its page reaches the server.
    if (!exists) await startOnDevice(name).catch(console.warn);
    location.assign(documentAddress(name));
  }

  async function remove(name: string): Promise<void> {
    const warning = 'This deletes it for everyone, with its history. It cannot be undone.';
    if (!(await confirm(`Delete “${name}”?`, warning, 'Delete'))) return;
    await successful(request(documentPath(name), { method: 'DELETE' }));
    rememberTitle(name, undefined);
    // A copy left here would make a new document of the same name look like a replacement. Unsaved work stays.
    if (!onDevice.some((entry) => entry.name === name && entry.pending)) await local.remove(name).catch(console.warn);
    await refresh();
    nameInput.focus();
  }

  function row({ name, updatedAt, pending, problem }: Entry): HTMLElement {
    const canDelete = access?.role === 'admin' && onServer?.some((entry) => entry.name === name);
    const link = h('a', { href: documentAddress(name) });
    links.set(name, { element: link });
    return h(
      'li',
      {},
      icon(FileText),
      link,
      pending &&
        h('span', { className: 'tag', title: problem?.message }, problem ? 'Needs attention' : 'Waiting to upload'),
      h('time', {}, shortTime(updatedAt)),
      canDelete && iconButton(Trash2, `Delete ${name}`, () => remove(name)),
    );
  }

  function drawSoon(): void {
    if (!isDrawDue) setTimeout(draw, 50);
    isDrawDue = true;
  }

  function drawLabel(entry: Entry): void {
    const [link, title] = [links.get(entry.name)!, titles.of(entry)];
    if (link.label === JSON.stringify(title)) return;
    link.label = JSON.stringify(title);
    fill(link.element, ...titleLabel(local, entry.name, title));
  }

  function draw(): void {
    isDrawDue = false;
    const wanted = nameInput.value.trim();
    const all = mergeEntries(onServer, onDevice);
    const matches = (text: string): boolean => text.toLocaleLowerCase().includes(wanted.toLocaleLowerCase());
    const found = all.filter((entry) => matches(entry.name) || matches(titleAsText(titles.of(entry))));
    const shown = found.slice(0, rowsShown);
    // A search needs every title.
    titles.want(onServer ? [...new Set([...shown, ...(wanted ? all : [])])] : []);
    creator.hidden = isLocked;
    importButton.hidden = createButton.hidden = access?.role === 'read' || access?.document !== undefined;
    createButton.textContent = all.some(({ name }) => name === wanted) ? 'Open' : 'New document';

    const noMatch = titles.isLoading ? 'Searching…' : 'No document has that name yet.';
    drawRows(found, all.length > 0 ? noMatch : 'No documents yet. Make the first one.');
    shown.forEach(drawLabel);
  }

  function drawRows(found: Entry[], emptyNote: string): void {
    // Drawing the same rows again would take the focus, or a click, from one of them.
    const drawing = JSON.stringify([
      found.length > 0 ? found.slice(0, rowsShown + 1) : emptyNote,
      access,
      onServer?.length,
    ]);
    if (drawing === drawn) return;
    drawn = drawing;
    links.clear();
    fill(
      rows,
      found.length > 0 && h('ul', { className: 'documents' }, ...found.slice(0, rowsShown).map(row)),
      found.length === 0 && onServer && h('p', { className: 'empty' }, emptyNote),
      found.length > rowsShown &&
        button('Show more', () => {
          rowsShown += ROWS_AT_A_TIME;
          draw();
        }),
    );
  }

  function explain(error: unknown): HTMLElement {
    const status = error instanceof RequestError ? error.status : undefined;
    isLocked = status === 401 || status === 403;
    if (!isLocked) {
      return banner(
        'warning',
        `${messageOf(error)} These are the documents on this device.`,
        button('Try again', refresh),
      );
    }
    const token = pageToken();
    if (token) forgetToken(token, undefined);
    const message = token ? messageOf(error) : 'This server needs a token to list and make documents.';
    return banner('info', message, tokenForm(undefined, refresh));
  }

  async function refresh(): Promise<void> {
    try {
      [access, onServer] = await Promise.all([fetchAccess(), serverEntries()]);
      isLocked = false;
      fill(banners);
    } catch (error) {
      onServer = undefined;
      fill(banners, explain(error));
    }
    draw();
  }

  async function readDevice(): Promise<void> {
    const waiting = new Set(onDevice.filter(({ pending }) => pending).map(({ name }) => name));
    const entries = await deviceEntries(local);
    // A document that has just uploaded moves to the server's list.
    if (!isLocked && entries.some(({ name, pending }) => !pending && waiting.has(name))) await refresh();
    onDevice = entries;
    draw();
  }

  const themeButton: HTMLElement = iconButton(SunMoon, 'Theme', () => openMenu(themeButton, 'Theme', [themeItems()]));
  document.body.prepend(
    h(
      'header',
      { className: 'top' },
      h('div', { className: 'bar' }, h('div', { className: 'title' }, logo(), h('b', {}, 'Glyphsync')), themeButton),
    ),
    h('main', { className: 'list' }, h('h1', {}, 'Documents'), banners, creator, rows),
  );

  local.subscribe(() => attempt(readDevice));
  addEventListener('online', () => attempt(refresh));
  document.addEventListener('visibilitychange', () => document.hidden || isLocked || attempt(refresh));
  addEventListener('hashchange', () => adoptTokenInAddress(undefined) && attempt(refresh));
  attempt(readDevice);
  attempt(refresh);
}
