import { peekText } from '../shared/files/decode-text.ts';
import type { Format } from '../format.ts';

const SIGNS = [
  /^---\r?\n[\w-]+:/,
  /^#{1,6} \S/m,
  /^```/m,
  /^\|? *:?-{3,}:? *\|/m,
  /\[[^[\]\n]+\][([][^\s[\]]/,
  /\*\*[^*\s][^*\n]*\*\*/,
];

export const markdown: Format = {
  name: 'markdown',
  label: 'Markdown',
  mediaType: 'text/markdown',
  extensions: ['md', 'markdown', 'mdown', 'mkd'],
  // Any text is valid Markdown, so nothing in it proves that it was meant as such.
  recognises: () => false,
  resembles(bytes) {
    const start = peekText(bytes);
    return SIGNS.some((sign) => sign.test(start));
  },
  read: async (bytes, context) => (await import('./read.ts')).readMarkdown(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeMarkdown(text, context),
};
