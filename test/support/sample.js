import { createGlyph } from '@glyphsync/protocol/glyph';
import { TextWriter } from '@glyphsync/protocol/text';
import { EMOJI, GENMOJI } from './formats.js';
import { IMAGES } from './images.js';

export const PHOTO = createGlyph(IMAGES.jpeg, { contentDescription: 'two halves' });

const cell = (row, column) => ({ block: 'cell', cell: { table: 't1', row: `r${row}`, column: `c${column}` } });

/** One of everything that word processors' formats write in words of their own. */
export const sample = new TextWriter()
  .setParagraph({ block: 'h1' })
  .text('Cafés 漢字')
  .newParagraph({ align: 'center' })
  .text('bold', { bold: true })
  .text(' {\\par} ')
  .text('italic', { italic: true })
  .text(' ')
  .text('struck', { strikethrough: true })
  .text(' ')
  .text('red', { color: '#ff0000', backgroundColor: '#ffff00', fontFamily: 'Georgia', fontSize: 18 })
  .text('2', { script: 'super' })
  .text(' ')
  .text('linked', { link: 'https://example.com/?a=1&b', underline: true, mention: { id: 7 } })
  .newParagraph({ block: 'number', start: 3 })
  .text('three')
  .newParagraph({ block: 'bullet', indent: 1 })
  .text('inner')
  .newParagraph({ block: 'number' })
  .text('four')
  .newParagraph({ block: 'h2' })
  .text('Table')
  .newParagraph(cell(1, 1))
  .text('A1')
  .newParagraph(cell(1, 2))
  .text('B1')
  .newParagraph(cell(2, 1))
  .text('A2')
  .newParagraph(cell(2, 2))
  .text('B2')
  .newParagraph({ block: 'check', checked: true })
  .text('done')
  .newParagraph({ block: 'rule' })
  .newParagraph({ block: 'code', language: 'js', quote: 1 })
  .text('let a;')
  .newParagraph({ align: 'right' })
  .text('😀 ')
  .glyph(GENMOJI.hash, GENMOJI.glyph)
  .glyph(EMOJI.hash, EMOJI.glyph)
  .glyph(PHOTO.hash, PHOTO.glyph, { width: 72, height: 48 })
  .finish();
