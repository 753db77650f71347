import { readTitle } from '@glyphsync/protocol/document';
import { isForeignDocument } from '@glyphsync/protocol/foreign';
import { isStockDocument } from '@glyphsync/protocol/stock';
import { Session } from '../../session/index.ts';
import { adoptTokenInAddress, forgetToken, pageToken } from '../access/tokens.ts';
import { serverAddress } from '../address.ts';
import { mountEditor } from '../editing/mount-editor.ts';
import { wordCount } from '../reading/word-count.ts';
import { fill, h } from '../ui/element.ts';
import { attempt } from '../ui/toast.ts';
import { statusBanners } from './banners.ts';
import { documentBar, type Shown } from './document-bar.ts';
import { tabTitle } from './tab-title.ts';

function whyNotLoaded({ status }: Session): string {
  if (status.state === 'loading') return 'Loading…';
  return status.state === 'offline'
    ? 'This document is not on this device yet. It opens when the server is back.'
    : 'This document cannot be opened.';
}

function followTokens(session: Session): void {
  // Opening another link to this same document changes only the fragment.
  addEventListener('hashchange', () => adoptTokenInAddress(session.name) && session.setToken(pageToken(session.name)!));
  let wasRefused = false;
  session.subscribe(({ problem }) => {
    const token = pageToken(session.name);
    const isRefused = problem?.code === 'unauthorized';
    if (isRefused && !wasRefused && token) forgetToken(token, session.name);
    wasRefused = isRefused;
  });
}

export function showDocument(name: string): void {
  const session = new Session({ url: serverAddress, name, token: () => pageToken(name) });
  followTokens(session);
  let shown: Shown | undefined;

  const tools = h('div');
  const banners = h('div', { className: 'banners' }, statusBanners(session));
  const header: HTMLElement = h(
    'header',
    { className: 'top' },
    documentBar(session, () => shown),
    tools,
    banners,
  );
  const waiting = h('p', { className: 'empty' });
  const main = h('main', { className: 'prose' }, waiting);
  const footer = h('footer');
  const showTitle = tabTitle(session);
  document.body.prepend(header, main, footer);

  function show(next: Shown): void {
    shown = next;
    fill(footer, wordCount(next.content));
  }

  async function showStock(): Promise<void> {
    const { showStockDocument } = await import('./stock-view.ts');
    fill(main);
    show({ content: showStockDocument(session, main, banners, showTitle) });
  }

  async function showForeign(): Promise<void> {
    shown = { content: main };
    fill(footer);
    (await import('./foreign-view.ts')).showForeignDocument(session, main);
  }

  const otherView = (): typeof showStock | undefined =>
    isStockDocument(session.doc) ? showStock : isForeignDocument(session.doc) ? showForeign : undefined;

  function open(): void {
    if (otherView()) return attempt(otherView()!);
    const { editor, unmount } = mountEditor(session, main, tools);
    show({ content: editor.getRootElement()!, editor });
    showTitle(readTitle(session.doc));
    session.doc.on('update', function follow() {
      const view = otherView();
      if (!view) return showTitle(readTitle(session.doc));
      // An empty document belongs to whichever kind of app writes in it first.
      session.doc.off('update', follow);
      unmount();
      attempt(view);
    });
  }

  let isOpen = false;
  session.subscribe(({ loaded }) => {
    waiting.textContent = whyNotLoaded(session);
    if (!loaded || isOpen) return;
    isOpen = true;
    open();
  });
}
