// The two ways that RTF holds an image: `\pict` with the bytes inside, and Cocoa's `\NeXTGraphic`, which names a file.
import type { Attributes } from '../../text/index.ts';
import type { FoundImage } from '../shared/word-processing/assembler.ts';
import { TWIPS_PER_POINT } from './formatting.ts';
import type { Header } from './header.ts';
import { hexDigit, type Lexer, tryUtf8 } from './lexer.ts';

/** Finds a file of the RTFD bundle by name. */
export type Attachments = (name: string) => Uint8Array | undefined;

/** How an RTFD's custom emoji are told from its pictures. Unlike a control word, a name outlasts editing in Cocoa. */
export const CUSTOM_EMOJI_PREFIX = 'CustomEmoji-';

/** Later versions mark each adaptive image glyph, so there an unmarked Genmoji is a picture. */
const LAST_COCOA_WITHOUT_GLYPH_MARK = 2781;

const METAFILE_WORDS = ['wmetafile', 'emfblip', 'macpict', 'pmmetafile'];

function fromHex(digits: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(digits.length >> 1);
  let count = 0;
  for (let index = 0; index < digits.length; index++) {
    const value = hexDigit(digits[index]);
    if (value >= 0) bytes[count >> 1]! |= count++ % 2 === 0 ? value << 4 : value;
  }
  return bytes.subarray(0, count >> 1);
}

export function readPicture(lexer: Lexer, details: Attributes | undefined): FoundImage {
  const words = new Map<string, number | undefined>();
  let bytes: Uint8Array = new Uint8Array();
  for (let token, { depth } = lexer; (token = lexer.nextWithin(depth));) {
    if (token.kind === 'open') lexer.skipGroup();
    else if (token.kind === 'word' && words.size < 100) words.set(token.word, token.parameter);
    else if (token.kind === 'binary') bytes = token.bytes;
    else if (token.kind === 'bytes' && token.bytes.length > 2 * bytes.length) bytes = fromHex(token.bytes);
  }
  const side = (goal: string, scale: string): number =>
    ((words.get(goal) ?? 0) * (words.get(scale) ?? 100)) / 100 / TWIPS_PER_POINT;
  const size = { width: side('picwgoal', 'picscalex'), height: side('pichgoal', 'picscaley') };
  const name = METAFILE_WORDS.some((word) => words.has(word)) ? 'drawing' : undefined;
  return { bytes, name, showsAs: 'picture', size, details };
}

export function readGraphic(
  lexer: Lexer,
  header: Header,
  attachments: Attachments | undefined,
  details: Attributes | undefined,
): FoundImage {
  const size = { width: 0, height: 0 };
  let [name, nameIsOver] = ['', false];
  let mayBeGlyph = (header.cocoaVersion ?? 0) <= LAST_COCOA_WITHOUT_GLYPH_MARK;
  for (let token, { depth } = lexer; (token = lexer.nextWithin(depth));) {
    if (token.kind === 'word') {
      nameIsOver = true;
      if (token.word === 'width' || token.word === 'height')
        size[token.word] = (token.parameter ?? 0) / TWIPS_PER_POINT;
      if (token.word === 'appleemojiimage') mayBeGlyph = true;
    } else if (!nameIsOver) {
      name += (token.kind === 'bytes' && tryUtf8(token.bytes)) || header.textOf(token);
    }
  }
  name = name.replace(/ $/, '');
  const bytes = attachments?.(name);
  // Cocoa puts a prefix on a name that is taken.
  const ownName = name.replace(/^\d+__#\$!@%!#__/, '');
  const isEmoji = ownName.startsWith(CUSTOM_EMOJI_PREFIX);
  const showsAs = isEmoji ? 'glyph' : mayBeGlyph ? 'glyph-if-genmoji' : 'picture';
  // A name that we or Apple made up describes nothing.
  const isMadeUp = details !== undefined || isEmoji || ownName.startsWith('AdaptiveImageGlyph-');
  return { bytes, name: bytes && isMadeUp ? undefined : ownName, showsAs, size, details };
}
