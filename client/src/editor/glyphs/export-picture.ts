import { writeHtmlFragment } from '@glyphsync/protocol/formats';
import { isGlyphHash, TextWriter, toGlyphRecord } from '@glyphsync/protocol/text';
import type { LexicalEditor } from 'lexical';
import type { GlyphStore } from '../../session/glyph-store.ts';
import type { GlyphReference } from '../commands.ts';

/** A node knows its editor but not its document, so this is how it finds its image. */
export const glyphStores = new WeakMap<LexicalEditor, GlyphStore>();

/** A glyph for Lexical's own HTML export, in the markup that the `html` format writes. */
export function exportPicture(
  editor: LexicalEditor,
  document: Document,
  { hash, ...size }: GlyphReference,
): HTMLElement | null {
  if (!isGlyphHash(hash)) return null;
  const glyph = glyphStores.get(editor)?.peek(hash) ?? toGlyphRecord(undefined);
  const template = document.createElement('template');
  template.innerHTML = writeHtmlFragment(new TextWriter().glyph(hash, glyph, size).finish());
  const span = document.createElement('span');
  span.append(...template.content.querySelector('p')!.childNodes);
  return span;
}
