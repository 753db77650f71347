export { TextView, type TextViewOptions } from './text-view.ts';
export type { TextViewTheme } from './theme.ts';
