import { isWholeUpdate } from '../../wire/cursor.ts';
import type { Format } from '../format.ts';

export const yjs: Format = {
  name: 'yjs',
  label: 'Yjs update',
  mediaType: 'application/octet-stream',
  extensions: ['yjs', 'ydoc'],
  holdsNodes: true,
  recognises: isWholeUpdate,
  read: async (bytes, context) => (await import('./read.ts')).readUpdate(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeUpdate(text, context),
};
