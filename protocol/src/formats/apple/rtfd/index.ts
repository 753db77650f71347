import { tagAt } from '../../../glyph/byte-reader.ts';
import type { Format } from '../../format.ts';
import { zipNames } from '../../shared/files/zip-directory.ts';

export const rtfd: Format = {
  name: 'rtfd',
  label: 'Apple flat RTFD',
  mediaType: 'application/x-rtfd',
  extensions: ['rtfd'],
  recognises: (bytes) => tagAt(bytes, 0, 8) === 'rtfd\0\0\0\0',
  read: async (bytes, context) => (await import('./read.ts')).readFlatRtfd(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeFlatRtfd(text, context),
};

export const rtfdZip: Format = {
  name: 'rtfd-zip',
  label: 'Apple RTFD bundle (zip)',
  mediaType: 'application/zip',
  extensions: ['rtfd.zip'],
  recognises: (bytes) => zipNames(bytes).some((name) => /(^|\/)TXT\.rtf$|\.rtfd\//i.test(name)),
  read: async (bytes, context) => (await import('./read.ts')).readZippedRtfd(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeZippedRtfd(text, context),
};
