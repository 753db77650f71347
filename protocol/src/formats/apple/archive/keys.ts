// The keys of an attributed string's attribute dictionaries, which keyed archives and Codable JSON share.
import type { AttributeValue } from '../../../text/index.ts';
import type { Archived } from './keyed-archive.ts';

export const KEY = {
  font: 'NSFont',
  color: 'NSColor',
  backgroundColor: 'NSBackgroundColor',
  underline: 'NSUnderline',
  underlineColor: 'NSUnderlineColor',
  strikethrough: 'NSStrikethrough',
  strikethroughColor: 'NSStrikethroughColor',
  kern: 'NSKern',
  baselineOffset: 'NSBaselineOffset',
  script: 'NSSuperScript',
  link: 'NSLink',
  inlineIntent: 'NSInlinePresentationIntent',
  blockIntent: 'NSPresentationIntent',
  paragraphStyle: 'NSParagraphStyle',
  attachment: 'NSAttachment',
  glyph: 'CTAdaptiveImageProvider',
  swiftUiGlyph: 'SwiftUI.AdaptiveImageGlyph',
  imageAddress: 'NSImageURL',
  /** The font that Cocoa replaced because it lacked a character. */
  originalFont: 'NSOriginalFont',
  sketchFont: 'MSAttributedStringFontAttribute',
  /** Ours: JSON strings of what Apple's keys cannot say of a run, a paragraph and an image. */
  runExtras: 'GlyphsyncRun',
  paragraphExtras: 'GlyphsyncParagraph',
  imageExtras: 'GlyphsyncImage',
  /** Ours: this last newline is there only to carry the style of the empty paragraph that it ends. */
  end: 'GlyphsyncEnd',
} as const;

export const RESERVED_KEYS: ReadonlySet<string> = new Set(Object.values(KEY));

/** In a font, beside the PostScript name that loses its spelling. Apple drops it on archiving again, with the font. */
export const FAMILY_FIELD = 'GlyphsyncFamily';

export const INLINE_INTENT = { italic: 1, bold: 2, code: 4, strikethrough: 32, lineBreak: 128 } as const;
export const FONT_TRAIT = { italic: 1, bold: 2 } as const;

/** By `NSAlignment`, in the order that archives have kept from AppKit. */
export const ALIGNMENTS = ['left', 'right', 'center', 'justify'] as const;
export const NATURAL_ALIGNMENT = 4;
/** By `NSWritingDirection`. */
export const DIRECTIONS = [undefined, 'ltr', 'rtl'] as const;

export function archivedOfJson(value: AttributeValue): Archived {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(archivedOfJson);
  return new Map(Object.entries(value).map(([key, member]) => [key, archivedOfJson(member)]));
}
