import { recall, remember } from '../preferences.ts';

/** Each carries white text at a contrast of 4.5 or more, and shows as a caret in both themes. */
export const PROFILE_COLORS = {
  Red: '#d1323f',
  Amber: '#b45d09',
  Green: '#1a8245',
  Teal: '#0b7f8c',
  Blue: '#2b6be0',
  Violet: '#7a4fe0',
  Pink: '#c62f8a',
  Slate: '#617089',
};

const ANIMALS = 'Otter Heron Lynx Finch Badger Gecko Panda Koala Marten Puffin Ibis Tapir Wren Seal Moth Fox'.split(
  ' ',
);

export interface Profile {
  readonly name: string;
  readonly color: string;
}

const anyOf = <Item>(items: readonly Item[]): Item => items[Math.floor(Math.random() * items.length)]!;

/** The name that the user chose, or else the one in their token, or else one made up for this browser. */
export function myProfile(tokenUser?: string): Profile {
  if (!recall('alias')) {
    const [colorName, color] = anyOf(Object.entries(PROFILE_COLORS));
    remember('alias', `${colorName} ${anyOf(ANIMALS)}`);
    remember('color', recall('color') ?? color);
  }
  return { name: recall('name') || tokenUser || recall('alias')!, color: recall('color') ?? PROFILE_COLORS.Blue };
}
