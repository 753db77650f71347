import type { Session } from '../../session/index.ts';
import { isGone, type Problem } from '../../session/status.ts';
import { tokenForm } from '../access/token-form.ts';
import { rememberedToken } from '../access/tokens.ts';
import { documentAddress, listAddress } from '../address.ts';
import { rememberTitle } from '../list/titles.ts';
import { banner } from '../ui/banner.ts';
import { button } from '../ui/controls.ts';
import { confirm } from '../ui/dialog.ts';
import { type Child, fill, h } from '../ui/element.ts';
import { openMenu } from '../ui/menu.ts';
import { askForName } from './name-dialog.ts';

function downloadButton(session: Session): HTMLElement {
  const opener: HTMLElement = button('Download a copy', async () => {
    const { exportItems } = await import('../files/export.ts');
    openMenu(opener, 'Download a copy', [exportItems(session)]);
  });
  opener.ariaHasPopup = 'menu';
  return opener;
}

function askToKeep(session: Session): void {
  askForName('Keep my copy as a new document', `${session.name} copy`, 'Keep', async (name) => {
    await session.keepAs(name, rememberedToken(name));
    location.assign(documentAddress(name));
  });
}

async function askToDiscard(session: Session): Promise<void> {
  if (!(await confirm('Discard my copy?', 'It is the only one, and cannot be brought back.', 'Discard'))) return;
  const wasDeleted = session.status.problem?.code === 'deleted';
  await session.discard();
  rememberTitle(session.name, undefined);
  if (wasDeleted) location.replace(listAddress);
  else location.reload();
}

function remedies(session: Session, problem: Problem): Child[] {
  if (isGone(problem)) {
    return [
      button('Keep my copy as a new document', () => askToKeep(session)),
      button('Discard my copy', () => askToDiscard(session)),
    ];
  }
  const needsToken = ['unauthorized', 'forbidden', 'read-only'].includes(problem.code);
  return [
    button('Try again', () => session.reconnect()),
    needsToken && tokenForm(session.name, (token) => session.setToken(token)),
  ];
}

/** Says what has gone wrong and what can be done. Being offline is ordinary, and left to the save indicator. */
export function statusBanners(session: Session): HTMLElement {
  const banners = h('div', { role: 'alert' });
  let drawn = '';
  session.subscribe(({ state, loaded, problem, storageProblem }) => {
    const shown = problem?.code === 'unreachable' ? undefined : problem;
    const drawing = JSON.stringify([shown, storageProblem, loaded]);
    if (drawing === drawn) return;
    drawn = drawing;
    const tone = state === 'error' ? 'error' : 'warning';
    fill(
      banners,
      shown && banner(tone, shown.message, loaded && downloadButton(session), ...remedies(session, shown)),
      storageProblem && banner('warning', storageProblem.message, loaded && !shown && downloadButton(session)),
    );
  });
  return banners;
}
