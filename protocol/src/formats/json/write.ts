import { type AttributedText, type Glyph, type GlyphRecord, type Run, toGlyphRecord } from '../../text/index.ts';
import { toBase64 } from '../base64.ts';
import type { WriteContext } from '../format.ts';
import { missingImage } from '../warnings.ts';

export const JSON_VERSION = 1;

function glyphEntry(glyph: Glyph, context: WriteContext): GlyphRecord & { imageContent?: string } {
  if (!glyph.imageContent) context.warn(missingImage(glyph));
  return { ...toGlyphRecord(glyph), imageContent: glyph.imageContent && toBase64(glyph.imageContent) };
}

export function writeJson(text: AttributedText, context: WriteContext): Uint8Array {
  const runs: Run[] = [];
  const paragraphs: Run[] = [];
  let offset = 0;
  for (const paragraph of text.paragraphs) {
    const start = offset;
    for (const { text, attributes } of paragraph.spans) {
      if (Object.keys(attributes).length > 0) runs.push({ range: [offset, text.length], attributes });
      offset += text.length;
    }
    paragraphs.push({ range: [start, offset - start], attributes: paragraph.attributes });
    offset++;
  }
  const glyphs = Object.fromEntries([...text.glyphs].map(([hash, glyph]) => [hash, glyphEntry(glyph, context)]));
  const json = JSON.stringify({ version: JSON_VERSION, string: text.string, runs, paragraphs, glyphs });
  return new TextEncoder().encode(`${json}\n`);
}
