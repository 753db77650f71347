import type { Format } from '../format.ts';
import { jsonKeys } from '../shared/files/parse-json.ts';

export const json: Format = {
  name: 'json',
  label: 'Glyphsync JSON',
  mediaType: 'application/json',
  extensions: ['json'],
  holdsNodes: true,
  recognises: (bytes) => jsonKeys(bytes).includes('string'),
  read: async (bytes, context) => (await import('./read.ts')).readJson(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeJson(text, context),
};
