import type { IconNode } from 'lucide';
import { type Child, h, icon } from './element.ts';
import { attempt, type Task } from './toast.ts';

export const button = (label: string, task: Task, className = ''): HTMLButtonElement =>
  h('button', { type: 'button', className, onclick: () => attempt(task) }, label);

export const iconButton = (shape: IconNode, label: string, task: Task): HTMLButtonElement =>
  h(
    'button',
    { type: 'button', className: 'quiet', ariaLabel: label, title: label, onclick: () => attempt(task) },
    icon(shape),
  );

export const submitButton = (label: string): HTMLButtonElement => h('button', { className: 'primary' }, label);

export const buttonRow = (...buttons: Child[]): HTMLElement => h('div', { className: 'buttons' }, ...buttons);

export const field = (label: string, control: HTMLElement, hint?: string): HTMLElement =>
  h('label', { className: 'field' }, h('span', {}, label), control, hint && h('small', {}, hint));

export const select = (choices: Readonly<Record<string, string>>): HTMLSelectElement =>
  h('select', {}, ...Object.entries(choices).map(([label, value]) => h('option', { value }, label)));

/** A form that is not sent again while `submit` is at work. */
export function form(submit: Task, ...children: Child[]): HTMLFormElement {
  const element = h('form', {}, ...children);
  element.addEventListener('submit', (event) => {
    event.preventDefault();
    if (element.ariaBusy) return;
    attempt(async () => {
      element.ariaBusy = 'true';
      try {
        await submit();
      } finally {
        element.ariaBusy = null;
      }
    });
  });
  return element;
}

export function swatch(color: string, label: string, chosen: boolean, task: Task): HTMLButtonElement {
  const element = h('button', {
    type: 'button',
    className: 'swatch',
    ariaLabel: label,
    title: label,
    ariaPressed: String(chosen),
    onclick: () => attempt(task),
  });
  element.style.setProperty('--swatch', color);
  return element;
}

/** Asks for files. Resolves to none if the user cancels. */
export function chooseFiles(options: { accept?: string; multiple?: boolean } = {}): Promise<File[]> {
  return new Promise((resolve) => {
    const input = h('input', { type: 'file', ...options, oncancel: () => resolve([]) });
    input.addEventListener('change', () => resolve([...input.files!]));
    input.click();
  });
}
