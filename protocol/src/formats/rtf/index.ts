import { peekText } from '../shared/files/decode-text.ts';
import type { Format } from '../format.ts';

export const rtf: Format = {
  name: 'rtf',
  label: 'Rich Text (RTF)',
  mediaType: 'application/rtf',
  extensions: ['rtf'],
  recognises: (bytes) => /^\s*\{\\rtf/.test(peekText(bytes, 256)),
  read: async (bytes, context) => (await import('./read.ts')).readRtf('rtf', bytes, context),
  write: async (text, context) => (await import('./write-plain.ts')).writePlainRtf(text, context),
};
