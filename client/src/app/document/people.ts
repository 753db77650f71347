import { characterStyle } from '@glyphsync/protocol/text';
import type { Session } from '../../session/index.ts';
import { remember } from '../preferences.ts';
import { useArrowKeys } from '../ui/arrow-keys.ts';
import { field, form, swatch } from '../ui/controls.ts';
import { fill, h } from '../ui/element.ts';
import { openPopover } from '../ui/popover.ts';
import { myProfile, type Profile, PROFILE_COLORS } from './profile.ts';

const AVATARS_SHOWN = 4;

/** Each person once, however many tabs they have open. Any client may have written the states. */
function othersIn({ awareness }: Session, me: Profile): Profile[] {
  const people = new Map<string, Profile>();
  for (const [client, { name, color }] of awareness.getStates()) {
    if (client === awareness.clientID || typeof name !== 'string' || (name === me.name && color === me.color)) continue;
    const person = { name, color: characterStyle({ color: String(color) }).color ?? PROFILE_COLORS.Slate };
    people.set(JSON.stringify(person), person);
  }
  return [...people.values()];
}

function avatar({ name, color }: Profile): HTMLElement {
  const [first] = new Intl.Segmenter().segment(name.trim());
  const element = h(
    'span',
    { className: 'avatar', title: name, ariaHidden: 'true' },
    first?.segment.toLocaleUpperCase(),
  );
  element.style.backgroundColor = color;
  return element;
}

/** Announces me to the others, and returns the button that shows who is here and edits my name and colour. */
export function peopleButton(session: Session): HTMLElement {
  const opener = h('button', { className: 'quiet people', ariaHasPopup: 'dialog', onclick: openPanel });
  const list = h('ul', { className: 'people-list', ariaLabel: 'Also here' });
  let me = myProfile();
  let drawn = '';

  function announce(): void {
    me = myProfile(session.status.user);
    const state = session.awareness.getLocalState();
    if (state?.name !== me.name || state.color !== me.color) session.awareness.setLocalState({ ...state, ...me });
  }

  function draw(): void {
    const others = othersIn(session, me);
    // Presence changes with every move of a caret.
    const drawing = JSON.stringify([me, others]);
    if (drawing === drawn) return;
    drawn = drawing;
    const everyone = [...others, me];
    const extra = everyone.length - AVATARS_SHOWN;
    opener.ariaLabel = `Who is here: ${[...others.map(({ name }) => name), 'you'].join(', ')}`;
    fill(
      opener,
      extra > 0 && h('span', { className: 'avatar more' }, `+${extra}`),
      ...everyone.slice(-AVATARS_SHOWN).map(avatar),
    );
    fill(list, ...others.map((person) => h('li', {}, avatar(person), h('span', { dir: 'auto' }, person.name))));
  }

  function change(key: keyof Profile, value: string): void {
    remember(key, value);
    announce();
  }

  function openPanel(): void {
    const name = h('input', { value: me.name, maxLength: 40, oninput: () => change('name', name.value.trim()) });
    const colors = h('div', { className: 'swatches', role: 'group', ariaLabel: 'Your colour' });
    for (const [label, color] of Object.entries(PROFILE_COLORS)) {
      const choice: HTMLElement = swatch(color, label, color === me.color, () => {
        change('color', color);
        for (const other of colors.children) other.ariaPressed = String(other === choice);
      });
      colors.append(choice);
    }
    useArrowKeys(colors);
    const { close } = openPopover(
      { anchor: opener, label: 'Who is here', className: 'panel' },
      form(() => close(), field('Your name', name)),
      colors,
      list,
    );
    name.select();
  }

  session.awareness.on('change', draw);
  session.subscribe(({ user }) => user && announce());
  addEventListener('storage', announce);
  announce();
  draw();
  return opener;
}
