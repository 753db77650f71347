// From a document's attributes to Cocoa's dictionaries. Equal styles give one object, which an archive stores once.
import { sniffImage } from '../../../glyph/index.ts';
import {
  type Attributes,
  type CharacterStyle,
  filterAttributes,
  type ParagraphStyle,
  type TableGrid,
} from '../../../text/index.ts';
import { headingLevel, splitStyle } from '../../shared/word-processing/character-style.ts';
import { componentsOf } from '../../shared/word-processing/color.ts';
import type { ImageUse, ResolvedSpan } from '../../shared/word-processing/exported-images.ts';
import { postScriptName } from '../../shared/word-processing/font.ts';
import { type CellPlace, MARKER_WIDTH, type PlacedParagraph } from '../../shared/word-processing/layout.ts';
import { type List, markerName } from '../../shared/word-processing/lists.ts';
import type { WriteContext } from '../../format.ts';
import { type Archived, type Dictionary, dictionaryOf, Instance } from './keyed-archive.ts';
import {
  ALIGNMENTS,
  archivedOfJson,
  DIRECTIONS,
  FAMILY_FIELD,
  FONT_TRAIT,
  INLINE_INTENT,
  KEY,
  NATURAL_ALIGNMENT,
  RESERVED_KEYS,
} from './keys.ts';
import { Real } from './plist.ts';

const UNIFORM_TYPES: Readonly<Record<string, string>> = {
  gif: 'com.compuserve.gif',
  jpg: 'public.jpeg',
  webp: 'org.webmproject.webp',
};

const SCRIPTS = { super: 1, sub: -1 } as const;
const DEVICE_RGB = 2;

const real = (value: number | undefined): Real | undefined => (value ? new Real(value) : undefined);

const extrasJson = (extras: object): string | undefined =>
  Object.keys(extras).length > 0 ? JSON.stringify(extras) : undefined;

/** The value under a key, which is made at the first asking. */
export function once<Key, Value>(made: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!made.has(key)) made.set(key, make());
  return made.get(key)!;
}

/** Fonts and colours are written as iOS writes them: UIKit's fields, and AppKit's beside them for a Mac. */
function fontInstance(look: CharacterStyle): Instance {
  const [name, size] = [postScriptName(look), real(look.fontSize)];
  const traits = (look.bold ? FONT_TRAIT.bold : 0) + (look.italic ? FONT_TRAIT.italic : 0);
  return new Instance(
    'UIFont',
    { UIFontName: name, NSName: name, [FAMILY_FIELD]: look.fontFamily },
    { UIFontPointSize: size, NSSize: size, UIFontTraits: traits, UISystemFont: false },
  );
}

function colorInstance(hex: string): Instance {
  const components = componentsOf(hex);
  const [UIRed, UIGreen, UIBlue, UIAlpha] = components.map((component) => new Real(component));
  const decimals = components.slice(0, components[3] < 1 ? 4 : 3).map((component) => Number(component.toFixed(6)));
  const NSRGB = new TextEncoder().encode(`${decimals.join(' ')}\0`);
  const scalars = { UIRed, UIGreen, UIBlue, UIAlpha, UIColorComponentCount: 4, NSColorSpace: DEVICE_RGB, NSRGB };
  return new Instance('UIColor', {}, scalars);
}

function imageInstance({ image: { bytes, glyph, info }, kind }: ImageUse): Instance {
  if (kind === 'genmoji') {
    const fields = { 'NS.contentIdentifier': info.contentIdentifier, 'NS.imageContent': bytes };
    return new Instance('NSAdaptiveImageGlyph', fields);
  }
  const { extension } = sniffImage(bytes)!;
  return new Instance('NSTextAttachment', {
    'NS.contents': bytes,
    'NS.fileType': UNIFORM_TYPES[extension] ?? `public.${extension}`,
    'NS.accessibilityLabel': glyph.contentDescription || undefined,
  });
}

export class DictionaryWriter {
  readonly #context: WriteContext;
  /** Whether weight, slant and strikethrough are intents, as in Swift, so that only a chosen font needs stating. */
  readonly #usesIntents: boolean;
  readonly #instances = new Map<string, Instance>();
  readonly #dictionaries = new Map<string, Dictionary>();
  readonly #ids = new Map<List | TableGrid, number>();

  constructor(context: WriteContext, usesIntents: boolean) {
    [this.#context, this.#usesIntents] = [context, usesIntents];
  }

  #idOf(object: List | TableGrid): number {
    return once(this.#ids, object, () => this.#ids.size);
  }

  #instance(key: unknown[], make: () => Instance): Instance {
    return once(this.#instances, JSON.stringify(key), make);
  }

  #imageEntries(use: ImageUse): Record<string, Archived | undefined> {
    const { image, kind, size } = use;
    const key = kind === 'genmoji' ? KEY.glyph : KEY.attachment;
    if (kind !== 'genmoji') {
      const message = 'An Apple device shows pictures and custom emoji from this format at their pixel size. Use RTFD.';
      this.#context.warn({ code: 'size-not-for-apple', message });
    }
    return {
      [key]: this.#instance([key, image.hash], () => imageInstance(use)),
      [KEY.imageExtras]: extrasJson({ ...image.details, ...size, ...(kind === 'emoji' && { isEmoji: true }) }),
    };
  }

