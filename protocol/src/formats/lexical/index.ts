import type { Format } from '../format.ts';
import { jsonKeys } from '../shared/files/parse-json.ts';

export const lexical: Format = {
  name: 'lexical',
  label: 'Lexical JSON',
  mediaType: 'application/json',
  extensions: ['lexical', 'lexical.json'],
  holdsNodes: true,
  recognises: (bytes) => jsonKeys(bytes).some((key) => key === 'root' || key === 'editorState'),
  read: async (bytes, context) => (await import('./read.ts')).readLexical(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeLexical(text, context),
};
