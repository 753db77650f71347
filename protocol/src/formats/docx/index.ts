import type { Format } from '../format.ts';
import { zipNames } from '../shared/files/zip-directory.ts';

function recognises(bytes: Uint8Array): boolean {
  const names = zipNames(bytes);
  // A file that is cut short gives only its first name.
  if (names.length === 1 && names[0] === '[Content_Types].xml') return true;
  return names.some((name) => /^([^/]+\/)?word\/document\d*\.xml$/i.test(name));
}

export const docx: Format = {
  name: 'docx',
  label: 'Word document',
  mediaType: 'application/vnd.openxmlformats-officedocument.wordprocessingml.document',
  extensions: ['docx', 'docm', 'dotx', 'dotm'],
  recognises,
  read: async (bytes, context) => (await import('./read.ts')).readDocx(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeDocx(text, context),
};
