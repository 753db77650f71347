import { peekText } from '../shared/files/decode-text.ts';
import type { Format } from '../format.ts';

const opening = (bytes: Uint8Array): string =>
  peekText(bytes)
    .replace(/<!--.*?-->|<\?xml.*?>/gs, '')
    .trimStart();

export const html: Format = {
  name: 'html',
  label: 'Web page (HTML)',
  mediaType: 'text/html',
  extensions: ['html', 'htm', 'xhtml'],
  holdsNodes: true,
  // A Markdown file may well open with a `div` or a `p`, so those are only a hint.
  recognises: (bytes) => /^<(!doctype\s+html|html|head|body|meta)[\s>]/i.test(opening(bytes)),
  resembles: (bytes) => /^<[a-z][a-z\d]*(\s[^<]*)?\/?>/i.test(opening(bytes)),
  read: async (bytes, context) => (await import('./read.ts')).readHtml(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeHtml(text, context),
};
