import {
  appendSpan,
  type Attributes,
  forCharacters,
  LINE_SEPARATOR,
  NO_ATTRIBUTES,
  OBJECT_CHARACTER,
  type Span,
  toAttributes,
} from '@glyphsync/protocol/text';
import { $isLinkNode } from '@lexical/link';
import { $getState, $isElementNode, $isLineBreakNode, $isTextNode, type ElementNode, type LexicalNode } from 'lexical';
import { $isGlyphNode } from '../glyphs/glyph-node.ts';
import { codeLineState, extrasState } from './node-state.ts';
import { attributesOfStyle } from './text-style.ts';

export const $isBlockElement = (node: LexicalNode): node is ElementNode => $isElementNode(node) && !node.isInline();

/** How many characters of the document an inline node stands for. */
export function $lengthOf(node: LexicalNode): number {
  if (!$isElementNode(node)) return node.getTextContentSize();
  return node.isInline() ? node.getChildren().reduce((length, child) => length + $lengthOf(child), 0) : 0;
}

function $appendLeaf(spans: Span[], node: LexicalNode, link: string | undefined): void {
  const hasStyle = $isTextNode(node) || $isGlyphNode(node);
  const attributes = attributesOfStyle({
    format: hasStyle ? node.getFormat() : 0,
    style: hasStyle ? node.getStyle() : '',
    link,
    extras: forCharacters($getState(node, extrasState)),
  });
  if ($isGlyphNode(node)) {
    const { hash, ...size } = node.getReference();
    appendSpan(spans, OBJECT_CHARACTER, toAttributes({ ...attributes, ...size, glyph: hash || undefined }));
  } else {
    appendSpan(spans, node.getTextContent().replaceAll('\n', LINE_SEPARATOR), attributes);
  }
}

export interface InlineLine {
  readonly spans: Span[];
  /** Of a code line after the first, unless it is like the line before. */
  readonly extras?: Attributes;
}

/** A block's own text: one line, or in a code block one for each paragraph. */
export function $readInline(block: ElementNode, isCode: boolean): InlineLine[] {
  const lines: InlineLine[] = [{ spans: [], extras: isCode ? $getState(block, extrasState) : NO_ATTRIBUTES }];
  const $visit = (parent: ElementNode, link: string | undefined): void => {
    for (const node of parent.getChildren()) {
      if ($isElementNode(node)) {
        if (node.isInline()) $visit(node, $isLinkNode(node) ? node.getURL() : link);
        continue;
      }
      const extras = isCode && $isLineBreakNode(node) ? $getState(node, codeLineState) : 'soft';
      if (extras === 'soft') $appendLeaf(lines.at(-1)!.spans, node, link);
      else lines.push({ spans: [], extras: extras ?? lines.at(-1)!.extras });
    }
  };
  $visit(block, undefined);
  return lines;
}
