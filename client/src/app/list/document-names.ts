import { isDocumentName } from '@glyphsync/protocol/wire';

/** Returns the name, or throws an error that says what is wrong with it. */
export function checkedName(name: string): string {
  if (!isDocumentName(name)) throw new Error('A name has 1 to 256 characters, none of them a control character.');
  // Browsers resolve these as folders in an address, however they are encoded.
  if (name === '.' || name === '..') throw new Error(`A document cannot be called “${name}”.`);
  return name;
}

/** Random, because two people who are offline must not both make “Untitled 1”. */
export const uniqueName = (stem: string): string =>
  `${Array.from(stem).slice(0, 240).join('')} ${Math.random().toString(36).slice(2, 7)}`;
