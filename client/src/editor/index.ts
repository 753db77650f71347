export * from './commands.ts';
export type { AttributeDrawers } from './drawing/decorate.ts';
export { CODE_LANGUAGES } from './drawing/highlight.ts';
export { $getBlockType } from './editing/attributes.ts';
export { type GlyphsyncConfig, GlyphsyncExtension } from './extension.ts';
export { $createGlyphNode, $isGlyphNode, GlyphNode, type SerializedGlyphNode } from './glyphs/glyph-node.ts';
