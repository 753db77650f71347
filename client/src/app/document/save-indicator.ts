import { Check, CircleAlert, CloudOff, type IconNode, RefreshCw } from 'lucide';
import type { Session, SessionStatus } from '../../session/index.ts';
import { fill, h, icon } from '../ui/element.ts';

function describe({ state, pending, safeOnDevice, storageProblem }: SessionStatus): [IconNode, string] {
  switch (state) {
    case 'loading':
      return [RefreshCw, 'Loading…'];
    case 'saving':
      return [RefreshCw, 'Saving…'];
    case 'saved':
      return [Check, 'Saved'];
    case 'offline':
      if (!pending) return [CloudOff, 'Offline'];
      if (safeOnDevice) return [CloudOff, 'Offline, saved on this device'];
      return [CloudOff, storageProblem ? 'Offline, not saved' : 'Offline, saving on this device…'];
    case 'error':
      return [CircleAlert, pending ? 'Not saved' : 'Not syncing'];
  }
}

export function saveIndicator(session: Session): HTMLElement {
  const indicator = h('span', { className: 'save-state' });
  // A screen reader hears of trouble and of its end, not of every keystroke's round trip.
  const announcer = h('span', { className: 'visually-hidden', role: 'status' });
  let wasInTrouble = false;

  session.subscribe((status) => {
    const [shape, label] = describe(status);
    indicator.dataset.saveState = status.state;
    if (label === indicator.title) return;
    indicator.title = label;
    fill(indicator, icon(shape), h('span', {}, label));
    const inTrouble = status.state === 'offline' || status.state === 'error';
    if (inTrouble !== wasInTrouble) announcer.textContent = inTrouble ? label.split(',')[0]! : 'Connected again';
    wasInTrouble = inTrouble;
  });
  return h('div', { className: 'save' }, indicator, announcer);
}
