// A document in @lexical/yjs's own layout. This page only reads it: an edit in our layout would hide it from its app.
import { AttributedText, titleOf, type TitlePart } from '@glyphsync/protocol/text';
import type { Session } from '../../session/index.ts';
import { TextView } from '../../view/index.ts';
import { documentAddress } from '../address.ts';
import { documentPath, request, RequestError, successful } from '../api.ts';
import { readExport } from '../files/read-export.ts';
import { banner } from '../ui/banner.ts';
import { button } from '../ui/controls.ts';
import { fill, h } from '../ui/element.ts';
import { messageOf } from '../ui/toast.ts';
import { askForName } from './name-dialog.ts';

const REFRESH_MS = 1000;

async function copyAs(session: Session, name: string): Promise<void> {
  const body = await (await successful(session.request('/export?format=json'))).blob();
  const put = request(
    `${documentPath(name)}/content?format=json`,
    { method: 'PUT', headers: { 'if-none-match': '*' }, body },
    name,
  );
  await successful(put).catch((error: unknown) => {
    throw error instanceof RequestError && error.status === 412
      ? new Error(`There is already a document named “${name}”.`)
      : error;
  });
  location.assign(documentAddress(name));
}

/** Keeps a view of the document current in `parent`, from the server's reading of it. Returns the view's element. */
export function showStockDocument(
  session: Session,
  parent: HTMLElement,
  banners: HTMLElement,
  showTitle: (title: TitlePart[]) => void,
): HTMLElement {
  const view = new TextView(parent, new AttributedText(), { glyphs: session.glyphs });
  Object.assign(view.element, { role: 'document', ariaLabel: 'Document', tabIndex: -1 });
  const notes = h('div', { role: 'status' });
  const convert = button('Make an editable copy', () =>
    askForName('Make an editable copy', `${session.name} copy`, 'Make copy', (name) => copyAs(session, name)),
  );
  banners.append(banner('info', 'Another Lexical app keeps this document, so it is read-only here.', convert), notes);

  let isStale = false;
  let isRefreshing = false;

  async function refresh(): Promise<void> {
    isStale = true;
    if (isRefreshing) return;
    isRefreshing = true;
    while (isStale) {
      isStale = false;
      try {
        const { text, warnings } = await readExport(session);
        view.update(text);
        showTitle(titleOf(text));
        note(warnings.map(({ message }) => message).join(' '));
      } catch (error) {
        note(`${messageOf(error)} Only the server can read this kind of document.`);
      }
      await new Promise((resolve) => setTimeout(resolve, REFRESH_MS));
    }
    isRefreshing = false;
  }

  function note(message: string): void {
    if (notes.textContent !== message) fill(notes, message && banner('warning', message));
  }

  session.doc.on('update', () => void refresh());
  session.subscribe(({ state }) => state !== 'offline' && void refresh());
  if (session.status.state === 'offline') void refresh();
  return view.element;
}
