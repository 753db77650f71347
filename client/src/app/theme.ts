import { Monitor, Moon, Sun } from 'lucide';
import { recall, remember } from './preferences.ts';
import type { MenuItem } from './ui/menu.ts';

const THEMES = [
  { value: undefined, label: 'System theme', icon: Monitor },
  { value: 'light', label: 'Light theme', icon: Sun },
  { value: 'dark', label: 'Dark theme', icon: Moon },
];

const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

function applyTheme(): void {
  document.documentElement.dataset.theme = recall('theme') ?? (systemIsDark.matches ? 'dark' : 'light');
}

/** Applies the chosen theme, now and when the system's or another tab's choice changes. */
export function followTheme(): void {
  applyTheme();
  systemIsDark.addEventListener('change', applyTheme);
  addEventListener('storage', applyTheme);
}

export const themeItems = (): MenuItem[] =>
  THEMES.map(({ value, label, icon }) => ({
    label,
    icon,
    checked: recall('theme') === value,
    run() {
      remember('theme', value);
      applyTheme();
    },
  }));
