import type { Format } from '../format.ts';
import { zipNames } from '../shared/files/zip-directory.ts';
import { manifestOf } from './layout.ts';

export const bundle: Format = {
  name: 'bundle',
  label: 'Glyphsync bundle',
  mediaType: 'application/zip',
  extensions: ['glyphsync.zip', 'glyphsync'],
  holdsNodes: true,
  recognises: (bytes) => manifestOf(zipNames(bytes)) !== undefined,
  read: async (bytes, context) => (await import('./read.ts')).readBundle(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeBundle(text, context),
};
