import { X } from 'lucide';
import { h, icon } from './element.ts';

const SECONDS_SHOWN = 5;

// A live region must be in the page before its content is, or screen readers miss the content.
const region = document.body.appendChild(h('div', { className: 'toasts', role: 'status' }));

/** Good news fades by itself. Anything that was lost or refused stays until it is dismissed. */
export function toast(message: string, tone: 'news' | 'problem' = 'news'): void {
  const shown = h(
    'div',
    { className: `toast ${tone}` },
    h('span', {}, message),
    h('button', { className: 'quiet', ariaLabel: 'Dismiss', onclick: () => shown.remove() }, icon(X)),
  );
  [...region.children].find((other) => other.textContent === message)?.remove();
  region.append(shown);
  if (tone === 'news') setTimeout(() => shown.remove(), SECONDS_SHOWN * 1000);
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

export type Task = () => unknown;

/** Runs something that the user asked for, and tells them if it fails: in the open dialog, which covers the toasts. */
export function attempt(task: Task): void {
  const run = async (): Promise<unknown> => task();
  run().catch((error: unknown) => {
    const inDialog = [...document.querySelectorAll('dialog[open] > .dialog-error')].at(-1);
    if (inDialog) inDialog.textContent = messageOf(error);
    else toast(messageOf(error), 'problem');
  });
}
