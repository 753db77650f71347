import type * as Y from 'yjs';
import {
  type AttributedText,
  cellOf,
  EMPTY_PARAGRAPH,
  type Paragraph,
  sameParagraph,
  withNewNodeIds,
} from '../text/index.ts';
import { diffEditorChange, diffParagraphs } from './diff/diff.ts';
import { withKnownCells } from './diff/known-cells.ts';
import { withKnownNodes } from './diff/known-nodes.ts';
import { applyEdits, type Edit } from './edit.ts';
import { glyphRecords, setGlyphRecord } from './layout.ts';
import { readParagraphs } from './read.ts';

function write(doc: Y.Doc, { glyphs }: AttributedText, edits: readonly Edit[], origin: unknown): void {
  doc.transact(() => {
    for (const [hash, glyph] of glyphs) {
      // A text that names only the hash says nothing new about the glyph.
      const isBlank = glyph.contentType === '' && glyph.contentDescription === '';
      if (!isBlank || !glyphRecords(doc).has(hash)) setGlyphRecord(doc, hash, glyph);
    }
    applyEdits(doc, edits);
  }, origin);
}

/** Makes the document equal to `text` by the smallest edit, so that carets and concurrent typing keep their places. */
export function replaceText(doc: Y.Doc, text: AttributedText, origin?: unknown): void {
  const before = readParagraphs(doc);
  write(doc, text, diffParagraphs(before, withKnownCells(before, withKnownNodes(before, text.paragraphs))), origin);
}

/** Renames the table that `paragraphs` start with if it would run on from the one that `previous` is in. */
function apartFrom(previous: Paragraph | undefined, paragraphs: readonly Paragraph[]): readonly Paragraph[] {
  const table = previous && cellOf(previous)?.table;
  if (table === undefined || !paragraphs[0] || cellOf(paragraphs[0])?.table !== table) return paragraphs;
  const renamed = Math.random().toString(36).slice(2, 10);
  return paragraphs.map((paragraph) => {
    const cell = cellOf(paragraph);
    if (cell?.table !== table) return paragraph;
    return { ...paragraph, attributes: { ...paragraph.attributes, cell: { ...cell, table: renamed } } };
  });
}

/** Adds `text` as new paragraphs. An empty paragraph at the seam, on either side, is the break between them. */
export function appendText(doc: Y.Doc, text: AttributedText, origin?: unknown): void {
  const before = readParagraphs(doc);
  const isBlank = (paragraph: Paragraph): boolean => sameParagraph(paragraph, EMPTY_PARAGRAPH);
  const fillsLast = isBlank(before.at(-1)!);
  const kept = fillsLast ? before.slice(0, -1) : before;
  const added = !fillsLast && isBlank(text.paragraphs[0]!) ? text.paragraphs.slice(1) : text.paragraphs;
  const after = [...kept, ...apartFrom(kept.at(-1), withNewNodeIds(added))];
  write(doc, text, diffEditorChange(before, after, undefined), origin);
}
