// The attributes that Glyphsync knows, and what a well-formed value of each is. Every other name is custom.
import { type Attributes, type AttributeValue, filterAttributes } from './attributes.ts';
import { BLOCK_NODE, INLINE_NODE } from './node-names.ts';

/** Returns the value if it is safe to draw and export. */
type Reader<T> = (value: AttributeValue) => T | undefined;

const flag: Reader<true> = (value) => (value === true ? true : undefined);

const oneOf =
  <const T extends string>(...choices: T[]): Reader<T> =>
  (value) =>
    choices.find((choice) => choice === value);

const between =
  (min: number, max: number): Reader<number> =>
  (value) =>
    typeof value === 'number' && value >= min && value <= max ? value : undefined;

const wholeBetween =
  (min: number, max: number): Reader<number> =>
  (value) =>
    Number.isInteger(value) ? between(min, max)(value) : undefined;

const matching =
  (pattern: RegExp): Reader<string> =>
  (value) =>
    typeof value === 'string' && value.length <= 256 && pattern.test(value) ? value : undefined;

const color = matching(
  /^(#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})|[a-z]+|(rgba?|hsla?|hwb|(ok)?l(ab|ch)|color)\([\w\s.,%/+-]+\))$/i,
);

const SCRIPT_SCHEMES = /^(javascript|vbscript|data|blob):/i;

const link: Reader<string> = (value) =>
  // Browsers skip spaces and control characters when they read a scheme.
  typeof value === 'string' && value !== '' && !SCRIPT_SCHEMES.test(value.replace(/[\s\p{Cc}]/gu, ''))
    ? value
    : undefined;

export type CellAddress = Readonly<Record<'table' | 'row' | 'column', string | number>>;

const cell: Reader<CellAddress> = (value) => {
  const isId = (id: unknown): boolean => typeof id === 'string' || typeof id === 'number';
  const address = value as CellAddress | null;
  return address && isId(address.table) && isId(address.row) && isId(address.column) ? address : undefined;
};

/** The deepest list indent or quote that is drawn. */
export const MAX_DEPTH = 100;

const CHARACTER_ATTRIBUTES = {
  bold: flag,
  italic: flag,
  underline: flag,
  strikethrough: flag,
  code: flag,
  link,
  color,
  backgroundColor: color,
  underlineColor: color,
  strikethroughColor: color,
  /** One family's name, unquoted. */
  fontFamily: matching(/^[\p{L}\p{M}\p{N} ._+&@-]+$/u),
  fontSize: between(1, 1638),
  kern: between(-1000, 1000),
  baselineOffset: between(-1000, 1000),
  script: oneOf('super', 'sub'),
};

// Attributes that came after the first release have a prefix, since every other name is the app's.
export const HEADER = 'glyphsync:header';
export const MERGE = 'glyphsync:merge';
export const CELL_COLOR = 'glyphsync:cellColor';
export const COLUMN_WIDTH = 'glyphsync:columnWidth';

const PARAGRAPH_ATTRIBUTES = {
  block: oneOf('h1', 'h2', 'h3', 'h4', 'h5', 'h6', 'bullet', 'number', 'check', 'code', 'rule', 'cell'),
  indent: wholeBetween(0, MAX_DEPTH),
  quote: wholeBetween(1, MAX_DEPTH),
  checked: flag,
  language: matching(/^[\w#+.-]+$/),
  /** On a numbered item: numbering restarts here, from this number. */
  start: wholeBetween(0, 999_999_999),
  align: oneOf('left', 'center', 'right', 'justify'),
  direction: oneOf('ltr', 'rtl'),
  lineSpacing: between(0, 1000),
  paragraphSpacing: between(0, 1000),
  firstLineIndent: between(-1000, 1000),
  cell,
  [HEADER]: flag,
  /** A name that the cells of one merged cell share. */
  [MERGE]: matching(/./),
  [CELL_COLOR]: color,
  /** In points. Every cell of the column holds it, so it outlives any one row. */
  [COLUMN_WIDTH]: between(1, 10_000),
};

type Readers = Record<string, Reader<AttributeValue>>;
type Style<Table extends Readers> = { readonly [Name in keyof Table]?: NonNullable<ReturnType<Table[Name]>> };

export type CharacterStyle = Style<typeof CHARACTER_ATTRIBUTES>;
export type ParagraphStyle = Style<typeof PARAGRAPH_ATTRIBUTES>;

function readStyle<Table extends Readers>(table: Table, attributes: Attributes): Style<Table> {
  const style: Record<string, AttributeValue> = {};
  for (const name in attributes) {
    const value = Object.hasOwn(table, name) ? table[name]!(attributes[name]!) : undefined;
    if (value !== undefined) style[name] = value;
  }
  return style as Style<Table>;
}

/** The known character attributes whose values are well formed. A script link or a hostile colour is left out. */
export const characterStyle = (attributes: Attributes): CharacterStyle => readStyle(CHARACTER_ATTRIBUTES, attributes);

/** The known paragraph attributes whose values are well formed. */
export const paragraphStyle = (attributes: Attributes): ParagraphStyle => readStyle(PARAGRAPH_ATTRIBUTES, attributes);

export const isCharacterAttribute = (name: string): boolean =>
  Object.hasOwn(CHARACTER_ATTRIBUTES, name) || name.startsWith(INLINE_NODE);
export const isParagraphAttribute = (name: string): boolean =>
  Object.hasOwn(PARAGRAPH_ATTRIBUTES, name) || name.startsWith(BLOCK_NODE);

export const customAttributes = (attributes: Attributes): Attributes =>
  filterAttributes(attributes, (name) => !isCharacterAttribute(name) && !isParagraphAttribute(name));
