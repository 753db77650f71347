// Walks the items itself: `toDelta` would copy the whole text, and give raw keys that still need resolving.
import * as Y from 'yjs';
import {
  appendSpan,
  AttributedText,
  type Attributes,
  forCharacters,
  forParagraph,
  type GlyphRecord,
  isGlyphHash,
  OBJECT_CHARACTER,
  type Paragraph,
  type Span,
  toGlyphRecord,
  withoutObjectAttributes,
} from '../text/index.ts';
import { embedAttributes, toJson } from './embeds.ts';
import { glyphRecords, sharedText } from './layout.ts';
import { OpenStamps, resolveStamps } from './stamps.ts';
import { firstItem } from '../yjs-internals/index.ts';

/** Whole paragraphs: `from` is the start of one and `to` the end of one. */
export interface ParagraphRange {
  readonly from: number;
  readonly to: number;
}

export const charactersOf = ({ content, length }: Y.Item): string =>
  content instanceof Y.ContentString ? content.str : OBJECT_CHARACTER.repeat(length);

export function firstParagraphAttributes(text: Y.Text): Attributes {
  const entries = Object.entries(text.getAttributes()).map(([key, value]) => [key, toJson(value)] as const);
  return forParagraph(resolveStamps(new Map(entries.filter(([, value]) => value !== null))));
}

function appendCharacters(spans: Span[], characters: string, attributes: Attributes): void {
  if (!characters.includes(OBJECT_CHARACTER)) return appendSpan(spans, characters, attributes);
  // A U+FFFC that was typed is not an embed, whatever attributes lie over it.
  for (const part of characters.split(/(\ufffc)/)) {
    appendSpan(spans, part, part === OBJECT_CHARACTER ? withoutObjectAttributes(attributes) : attributes);
  }
}

/** Characters of one item, a lone newline or no newline, with the attributes that they show under these stamps. */
export function pieceOf(item: Y.Item, text: string, stamped: Attributes): Span {
  if (text === '\n') return { text, attributes: forParagraph(stamped) };
  const style = forCharacters(stamped);
  if (item.content instanceof Y.ContentString) return { text, attributes: style };
  return { text, attributes: { ...withoutObjectAttributes(style), ...embedAttributes(item) } };
}

function appendItem(
  paragraphs: { attributes: Attributes; spans: Span[] }[],
  item: Y.Item,
  characters: string,
  attributes: Attributes,
): void {
  if (!(item.content instanceof Y.ContentString)) {
    const object = pieceOf(item, OBJECT_CHARACTER, attributes).attributes;
    for (const character of characters) appendSpan(paragraphs.at(-1)!.spans, character, object);
    return;
  }
  const style = forCharacters(attributes);
  characters.split('\n').forEach((line, index) => {
    if (index > 0) paragraphs.push({ attributes: forParagraph(attributes), spans: [] });
    if (line) appendCharacters(paragraphs.at(-1)!.spans, line, style);
  });
}

/** Reads several ranges, which are in order and do not overlap, in one pass. */
export function readRanges(text: Y.Text, ranges: readonly ParagraphRange[]): Paragraph[][] {
  let stamps = OpenStamps.NONE;
  let item = firstItem(text);
  let itemStart = 0;
  return ranges.map(({ from, to }) => {
    const paragraphs = from === 0 ? [{ attributes: firstParagraphAttributes(text), spans: [] }] : [];
    const start = Math.max(from - 1, 0);
    for (; item && itemStart < to; item = item.right) {
      if (item.deleted) continue;
      stamps = stamps.after(item);
      if (!item.countable) continue;
      const itemEnd = itemStart + item.length;
      if (itemEnd > start) {
        const characters = charactersOf(item).slice(Math.max(start - itemStart, 0), to - itemStart);
        appendItem(paragraphs, item, characters, stamps.attributes);
      }
      if (itemEnd > to) break;
      itemStart = itemEnd;
    }
    return paragraphs;
  });
}

export const readParagraphs = (doc: Y.Doc): Paragraph[] => readRanges(sharedText(doc), [{ from: 0, to: Infinity }])[0]!;

/** The document as a value. Its glyphs have their records but not their bytes, which a `Y.Doc` never holds. */
export function readText(doc: Y.Doc): AttributedText {
  const get = (hash: string): GlyphRecord => toGlyphRecord(glyphRecords(doc).get(hash));
  return new AttributedText(readParagraphs(doc), { get });
}

/** The hashes that the text shows now. The blob map also remembers those that it once showed. */
export function glyphsInUse(doc: Y.Doc): Set<string> {
  const hashes = new Set<string>();
  for (let item = firstItem(sharedText(doc)); item; item = item.right) {
    if (item.deleted || !(item.content instanceof Y.ContentEmbed)) continue;
    const { glyph } = embedAttributes(item);
    if (isGlyphHash(glyph)) hashes.add(glyph);
  }
  return hashes;
}
