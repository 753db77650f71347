import type { Session } from '../../session/index.ts';
import { documentPathname, serverAddress } from '../address.ts';
import { type Access, fetchAccess, jsonOf, successful, withJson } from '../api.ts';
import { recall, remember } from '../preferences.ts';
import { button, field, form, select, submitButton } from '../ui/controls.ts';
import { openDialog } from '../ui/dialog.ts';
import { type Child, h } from '../ui/element.ts';
import { shortTime } from '../ui/wording.ts';

const DAY = 24 * 60 * 60;
const LIFETIMES = { '7 days': `${7 * DAY}`, '1 hour': '3600', '1 day': `${DAY}`, '30 days': `${30 * DAY}` };

interface Link {
  readonly token: string;
  readonly role: 'read' | 'write';
  readonly expiresAt: string;
  readonly path: string;
}

function copyableLink(label: string, path: string, ...buttons: Child[]): HTMLElement {
  const input = h('input', { readOnly: true, value: serverAddress + path, onfocus: () => input.select() });
  const copy = button('Copy', async () => {
    input.select();
    // A page served over plain HTTP has no clipboard API.
    if (isSecureContext) await navigator.clipboard.writeText(input.value);
    else document.execCommand('copy');
    copy.textContent = 'Copied';
  });
  copy.ariaLive = 'polite';
  return h('div', { className: 'inline-form' }, field(label, input), copy, ...buttons);
}

/** The server keeps no list of links, so this browser remembers the ones it made, to copy or revoke them later. */
function madeLinks(session: Session): Link[] {
  const links = JSON.parse(recall(`links.${session.name}`) ?? '[]') as Link[];
  return links.filter(({ expiresAt }) => Date.parse(expiresAt) > Date.now());
}

const rememberLinks = (session: Session, links: Link[]): void =>
  remember(`links.${session.name}`, JSON.stringify(links));

function linkMaker(session: Session, { role: myRole }: Access): Child[] {
  const role = select({ ...(myRole !== 'read' && { Edit: 'write' }), View: 'read' });
  const lifetime = select(LIFETIMES);

  function rowFor(link: Link): HTMLElement {
    async function revoke(): Promise<void> {
      await successful(session.request('/links', withJson('DELETE', { token: link.token })));
      rememberLinks(
        session,
        madeLinks(session).filter(({ token }) => token !== link.token),
      );
      row.replaceWith(h('p', { className: 'note', role: 'status' }, 'That link no longer works.'));
      role.focus();
    }
    const label = `${link.role === 'read' ? 'View' : 'Edit'} link, until ${shortTime(link.expiresAt)}`;
    const row = copyableLink(label, link.path, button('Revoke', revoke));
    return row;
  }

  async function makeLink(): Promise<void> {
    const asked = withJson('POST', { role: role.value, ttl: Number(lifetime.value) });
    const link = await jsonOf<Link>(session.request('/links', asked));
    rememberLinks(session, [link, ...madeLinks(session)]);
    made.prepend(rowFor(link));
    made.querySelector('button')!.focus();
  }

  const made = h('div', { className: 'stack' }, ...madeLinks(session).map(rowFor));
  const maker = form(makeLink, field('People can', role), field('For', lifetime), submitButton('Make link'));
  maker.className = 'inline-form';
  return [h('p', {}, 'A link opens this document and no other, for anyone who has it.'), maker, made];
}

export async function openShareDialog(session: Session): Promise<void> {
  const access = await fetchAccess(session.name);
  if (access.sharing === 'tokens') return void openDialog('Share', ...linkMaker(session, access));
  const explanation =
    access.sharing === 'open'
      ? 'Anyone who can reach this server can edit. For view-only and expiring links, start it with --secret.'
      : 'The app that runs this server decides who may open this link.';
  openDialog('Share', copyableLink('Link', documentPathname(session.name)), h('p', { className: 'note' }, explanation));
}
