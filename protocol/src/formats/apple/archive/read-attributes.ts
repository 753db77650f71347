// From one of Cocoa's attribute dictionaries to the style of a run, and the image that it shows.
import { tagAt } from '../../../glyph/byte-reader.ts';
import { type AttributesInit, type AttributeValue, toAttributes } from '../../../text/index.ts';
import type { Assembler, FoundImage, RunStyle } from '../../shared/word-processing/assembler.ts';
import { hexOf } from '../../shared/word-processing/color.ts';
import { faceOf } from '../../shared/word-processing/font.ts';
import { IMPORT_LIMITS } from '../../format.ts';
import { readFileWrapper, SINGLE_FILE } from '../rtfd/file-wrapper.ts';
import { quoted, unsafeValue } from '../../shared/warnings.ts';
import { type Archived, asBytes, asNumber, asString, type Dictionary, field, Instance } from './keyed-archive.ts';
import { FAMILY_FIELD, FONT_TRAIT, INLINE_INTENT, KEY, RESERVED_KEYS } from './keys.ts';

type Value = Archived | undefined;

/** About what a value of a custom attribute takes in memory, in bytes. */
const VALUE_WEIGHT = 50;
/** Any number of runs can share one address, so the work of resolving it must be small. */
const LONGEST_RESOLVED_URL = 4096;
const CMYK_COLOR_SPACE = 5;

function fontLook(font: Value): AttributesInit {
  const described =
    field(field(font, 'UIFontDescriptor'), 'UIFontDescriptorAttributes') ?? field(font, 'NSFontDescriptorAttributes');
  const name = asString(field(font, 'UIFontName') ?? field(font, 'NSName') ?? field(described, 'NSFontNameAttribute'));
  const size = field(font, 'UIFontPointSize') ?? field(font, 'NSSize') ?? field(described, 'NSFontSizeAttribute');
  const traits = asNumber(field(font, 'UIFontTraits')) ?? 0;
  const face = faceOf(name ?? '');
  return {
    fontFamily: asString(field(font, FAMILY_FIELD)) ?? face.fontFamily,
    fontSize: asNumber(size) || undefined,
    bold: face.bold || (traits & FONT_TRAIT.bold) !== 0,
    italic: face.italic || (traits & FONT_TRAIT.italic) !== 0,
  };
}

/** AppKit writes components as decimal numbers in ASCII. */
function componentsIn(color: Value, name: string): number[] | undefined {
  const bytes = asBytes(field(color, name));
  return bytes && tagAt(bytes, 0, 128).split(' ').map(parseFloat);
}

function colorComponents(color: Value): (number | undefined)[] | undefined {
  const [red, green, blue, white, alpha] = ['UIRed', 'UIGreen', 'UIBlue', 'UIWhite', 'UIAlpha'].map((name) =>
    asNumber(field(color, name)),
  );
  if (red !== undefined) return [red, green, blue, alpha];
  const gray = white === undefined ? componentsIn(color, 'NSWhite') : [white, alpha];
  if (gray) return [gray[0], gray[0], gray[0], gray[1]];
  if (field(color, 'NSColorSpace') === CMYK_COLOR_SPACE) {
    const [cyan = 0, magenta = 0, yellow = 0, black = 0, opacity] = componentsIn(color, 'NSCMYK') ?? [];
    return [...[cyan, magenta, yellow].map((ink) => (1 - ink) * (1 - black)), opacity];
  }
  // With a colour space of its own, `NSRGB` is only an approximation.
  const exact = componentsIn(color, 'NSComponents');
  return exact && exact.length >= 3 ? exact : componentsIn(color, 'NSRGB');
}

function colorOf(color: Value, assembler: Assembler): string | undefined {
  const name = asString(field(color, 'NSColorName') ?? field(color, 'UISystemColorName')) ?? '';
  if (color === undefined || /^(text|label|controlText)Color$/.test(name)) return undefined;
  // A named colour holds a plain one for systems that do not know the name.
  const components = colorComponents(color) ?? colorComponents(field(color, 'NSColor'));
  if (!components) assembler.warn({ code: 'unknown-color', message: 'A colour with no fixed value was left out.' });
  return components && hexOf(components);
}

/** A string, an `NSURL`, or Swift's `URL` as JSON. */
export function addressOf(url: Value): string | undefined {
  const relativeOf = (part: Value): string | undefined =>
    asString(part) ?? asString(field(part, 'NS.relative') ?? field(part, 'relative'));
  const [relative, base] = [relativeOf(url), relativeOf(field(url, 'NS.base') ?? field(url, 'base'))];
  if (relative === undefined || !base || relative.length + base.length > LONGEST_RESOLVED_URL) return relative;
  return URL.canParse(relative, base) ? new URL(relative, base).href : relative;
}

