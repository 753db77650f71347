import type { AttributedText, AttributesInit, ParagraphStyle } from '@glyphsync/protocol/text';
import { createCommand, type LexicalCommand } from 'lexical';

export interface GlyphReference {
  /** From `session.glyphs.add`. */
  readonly hash: string;
  /** In points. With both, the image is a picture of that size instead of following the font. */
  readonly width?: number;
  readonly height?: number;
}

export const INSERT_GLYPH_COMMAND: LexicalCommand<GlyphReference> = createCommand('INSERT_GLYPH_COMMAND');

/** A Genmoji or a small square image becomes a glyph, and any other image a picture. */
export const INSERT_IMAGES_COMMAND: LexicalCommand<readonly File[]> = createCommand('INSERT_IMAGES_COMMAND');

/** Replaces the selection, as pasting does. Glyphs that bring their bytes are added to the document. */
export const INSERT_TEXT_COMMAND: LexicalCommand<AttributedText> = createCommand('INSERT_TEXT_COMMAND');

/** Sets character attributes, known or custom, on the selected text and glyphs. `false` removes one. */
export const SET_ATTRIBUTES_COMMAND: LexicalCommand<AttributesInit> = createCommand('SET_ATTRIBUTES_COMMAND');

/** The same for the attributes of the selected paragraphs, such as `direction`, `language` or `quote`. */
export const SET_PARAGRAPH_ATTRIBUTES_COMMAND: LexicalCommand<AttributesInit> = createCommand(
  'SET_PARAGRAPH_ATTRIBUTES_COMMAND',
);

export type BlockType = 'paragraph' | 'quote' | Exclude<NonNullable<ParagraphStyle['block']>, 'rule' | 'cell'>;

/** Changes the kind of the selected paragraphs. Table cells and rules stay as they are. */
export const SET_BLOCK_COMMAND: LexicalCommand<BlockType> = createCommand('SET_BLOCK_COMMAND');

/** Makes one cell of those selected, with all their text. Does nothing with fewer than two. */
export const MERGE_CELLS_COMMAND: LexicalCommand<void> = createCommand('MERGE_CELLS_COMMAND');

/** Takes apart the merged cells in the selection. The text stays in the first cell of each. */
export const UNMERGE_CELLS_COMMAND: LexicalCommand<void> = createCommand('UNMERGE_CELLS_COMMAND');

export interface Notice {
  /** An error means that nothing was inserted; a warning, that something was left out. */
  readonly level: 'error' | 'warning';
  readonly message: string;
}

/** The editor dispatches this when it has something to tell the person. Unhandled notices go to the console. */
export const NOTICE_COMMAND: LexicalCommand<Notice> = createCommand('NOTICE_COMMAND');
