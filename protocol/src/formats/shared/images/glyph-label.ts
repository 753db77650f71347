import type { GlyphRecord } from '../../../text/index.ts';

/** What stands for a glyph where no image can: its description in brackets, on one line. */
export function glyphLabel({ contentDescription, shortcode }: GlyphRecord): string {
  const description = contentDescription.replace(/[\s\ufffc]+/g, ' ').trim();
  return `[${description || shortcode?.replace(/[\s\ufffc]/g, '') || 'image'}]`;
}