  #characterDictionary({ attributes, use }: ResolvedSpan, block: ParagraphStyle['block']): Dictionary {
    const { look, extras, custom } = splitStyle(attributes, block, this.#context);
    const color = (hex?: string): Instance | undefined =>
      hex ? this.#instance(['color', hex], () => colorInstance(hex)) : undefined;
    const intended = this.#usesIntents ? (['bold', 'italic', 'strikethrough', 'code'] as const) : (['code'] as const);
    const intents = intended.reduce((bits, name) => bits | (attributes[name] === true ? INLINE_INTENT[name] : 0), 0);
    const statesFont = !this.#usesIntents || attributes.fontFamily !== undefined || attributes.fontSize !== undefined;
    const fontKey = ['font', look.fontFamily, look.fontSize, look.bold, look.italic];
    const dictionary = dictionaryOf({
      [KEY.font]: statesFont ? this.#instance(fontKey, () => fontInstance(look)) : undefined,
      [KEY.inlineIntent]: intents || undefined,
      [KEY.underline]: look.underline && 1,
      [KEY.strikethrough]: this.#usesIntents ? undefined : look.strikethrough && 1,
      [KEY.script]: look.script && SCRIPTS[look.script],
      [KEY.kern]: look.kern,
      [KEY.baselineOffset]: look.baselineOffset,
      [KEY.color]: color(look.color),
      [KEY.backgroundColor]: color(look.backgroundColor),
      [KEY.underlineColor]: color(look.underlineColor),
      [KEY.strikethroughColor]: color(look.strikethroughColor),
      [KEY.link]: look.link && new Instance('NSURL', { 'NS.base': null, 'NS.relative': look.link }),
      [KEY.runExtras]: extrasJson({
        ...filterAttributes(extras, (name) => !intended.some((intent) => intent === name)),
        ...filterAttributes(custom, (name) => RESERVED_KEYS.has(name)),
      }),
      ...(use && this.#imageEntries(use)),
    });
    for (const [name, value] of Object.entries(custom)) {
      if (!RESERVED_KEYS.has(name)) dictionary.set(name, archivedOfJson(value));
    }
    return dictionary;
  }

  characters(span: ResolvedSpan, block: ParagraphStyle['block']): Dictionary {
    const key = JSON.stringify([span.attributes, block, span.use?.image.hash, span.use?.size]);
    return once(this.#dictionaries, key, () => this.#characterDictionary(span, block));
  }

  #textList(list: List, checked: boolean | undefined): Instance {
    const marker = markerName(list.type, checked);
    const make = (): Instance =>
      new Instance('NSTextList', { NSMarkerFormat: marker }, { NSOptions: 0, NSStart: list.start });
    return this.#instance(['list', this.#idOf(list), marker], make);
  }

  #tableBlock({ grid, row, column, drawn }: CellPlace): Instance {
    const id = this.#idOf(grid);
    const table = this.#instance(
      ['table', id],
      () => new Instance('NSTextTable', {}, { NSNumCols: grid.columns.length }),
    );
    const place = { NSRowNum: row, NSColNum: column, NSRowSpan: drawn.rows, NSColSpan: drawn.columns };
    return this.#instance(['cell', id, row, column], () => new Instance('NSTextTableBlock', { NSTable: table }, place));
  }

  #paragraphStyle({ style, lists, cell, leftMargin }: PlacedParagraph): Instance | undefined {
    const { align, direction, firstLineIndent = 0 } = style;
    const scalars = {
      NSWritingDirection: direction && DIRECTIONS.indexOf(direction),
      NSHeadIndent: real(leftMargin),
      NSFirstLineHeadIndent: real(leftMargin + (lists.length > 0 ? -MARKER_WIDTH : firstLineIndent)),
      NSLineSpacing: real(style.lineSpacing),
      NSParagraphSpacing: real(style.paragraphSpacing),
      NSHeaderLevel: headingLevel(style.block),
    };
    if (!align && !cell && Object.values(scalars).every((value) => value === undefined)) return undefined;
    const textLists = lists.map(({ list }, level) =>
      this.#textList(list, level === lists.length - 1 ? style.checked : undefined),
    );
    return new Instance(
      'NSParagraphStyle',
      { NSTextLists: lists.length > 0 ? textLists : undefined, NSTextBlocks: cell && [this.#tableBlock(cell)] },
      { NSAlignment: align ? ALIGNMENTS.indexOf(align) : NATURAL_ALIGNMENT, ...scalars },
    );
  }

  /** What each run of the paragraph has in addition to its own attributes. */
  paragraph(placed: PlacedParagraph, extras: Attributes | undefined): Dictionary {
    const { style, lists, cell, leftMargin } = placed;
    const ids = [...lists.map(({ list }) => this.#idOf(list)), cell && [this.#idOf(cell.grid), cell.row, cell.column]];
    return once(this.#dictionaries, JSON.stringify(['paragraph', style, leftMargin, ids, extras]), () =>
      dictionaryOf({
        [KEY.paragraphStyle]: this.#paragraphStyle(placed),
        [KEY.paragraphExtras]: extras && JSON.stringify(extras),
      }),
    );
  }
}
