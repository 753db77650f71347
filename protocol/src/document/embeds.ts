// An embed of the sequence is U+FFFC in `AttributedText`, with attributes that say which one it is.
import * as Y from 'yjs';
import { type Attributes, type AttributeValue, isGlyphHash, toAttributes } from '../text/index.ts';

/** Yjs also stores values that JSON has no form for. */
export function toJson(value: unknown): AttributeValue {
  const plain = (_key: string, part: unknown): unknown => (typeof part === 'bigint' ? Number(part) : part);
  return JSON.parse(JSON.stringify(value, plain) ?? 'null') as AttributeValue;
}

export function embedAttributes(item: Y.Item): Attributes {
  const embed = item.content.getContent()[0] as Record<string, AttributeValue> | null;
  if (item.content instanceof Y.ContentEmbed && isGlyphHash(embed?.glyph)) {
    return toAttributes({ glyph: embed.glyph, width: embed.width, height: embed.height });
  }
  return { embed: toJson(embed) || {} };
}

/** What to embed for a U+FFFC with these attributes; nothing if it is only a character. */
export function toEmbed({ glyph, width, height, embed }: Attributes): object | undefined {
  if (isGlyphHash(glyph)) return toAttributes({ glyph, width, height });
  return embed === undefined ? undefined : (embed as object);
}
