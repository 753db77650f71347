// The control words that format characters and paragraphs. Each group of an RTF file inherits its parent's.
import { type Attributes, NO_ATTRIBUTES } from '../../text/index.ts';
import type { RunStyle } from '../shared/word-processing/assembler.ts';
import type { Header } from './header.ts';

export const TWIPS_PER_POINT = 20;

/** Apple's Notes names a highlight's colour scheme, not its colour. */
const NOTES_HIGHLIGHT = '#ffff00';

/** Colours and the font are numbers in the header's tables. Lengths are in points. */
export interface CharacterFormat {
  font?: number;
  fontSize?: number;
  bold?: boolean;
  italic?: boolean;
  underline?: boolean;
  strikethrough?: boolean;
  script?: 'super' | 'sub';
  kern?: number;
  baselineOffset?: number;
  color?: number;
  background?: number;
  highlight?: number;
  notesHighlight?: boolean;
  underlineColor?: number;
  strikethroughColor?: number;
  hidden?: boolean;
  deleted?: boolean;
  extras?: Attributes;
}

/** The way that WordPad and Word 95 mark list items. */
export interface OldListItem {
  readonly isBullet: boolean;
  readonly start: number;
  readonly level: number;
}

export interface ParagraphFormat {
  style?: number;
  outlineLevel?: number;
  list?: number;
  listLevel?: number;
  oldList?: OldListItem;
  inTable?: boolean;
  hasBottomBorder?: boolean;
  align?: 'center' | 'right' | 'justify';
  direction?: 'rtl';
  leftMargin?: number;
  firstLineIndent?: number;
  lineSpacing?: number;
  paragraphSpacing?: number;
  extras?: Attributes;
}

type Words<Format> = ReadonlyMap<string, (parameter: number | undefined) => Format>;

/** A key may name several words that mean the same. */
function wordTable<Format>(table: Record<string, (parameter: number | undefined) => Format>): Words<Format> {
  return new Map(Object.entries(table).flatMap(([words, effect]) => words.split(' ').map((word) => [word, effect])));
}

const points = (twips = 0): number => twips / TWIPS_PER_POINT;

const underline = (on: number | undefined): CharacterFormat => ({ underline: on !== 0 });

export const CHARACTER_WORDS = wordTable<CharacterFormat>({
  f: (font) => ({ font }),
  fs: (halfPoints = 24) => ({ fontSize: halfPoints / 2 }),
  fsmilli: (thousandths = 12_000) => ({ fontSize: thousandths / 1000 }),
  b: (on) => ({ bold: on !== 0 }),
  i: (on) => ({ italic: on !== 0 }),
  'ul uld uldash uldashd uldashdd uldb ulhair ulhwave ulldash ulstyle ululdbwave ulw ulwave': underline,
  'ulth ulthd ulthdash ulthdashd ulthdashdd ulthldash': underline,
  ulnone: () => ({ underline: false }),
  'strike striked strikestyle': (on) => ({ strikethrough: on !== 0 }),
  super: (on) => ({ script: on === 0 ? undefined : 'super' }),
  sub: (on) => ({ script: on === 0 ? undefined : 'sub' }),
  nosupersub: () => ({ script: undefined }),
  expnd: (quarterPoints = 0) => ({ kern: quarterPoints / 4 }),
  expndtw: (twips) => ({ kern: points(twips) }),
  up: (halfPoints = 6) => ({ baselineOffset: halfPoints / 2 }),
  dn: (halfPoints = 6) => ({ baselineOffset: -halfPoints / 2 }),
  cf: (color) => ({ color }),
  'cb chcbpat': (background) => ({ background }),
  highlight: (highlight) => ({ highlight }),
  AppleHighlight: (on) => ({ notesHighlight: on !== 0 }),
  ulc: (underlineColor) => ({ underlineColor }),
  strikec: (strikethroughColor) => ({ strikethroughColor }),
  v: (on) => ({ hidden: on !== 0 }),
  deleted: (on) => ({ deleted: on !== 0 }),
});

export const PARAGRAPH_WORDS = wordTable<ParagraphFormat>({
  s: (style) => ({ style }),
  outlinelevel: (outlineLevel) => ({ outlineLevel }),
  ls: (list) => ({ list }),
  ilvl: (listLevel) => ({ listLevel }),
  intbl: (on) => ({ inTable: on !== 0 }),
  brdrb: () => ({ hasBottomBorder: true }),
  'ql qnatural': () => ({ align: undefined }),
  qc: () => ({ align: 'center' }),
  qr: () => ({ align: 'right' }),
  'qj qd': () => ({ align: 'justify' }),
  rtlpar: () => ({ direction: 'rtl' }),
  'ltrpar pardirnatural': () => ({ direction: undefined }),
  li: (twips) => ({ leftMargin: points(twips) }),
  fi: (twips) => ({ firstLineIndent: points(twips) }),
  slleading: (twips) => ({ lineSpacing: points(twips) }),
  sa: (twips) => ({ paragraphSpacing: points(twips) }),
});

/** Looks that a document has no attribute for, by their names. Each is off if its parameter is 0. */
const UNSUPPORTED_LOOKS = wordTable<string>({
  'caps scaps': () => 'Capitals',
  'outl shad embo impr': () => 'Outline, shadow and relief effects',
  'box brdrt brdrl brdrr': () => 'Paragraph borders',
});

/** What to call the look that a word turns on, if it is one that is not kept. */
export function unsupportedLook(word: string, parameter: number | undefined, header: Header): string | undefined {
  if (parameter === 0) return undefined;
  if (word !== 'cbpat') return UNSUPPORTED_LOOKS.get(word)?.(parameter);
  const color = header.colors[parameter ?? -1];
  return color && color !== '#ffffff' ? 'Paragraph backgrounds' : undefined;
}

export const SPECIAL_CHARACTERS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    tab: '\t',
    line: '\u2028',
    ptablnone: '\t',
    zwnbo: '\u2060',
    emdash: '—',
    endash: '–',
    bullet: '•',
    lquote: '‘',
    rquote: '’',
    ldblquote: '“',
    rdblquote: '”',
    emspace: '\u2003',
    enspace: '\u2002',
    qmspace: '\u2005',
    zwj: '\u200d',
    zwnj: '\u200c',
    zwbo: '\u200b',
    ltrmark: '\u200e',
    rtlmark: '\u200f',
    '~': '\u00a0',
    '-': '\u00ad',
    _: '\u2011',
  }),
);

export function runStyle(format: CharacterFormat, link: string | undefined, header: Header): RunStyle {
  const { bold, italic, underline, strikethrough, script } = format;
  const color = (index: number | undefined): string | undefined => header.colors[index ?? -1];
  // Cocoa turns a background off by setting it to the white that always comes first in its table.
  const background = header.cocoaVersion !== undefined && format.background === 1 ? undefined : format.background;
  const look = {
    bold,
    italic,
    underline,
    strikethrough,
    script,
    link,
    fontFamily: header.familyOf(format.font),
    fontSize: format.fontSize || undefined,
    kern: format.kern || undefined,
    baselineOffset: format.baselineOffset || undefined,
    color: color(format.color),
    backgroundColor: color(format.highlight || background || undefined) ?? (format.notesHighlight && NOTES_HIGHLIGHT),
    underlineColor: underline && color(format.underlineColor),
    strikethroughColor: strikethrough && color(format.strikethroughColor),
  };
  return { look, extras: format.extras ?? NO_ATTRIBUTES };
}
