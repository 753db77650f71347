import { setGlyphRecord, glyphRecords } from '@glyphsync/protocol/document';
import { type AttributedText, EMPTY_PARAGRAPH, type Paragraph, TextWriter } from '@glyphsync/protocol/text';
import {
  $addUpdateTag,
  $getEditor,
  $getRoot,
  $isRootOrShadowRoot,
  INTERNAL_$expandSelectionToWholeDocument,
  PASTE_TAG,
  $createParagraphNode,
} from 'lexical';
import type { GlyphStore } from '../../session/glyph-store.ts';
import type { Binding } from '../binding/binding.ts';
import { $rewrite } from '../binding/rewrite.ts';
import { $offsetsOf } from '../binding/selection.ts';
import { attributesOfStyle } from '../binding/text-style.ts';
import { $insertionPoint } from '../glyphs/insert-glyph.ts';
import { reportFailure } from '../notices.ts';
import { continuing, spliceInto } from './splice.ts';

function $replaceSelection(binding: Binding, paragraphsFor: (target: Paragraph) => readonly Paragraph[]): void {
  const selection = $insertionPoint();
  if (!selection.isCollapsed()) {
    INTERNAL_$expandSelectionToWholeDocument(selection);
    selection.removeText();
  }
  // Beside a table or a rule the caret is in no paragraph yet.
  if ($isRootOrShadowRoot($insertionPoint().anchor.getNode())) $insertionPoint().insertParagraph();
  if ($getRoot().isEmpty()) $getRoot().append($createParagraphNode()).selectEnd();
  $addUpdateTag(PASTE_TAG);
  $rewrite(binding, (map) => {
    const position = $offsetsOf(map)?.focus ?? 0;
    const index = map.indexAt(position);
    const [target = EMPTY_PARAGRAPH, start] = [map.paragraphs[index], map.starts[index]!];
    const { paragraphs, end } = spliceInto(target, position - start, paragraphsFor(target));
    return {
      paragraphs: [...map.paragraphs.slice(0, index), ...paragraphs, ...map.paragraphs.slice(index + 1)],
      caret: start + end,
    };
  });
}

export function $insertAttributedText(binding: Binding, glyphs: GlyphStore, text: AttributedText): void {
  for (const [hash, { imageContent, ...record }] of text.glyphs) {
    if (imageContent) reportFailure($getEditor(), glyphs.add(imageContent, record), record.contentDescription);
    else if (!glyphRecords(binding.doc).has(hash)) setGlyphRecord(binding.doc, hash, record);
  }
  $replaceSelection(binding, () => text.paragraphs);
}

/** Plain text takes the style that typing would have. */
export function $insertPlainText(binding: Binding, plain: string): void {
  const { format, style } = $insertionPoint();
  const typing = attributesOfStyle({ format, style, link: undefined, extras: {} });
  const { paragraphs } = new TextWriter()
    .text(plain.replace(/\r\n?|\u2029/g, '\n').replaceAll('\ufffc', ''), typing)
    .finish();
  $replaceSelection(binding, (target) =>
    paragraphs.map(({ spans }, index) => ({
      attributes: index === 0 ? target.attributes : continuing(target.attributes),
      spans,
    })),
  );
}