/** Nothing if the value is, or holds, what JSON has no form for. */
function jsonOf(value: Archived, assembler: Assembler, depth = 0): AttributeValue | undefined {
  assembler.charge(VALUE_WEIGHT + (asString(value)?.length ?? 0));
  if (value instanceof Instance) return value.className === 'NSNull' ? null : addressOf(value);
  if (value instanceof Uint8Array || depth >= IMPORT_LIMITS.nesting) return undefined;
  if (typeof value !== 'object' || value === null) return typeof value === 'number' ? asNumber(value) : value;
  const entries: [string | number, AttributeValue][] = [];
  for (const [key, member] of value.entries()) {
    assembler.charge(String(key).length);
    const json = jsonOf(member, assembler, depth + 1);
    if (json === undefined) return undefined;
    entries.push([key, json]);
  }
  return Array.isArray(value) ? entries.map(([, json]) => json) : Object.fromEntries(entries);
}

function customAttributesIn(dictionary: Dictionary, assembler: Assembler): AttributesInit {
  const entries = [...dictionary].filter(([key]) => !RESERVED_KEYS.has(key));
  return Object.fromEntries(
    entries.map(([key, value]) => {
      const json = jsonOf(value, assembler);
      if (json === undefined) {
        const message = `The attribute ${quoted(key)} is not plain data and was left out; its text was kept.`;
        assembler.warn({ code: 'unsupported-attribute', message });
      }
      return [key, json];
    }),
  );
}

export function runStyleOf(dictionary: Dictionary, assembler: Assembler): RunStyle {
  const checked = <Type>(key: string, read: (value: Value) => Type | undefined): Type | undefined => {
    const value = read(field(dictionary, key));
    if (value === undefined && field(dictionary, key) !== undefined) assembler.warn(unsafeValue(key));
    return value;
  };
  const number = (key: string): number => checked(key, asNumber) ?? 0;
  const color = (key: string): string | undefined => colorOf(field(dictionary, key), assembler);
  const intends = (bit: number): boolean => (number(KEY.inlineIntent) & bit) !== 0;
  const font = fontLook(field(dictionary, KEY.font) ?? field(dictionary, KEY.sketchFont));
  const look = {
    ...font,
    bold: font.bold || intends(INLINE_INTENT.bold),
    italic: font.italic || intends(INLINE_INTENT.italic),
    underline: number(KEY.underline) !== 0,
    strikethrough: number(KEY.strikethrough) !== 0 || intends(INLINE_INTENT.strikethrough),
    script: number(KEY.script) !== 0 && (number(KEY.script) > 0 ? 'super' : 'sub'),
    kern: number(KEY.kern) || undefined,
    baselineOffset: number(KEY.baselineOffset) || undefined,
    link: checked(KEY.link, addressOf),
    color: color(KEY.color),
    backgroundColor: color(KEY.backgroundColor),
    underlineColor: color(KEY.underlineColor),
    strikethroughColor: color(KEY.strikethroughColor),
  };
  const extras = {
    ...customAttributesIn(dictionary, assembler),
    ...assembler.extras(dictionary.get(KEY.runExtras)),
    ...toAttributes({ code: intends(INLINE_INTENT.code), bold: intends(INLINE_INTENT.bold) }),
  };
  return { look, extras: toAttributes(extras) };
}

/** Attachments may share one wrapper, and must then give the assembler one array. */
const unwrapped = new WeakMap<Uint8Array, Pick<FoundImage, 'bytes' | 'name'>>();

function wrappedFile(attachment: Value, format: string): Pick<FoundImage, 'bytes' | 'name'> | undefined {
  const data = asBytes(field(field(attachment, 'NSFileWrapper'), 'NSFileWrapperData'));
  if (data && !unwrapped.has(data)) {
    const files = readFileWrapper(format, data);
    const name = new TextDecoder().decode(files.get(SINGLE_FILE.name));
    unwrapped.set(data, { bytes: files.get(SINGLE_FILE.contents), name });
  }
  return data && unwrapped.get(data);
}

export function imageOf(dictionary: Dictionary, assembler: Assembler): FoundImage | undefined {
  const glyph = field(dictionary, KEY.glyph) ?? field(dictionary, KEY.swiftUiGlyph);
  const attachment = field(dictionary, KEY.attachment);
  if (glyph === undefined && attachment === undefined) return undefined;
  const extras = assembler.extras(dictionary.get(KEY.imageExtras));
  if (glyph !== undefined) {
    const bytes = asBytes(field(glyph, 'NS.imageContent') ?? field(glyph, 'imageContent') ?? glyph);
    const contentIdentifier = asString(field(glyph, 'NS.contentIdentifier') ?? field(glyph, 'contentIdentifier'));
    const contentDescription = asString(field(glyph, 'contentDescription'));
    return { bytes, showsAs: 'glyph', details: { contentIdentifier, contentDescription, ...extras } };
  }
  const file = wrappedFile(attachment, assembler.format);
  const contents = field(attachment, 'NS.contents') ?? field(field(attachment, 'NS.image'), 'UIImageData');
  return {
    bytes: asBytes(contents) ?? file?.bytes,
    name: file?.name,
    showsAs: extras.isEmoji ? 'glyph' : 'picture',
    size: extras,
    details: { contentDescription: asString(field(attachment, 'NS.accessibilityLabel')), ...extras },
  };
}
