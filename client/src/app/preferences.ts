// What this browser remembers, as strings in localStorage. Where that is blocked or full, they last until a reload.
import { serverPath } from './address.ts';

/** Two servers on one origin must not be shown each other's tokens. */
const PREFIX = `glyphsync${serverPath}.v1.`;

const unstored = new Map<string, string | undefined>();

export function recall(key: string): string | undefined {
  if (unstored.has(key)) return unstored.get(key);
  try {
    return localStorage.getItem(PREFIX + key) ?? undefined;
  } catch {
    return undefined;
  }
}

export function remember(key: string, value: string | undefined): void {
  try {
    if (value === undefined) localStorage.removeItem(PREFIX + key);
    else localStorage.setItem(PREFIX + key, value);
    unstored.delete(key);
  } catch {
    unstored.set(key, value);
  }
}
