export type { GlyphStore } from './session/glyph-store.ts';
