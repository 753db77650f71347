import type { Session } from '../../session/index.ts';
import { documentAddress } from '../address.ts';
import { type Access, fetchAccess, jsonOf, successful, withJson } from '../api.ts';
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
  const input = h('input', { readOnly: true, value: location.origin + path, onfocus: () => input.select() });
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

function linkMaker(session: Session, { role: myRole }: Access): Child[] {
  const role = select({ ...(myRole !== 'read' && { Edit: 'write' }), View: 'read' });
  const lifetime = select(LIFETIMES);
  const made = h('div', { className: 'stack' });

  async function makeLink(): Promise<void> {
    const asked = withJson('POST', { role: role.value, ttl: Number(lifetime.value) });
    const link = await jsonOf<Link>(session.request('/links', asked));
    const row: HTMLElement = copyableLink(
      `${link.role === 'read' ? 'View' : 'Edit'} link, until ${shortTime(link.expiresAt)}`,
      link.path,
      button('Revoke', async () => {
        await successful(session.request('/links', withJson('DELETE', { token: link.token })));
        row.replaceWith(h('p', { className: 'note', role: 'status' }, 'That link no longer works.'));
        role.focus();
      }),
    );
    made.prepend(row);
    row.querySelector('button')!.focus();
  }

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
  openDialog('Share', copyableLink('Link', documentAddress(session.name)), h('p', { className: 'note' }, explanation));
}
