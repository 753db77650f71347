import { type Child, h } from './element.ts';

export const banner = (tone: 'info' | 'warning' | 'error', message: string, ...actions: Child[]): HTMLElement =>
  h('div', { className: `banner ${tone}` }, h('p', {}, message), ...actions);
