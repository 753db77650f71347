import { field, form, submitButton } from '../ui/controls.ts';
import { h } from '../ui/element.ts';
import { adoptToken, tokenInLink } from './tokens.ts';

export function tokenForm(document: string | undefined, onAdopted: (token: string) => unknown): HTMLFormElement {
  const input = h('input', { type: 'password', required: true, autocomplete: 'off' });
  const element = form(
    () => {
      const token = tokenInLink(input.value.trim()) ?? input.value.trim();
      if (!/^[!-~]+$/.test(token)) throw new Error('That is neither a share link nor a token.');
      adoptToken(token, document);
      input.value = '';
      return onAdopted(token);
    },
    field(document === undefined ? 'Access token' : 'Share link or access token', input),
    submitButton('Continue'),
  );
  element.className = 'inline-form';
  return element;
}
