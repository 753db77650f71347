import { peekText } from '../../shared/files/decode-text.ts';

export const isXmlPlist = (bytes: Uint8Array): boolean =>
  /^\s*(<[?!][^<>]*>\s*)*<plist[\s>]/.test(peekText(bytes, 512));
