import { execFileSync } from 'node:child_process';
import { TextWriter } from '@glyphsync/protocol/text';
import { expect, test } from 'vitest';
import { EMOJI, GENMOJI, write } from '../support/formats.js';
import { outlineOfHtml } from '../support/outline.js';

const cell = (row, column) => ({ block: 'cell', cell: { table: 1, row, column } });

const text = new TextWriter()
  .setParagraph({ block: 'h2' })
  .text('Café <b> & *stars*')
  .newParagraph()
  .text('1. ')
  .text('bold', { bold: true })
  .text(' ')
  .text('link', { link: 'https://example.com/?a=1&b=2', italic: true })
  .glyph(GENMOJI.hash, GENMOJI.glyph)
  .glyph(EMOJI.hash, EMOJI.glyph)
  .newParagraph({ block: 'number' })
  .text('outer')
  .newParagraph({ block: 'bullet', indent: 1 })
  .text('inner')
  .newParagraph({ block: 'code', quote: 1 })
  .text('  a < b')
  .newParagraph(cell(1, 1))
  .text('x | y')
  .newParagraph(cell(2, 1))
  .text('z')
  .finish();

test.each([
  ['html', 'html'],
  ['markdown', 'gfm'],
])('pandoc reads our %s', async (format, reader) => {
  const { bytes } = await write(format, text);
  const html = execFileSync('pandoc', ['--from', reader, '--to', 'html', '--wrap=none'], {
    input: bytes,
    encoding: 'utf8',
  });
  expect(outlineOfHtml(html)).toEqual([
    'h2: Café <b> & *stars*',
    'p: 1. {bold|bold} {italic link=https://example.com/?a=1&b=2|link}\ufffc\ufffc',
    'number0: outer',
    'bullet1: inner',
    '>code:   a < b',
    'cell: x | y',
    'cell: z',
  ]);
});
