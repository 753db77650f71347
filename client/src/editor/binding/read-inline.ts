import {
  appendSpan,
  type Attributes,
  attributesOfCss,
  embedAttributesOf,
  forCharacters,
  INLINE_NODE,
  isBuiltIn,
  LINE_SEPARATOR,
  MAX_CONTAINERS,
  NO_ATTRIBUTES,
  nodeAttributes,
  OBJECT_CHARACTER,
  type Span,
  textNodeAttributes,
  toAttributes,
  wrapperAttributes,
} from '@glyphsync/protocol/text';
import { $isHorizontalRuleNode } from '@lexical/extension';
import {
  $getState,
  $isElementNode,
  $isLineBreakNode,
  $isTextNode,
  type ElementNode,
  type LexicalNode,
  type TextNode,
} from 'lexical';
import { $isGlyphNode } from '../glyphs/glyph-node.ts';
import { codeLineState, extrasState } from './node-state.ts';
import { $describe, $standsApart } from './nodes/describe.ts';
import { $memory } from './nodes/memory.ts';
import { $baseOf, $isAppDecorator, $isLink } from './nodes/roles.ts';
import { attributesOfStyle, hasUnstorableFormat } from './text-style.ts';

/** Plugins make these for themselves in each editor, from the text. */
const isDerived = (node: LexicalNode): boolean => node.getType() === 'code-highlight' || node.getType() === 'overflow';

/** How many characters of the document an inline node stands for. */
export function $lengthOf(node: LexicalNode): number {
  if ($isTextNode(node)) return node.getLatest().__text.length;
  if ($isAppDecorator(node)) return 1;
  if (!$isElementNode(node)) return node.getTextContentSize();
  return node.isInline() ? node.getChildren().reduce((length, child) => length + $lengthOf(child), 0) : 0;
}

/** What the inline elements around a node say of it. */
interface Around {
  readonly link: string | undefined;
  readonly attributes: Attributes;
  /** The innermost wrapper on this side of the link. */
  readonly wrapper?: { readonly id: string; readonly depth: number };
}

const OUTSIDE: Around = { link: undefined, attributes: NO_ATTRIBUTES };

const joined = (a: Attributes, b: Attributes): Attributes =>
  b === NO_ATTRIBUTES ? a : a === NO_ATTRIBUTES ? b : { ...a, ...b };

function $inside(element: ElementNode, around: Around): Around {
  if (isDerived(element)) return around;
  if ($isLink(element)) {
    const stored = $describe(element, 'link', 'link');
    const own = isBuiltIn(stored) ? NO_ATTRIBUTES : nodeAttributes(INLINE_NODE, stored);
    return { link: element.getURL(), attributes: joined(around.attributes, own) };
  }
  const stored = $describe(element, 'element');
  const [known, outer] = [$memory().get(element)!, around.wrapper];
  const depth = known.depth ?? -1;
  // Two that overlap may have one depth, and are in order by their ids.
  const isInOrder = outer ? depth > outer.depth || (depth === outer.depth && stored.id > outer.id) : depth >= 0;
  known.depth = isInOrder ? depth : (outer?.depth ?? -1) + 1;
  if (known.depth >= MAX_CONTAINERS)
    $memory().report(`Nodes inside more than ${MAX_CONTAINERS} others keep only their text.`);
  const own = wrapperAttributes(stored, known.depth, around.link !== undefined);
  return { ...around, attributes: joined(around.attributes, own), wrapper: { id: stored.id, depth: known.depth } };
}

/** The span of a decorator. */
export function $embedSpan(node: LexicalNode, isLine: boolean, { link, attributes }: Around = OUTSIDE): Span {
  const stored = $describe(node, 'embed');
  const known = $memory().get(node)!;
  known.isBlock = isLine || (known.isBlock && !node.isInline() && $baseOf(node.getParentOrThrow()) !== undefined);
  const own = embedAttributesOf(stored, known.isBlock ?? false);
  return { text: OBJECT_CHARACTER, attributes: { ...known.styles, ...attributes, ...(link && { link }), ...own } };
}

function $checkText(node: TextNode): void {
  const lose = (what: string): void => $memory().report(`${what} of the node "${node.getType()}" is not saved.`);
  if (node.getLatest().__text === '') lose('An empty instance');
  if (hasUnstorableFormat(node.getFormat())) lose('The highlight or letter case');
  attributesOfCss(node.getStyle(), (property) => lose(`The style "${property}"`));
}

function $leafAttributes(node: LexicalNode): Attributes {
  if (isDerived(node)) return NO_ATTRIBUTES;
  const shape = $isTextNode(node)
    ? node.getType() === 'tab'
      ? 'tab'
      : 'text'
    : $isGlyphNode(node)
      ? 'glyph'
      : 'linebreak';
  const standsApart = $standsApart(node);
  if (standsApart) $checkText(node as TextNode);
  const stored = $describe(node, shape, standsApart ? undefined : 'text');
  if (isBuiltIn(stored)) return NO_ATTRIBUTES;
  if (shape === 'text' || stored.type === undefined) return textNodeAttributes(stored);
  $memory().report(`The node "${stored.type}" is saved as a plain ${shape}, with its fields.`);
  return textNodeAttributes({ ...stored, type: undefined });
}

function $appendLeaf(spans: Span[], node: LexicalNode, around: Around): void {
  const hasStyle = $isTextNode(node) || $isGlyphNode(node);
  const attributes = attributesOfStyle({
    format: hasStyle ? node.getFormat() : 0,
    style: hasStyle ? node.getStyle() : '',
    link: around.link,
    extras: joined(joined(forCharacters($getState(node, extrasState)), around.attributes), $leafAttributes(node)),
  });
  if ($isGlyphNode(node)) {
    const { hash, ...size } = node.getReference();
    appendSpan(spans, OBJECT_CHARACTER, toAttributes({ ...attributes, ...size, glyph: hash || undefined }));
  } else {
    const text = $isTextNode(node) ? node.getLatest().__text : node.getTextContent();
    appendSpan(spans, text.replaceAll('\n', LINE_SEPARATOR), attributes);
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
  const $visit = (parent: ElementNode, around: Around): void => {
    for (const node of parent.getChildren()) {
      if ($isAppDecorator(node)) {
        lines.at(-1)!.spans.push($embedSpan(node, false, around));
      } else if ($isElementNode(node) && node.isInline()) {
        $visit(node, $inside(node, around));
      } else if ($isElementNode(node) || $isHorizontalRuleNode(node)) {
        if (parent !== block) $memory().report(`The block "${node.getType()}" is not saved inside an inline node.`);
      } else {
        const extras = isCode && $isLineBreakNode(node) ? $getState(node, codeLineState) : 'soft';
        if (extras === 'soft') $appendLeaf(lines.at(-1)!.spans, node, around);
        else lines.push({ spans: [], extras: extras ?? lines.at(-1)!.extras });
      }
    }
  };
  $visit(block, OUTSIDE);
  return lines;
}
