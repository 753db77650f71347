// RTF and Apple's archives have no headings or inline code in their runs: every run states a font, a size and a
// weight. So a run is written as its look, which any program shows, and extras, which only Glyphsync reads.
// The look outranks the extras, because another program may have edited the text and left them behind.
import {
  type Attributes,
  type AttributesInit,
  type CharacterStyle,
  characterStyle,
  customAttributes,
  type ParagraphStyle,
  sameValue,
  toAttributes,
} from '../../../text/index.ts';
import type { WriteContext } from '../../format.ts';
import { quoted, warnOfUnsafeValues } from '../warnings.ts';
import { toHex } from './color.ts';
import { concreteFamily } from './font.ts';

type Block = ParagraphStyle['block'];

/** What Cocoa shows for text that names no font. */
export const BASE_FONT = { fontFamily: 'Helvetica', fontSize: 12 } as const;
export const CODE_FAMILY = 'Courier New';

const HEADING_SIZES = [24, 20, 16, 14, 13, 12];

export const headingLevel = (block: Block): number | undefined => (block?.[0] === 'h' ? Number(block[1]) : undefined);

/** The look of text that has no attributes of its own. */
export function impliedLook(block: Block, code?: boolean): CharacterStyle {
  const level = headingLevel(block);
  return {
    fontFamily: code || block === 'code' ? CODE_FAMILY : BASE_FONT.fontFamily,
    fontSize: level ? HEADING_SIZES[level - 1] : BASE_FONT.fontSize,
    bold: level ? true : undefined,
  };
}

/** `NSURL` refuses these characters, and a quote or a backslash would end an RTF field's argument. */
const encodeLink = (link: string): string =>
  link.replace(/[^!#-;=?-[\]_a-z~]+|%(?![\da-fA-F]{2})/g, (unsafe) =>
    Array.from(new TextEncoder().encode(unsafe), (byte) => `%${byte.toString(16).toUpperCase().padStart(2, '0')}`).join(
      '',
    ),
  );

function lookOf(style: CharacterStyle, block: Block): CharacterStyle {
  const implied = impliedLook(block, style.code);
  return {
    ...style,
    code: undefined,
    bold: style.bold ?? implied.bold,
    fontFamily: concreteFamily(style.fontFamily ?? '') || implied.fontFamily,
    fontSize: style.fontSize ?? implied.fontSize,
    link: style.link && encodeLink(style.link),
    color: toHex(style.color),
    backgroundColor: toHex(style.backgroundColor),
    underlineColor: style.underline && toHex(style.underlineColor),
    strikethroughColor: style.strikethrough && toHex(style.strikethroughColor),
    kern: style.kern || undefined,
    baselineOffset: style.baselineOffset || undefined,
  };
}

function withoutImplied(look: AttributesInit, block: Block, code: boolean | undefined): AttributesInit {
  const { bold, fontFamily, fontSize } = impliedLook(block, code);
  return {
    ...look,
    bold: look.bold !== bold && look.bold,
    fontFamily: look.fontFamily !== fontFamily && look.fontFamily,
    fontSize: look.fontSize !== fontSize && look.fontSize,
  };
}

export interface WrittenStyle {
  /** Always with a family and a size. Colours are hex. */
  readonly look: CharacterStyle;
  /** The known attributes that cannot be told from the look. */
  readonly extras: Attributes;
  readonly custom: Attributes;
}

export function splitStyle(attributes: Attributes, block: Block, context: Pick<WriteContext, 'warn'>): WrittenStyle {
  const style = characterStyle(attributes);
  warnOfUnsafeValues(attributes, style, (warning) => context.warn(warning));
  const look = lookOf(style, block);
  for (const color of [style.color, style.backgroundColor]) {
    if (color && !toHex(color)) {
      context.warn({ code: 'unknown-color', message: `Other programs will not show the colour ${quoted(color)}.` });
    }
  }
  const told = withoutImplied(look, block, style.code);
  const extras = Object.entries(style).filter(([name, value]) => !sameValue(value, told[name]));
  return { look, extras: Object.fromEntries(extras), custom: customAttributes(attributes) };
}

/** The inverse of `splitStyle`. `extras` may hold custom attributes too. */
export function joinStyle(look: AttributesInit, extras: Attributes, block: Block): Attributes {
  const exact = characterStyle(extras);
  const attributes = { ...customAttributes(extras), ...withoutImplied(look, block, exact.code) };
  if (Object.keys(exact).length === 0) return toAttributes(attributes);
  const expected: AttributesInit = lookOf({ ...characterStyle(toAttributes(look)), ...exact }, block);
  const stillTrue = Object.entries(exact).filter(([name]) => expected[name] === (look[name] || undefined));
  return toAttributes({ ...attributes, ...Object.fromEntries(stillTrue) });
}
