import { createGlyph } from '@glyphsync/protocol/glyph';
import { AttributedText, type Glyph, glyphOf } from '@glyphsync/protocol/text';
import type { ImageSource } from './image-source.ts';

const LARGEST = 4096;

async function bestBytes(source: ImageSource, hash: string, askServer: boolean): Promise<Uint8Array | undefined> {
  const original = askServer ? await source.original(hash).catch(() => undefined) : await source.held(hash);
  return original ?? (await source.nearby(hash, LARGEST))?.bytes;
}

/**
 * Gives a text its images. Where this device has seen only a rendition and the original cannot be had, the rendition
 * stands in for it, under its own hash: a smaller picture is better than none.
 */
export async function withImages(
  text: AttributedText,
  source: ImageSource,
  askServer: boolean,
): Promise<AttributedText> {
  const glyphs = new Map<string, Glyph>(text.glyphs);
  const newHashes = new Map<string | undefined, string>();
  await Promise.all(
    Array.from(text.glyphs, async ([hash, record]) => {
      const bytes = await bestBytes(source, hash, askServer);
      if (!bytes) return;
      if (bytes === source.originals.get(hash)) return void glyphs.set(hash, { ...record, imageContent: bytes });
      try {
        const standIn = createGlyph(bytes, record);
        glyphs.set(standIn.hash, standIn.glyph);
        newHashes.set(hash, standIn.hash);
      } catch {
        // A rendition can exceed the limits for a glyph. Its record still describes it.
      }
    }),
  );
  const paragraphs = text.paragraphs.map((paragraph) => ({
    ...paragraph,
    spans: paragraph.spans.map((span) => {
      const glyph = newHashes.get(glyphOf(span));
      return glyph ? { ...span, attributes: { ...span.attributes, glyph } } : span;
    }),
  }));
  return new AttributedText(paragraphs, glyphs);
}
