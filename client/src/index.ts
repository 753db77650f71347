export {
  $createGlyphNode,
  $getBlockType,
  $isGlyphNode,
  type BlockType,
  GlyphNode,
  type GlyphReference,
  type GlyphsyncConfig,
  GlyphsyncExtension,
  INSERT_GLYPH_COMMAND,
  INSERT_IMAGES_COMMAND,
  INSERT_TEXT_COMMAND,
  MERGE_CELLS_COMMAND,
  type Notice,
  NOTICE_COMMAND,
  SET_ATTRIBUTES_COMMAND,
  SET_BLOCK_COMMAND,
  SET_PARAGRAPH_ATTRIBUTES_COMMAND,
  UNMERGE_CELLS_COMMAND,
} from './editor/index.ts';
export * from './session/index.ts';
export { registerStockGlyphs, StockGlyphExtension } from './stock/index.ts';
export { TextView, type TextViewOptions, type TextViewTheme } from './view/index.ts';
