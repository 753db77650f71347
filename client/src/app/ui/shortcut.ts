const isApple = /Mac|iPhone|iPad/.test(navigator.userAgent);

/** Written as `Mod+Shift+7`, where Mod is ⌘ on Apple's devices and Ctrl elsewhere. */
export type Shortcut = string;

export function isPressed(shortcut: Shortcut, event: KeyboardEvent): boolean {
  const parts = shortcut.split('+');
  const key = parts.at(-1)!;
  const hasMod = parts.includes('Mod');
  const modifiersMatch =
    event.metaKey === (hasMod && isApple) &&
    event.ctrlKey === (hasMod && !isApple) &&
    event.altKey === parts.includes('Alt') &&
    event.shiftKey === parts.includes('Shift');
  // Windows reports AltGr, with which many layouts type, as Ctrl+Alt.
  if (!modifiersMatch || (!isApple && event.getModifierState('AltGraph'))) return false;
  // Shift, Option and non-Latin layouts change a key's character, so those go by its place.
  if (/^\d$/.test(key)) return event.code === `Digit${key}`;
  return /^[ -~]+$/.test(event.key) && event.key !== 'Dead'
    ? event.key.toUpperCase() === key.toUpperCase()
    : event.code === `Key${key}`;
}

export function shortcutLabel(shortcut: Shortcut): string {
  const keys = shortcut.replace('ArrowUp', '↑').replace('ArrowDown', '↓');
  return isApple ? keys.replace('Mod+', '⌘').replace('Alt+', '⌥').replace('Shift+', '⇧') : keys.replace('Mod', 'Ctrl');
}

export const withShortcut = (label: string, shortcut: Shortcut | undefined): string =>
  shortcut ? `${label} (${shortcutLabel(shortcut)})` : label;
