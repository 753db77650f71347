import { setGlyphRecord, glyphRecords } from '@glyphsync/protocol/document';
import {
  type AttributedText,
  type AttributesInit,
  EMPTY_PARAGRAPH,
  layered,
  type Paragraph,
  paragraphStyle,
  TextWriter,
  withNewNodeIds,
} from '@glyphsync/protocol/text';
import { $isTableSelection } from '@lexical/table';
import {
  $addUpdateTag,
  $getEditor,
  $getRoot,
  $getSelection,
  $isRangeSelection,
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
import { $linkAround } from '../links/selected-link.ts';
import { reportFailure } from '../notices.ts';
import { $pasteCells, $selectedArea, cellsOf } from './cells.ts';
import { besideTarget, outsideContainers } from './containers.ts';
import { continuing, spliceInto } from './splice.ts';

/** A line that goes into a link becomes part of it. */
function linked(paragraphs: readonly Paragraph[], link: string | undefined): readonly Paragraph[] {
  if (!link || paragraphs.length > 1) return paragraphs;
  return paragraphs.map(({ attributes, spans }) => ({
    attributes,
    spans: spans.map((span) => ({ ...span, attributes: { link, ...span.attributes } })),
  }));
}

function $replaceSelection(binding: Binding, paragraphsFor: (target: Paragraph) => readonly Paragraph[]): void {
  const area = $selectedArea();
  if (area && $isTableSelection($getSelection())) return $pasteCells(binding, area, [[paragraphsFor(EMPTY_PARAGRAPH)]]);
  const link = $linkAround(binding.map);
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
    const bare = outsideContainers(target);
    const { paragraphs: spliced, end } = spliceInto(bare, position - start, linked(paragraphsFor(bare), link));
    const paragraphs = spliced.map((paragraph) => besideTarget(paragraph, target.attributes));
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
  const paragraphs = withNewNodeIds(text.paragraphs);
  const [area, cells] = [$selectedArea(), cellsOf(paragraphs)];
  if (area && cells) $pasteCells(binding, area, cells);
  else $replaceSelection(binding, () => paragraphs);
}

export const paragraphsOf = (plain: string, attributes?: AttributesInit): readonly Paragraph[] =>
  new TextWriter().text(plain.replace(/\r\n?|\u2029/g, '\n').replaceAll('\ufffc', ''), attributes).finish().paragraphs;

function $typingAttributes(): AttributesInit {
  const selection = $getSelection();
  if (!$isRangeSelection(selection)) return {};
  return attributesOfStyle({ format: selection.format, style: selection.style, link: undefined, extras: {} });
}

/** Plain text takes the style that typing would have, unless it is given one. */
export function $insertPlainText(binding: Binding, plain: string, style = $typingAttributes()): void {
  const paragraphs = paragraphsOf(plain, style);
  $replaceSelection(binding, (target) => {
    const isHeading = /^h\d$/.test(paragraphStyle(target.attributes).block ?? '');
    const next = isHeading ? layered(target.attributes, { block: false }) : continuing(target.attributes);
    return paragraphs.map(({ spans }, index) => ({ attributes: index === 0 ? target.attributes : next, spans }));
  });
}
