import { tagAt } from '../../../glyph/byte-reader.ts';
import type { Format } from '../../format.ts';
import { peekText } from '../../shared/files/decode-text.ts';
import { isXmlPlist } from './plist-kind.ts';

export const archive: Format = {
  name: 'archive',
  label: 'Apple keyed archive',
  mediaType: 'application/x-bplist',
  extensions: ['bplist', 'archive', 'plist'],
  recognises: (bytes) =>
    tagAt(bytes, 0, 8) === 'bplist00' || (isXmlPlist(bytes) && peekText(bytes).includes('NSKeyedArchiver')),
  read: async (bytes, context) => (await import('./read.ts')).readArchive(bytes, context),
  write: async (text, context) => (await import('./write.ts')).writeArchive(text, context),
};
