// The nodes that hold text: one for each paragraph, or for each run of code paragraphs.
import {
  type Attributes,
  cellOf,
  filterAttributes,
  NO_ATTRIBUTES,
  type Paragraph,
  type ParagraphStyle,
  paragraphStyle,
} from '@glyphsync/protocol/text';
import { $createCodeNode, $isCodeNode } from '@lexical/code-core';
import { $createHorizontalRuleNode, $isHorizontalRuleNode } from '@lexical/extension';
import { $createListItemNode, $isListItemNode, type ListType } from '@lexical/list';
import {
  $createHeadingNode,
  $createQuoteNode,
  $isHeadingNode,
  $isQuoteNode,
  type HeadingTagType,
} from '@lexical/rich-text';
import {
  $createParagraphNode,
  $getNodeByKey,
  $isElementNode,
  $isParagraphNode,
  type ElementNode,
  type LexicalNode,
  type NodeKey,
} from 'lexical';
import { InlineDrawing } from './draw-inline.ts';
import { $updateState, extrasState, startState } from './node-state.ts';
import type { TextMap } from './text-map.ts';

export const isListType = (block: unknown): block is ListType =>
  block === 'bullet' || block === 'number' || block === 'check';

interface Kind {
  readonly $is: (node: LexicalNode) => boolean;
  readonly $create: () => LexicalNode;
  /** The attributes that the node's class, or the nodes around it, stand for. */
  readonly implies: readonly string[];
}

const PARAGRAPH: Kind = { $is: $isParagraphNode, $create: $createParagraphNode, implies: [] };
const CELL: Kind = { ...PARAGRAPH, implies: ['block', 'cell'] };
// Quotes are not nested: depth is drawn on each block, so quoted text is joined and split like any other.
const QUOTE: Kind = {
  $is: (node) => $isQuoteNode(node) && !node.isShadowRoot(),
  $create: $createQuoteNode,
  implies: [],
};
const RULE: Kind = { $is: $isHorizontalRuleNode, $create: $createHorizontalRuleNode, implies: ['block'] };
const HEADING: Kind = { $is: $isHeadingNode, $create: $createHeadingNode, implies: ['block'] };
const ITEM: Kind = { $is: $isListItemNode, $create: $createListItemNode, implies: ['block'] };
const CODE: Kind = { $is: $isCodeNode, $create: $createCodeNode, implies: ['block'] };

function kindOf(paragraph: Paragraph, { block, quote }: ParagraphStyle): Kind {
  if (cellOf(paragraph)) return CELL;
  if (isListType(block)) return ITEM;
  if (block === 'rule' && paragraph.spans.length === 0) return RULE;
  if (block?.startsWith('h')) return HEADING;
  return quote ? QUOTE : PARAGRAPH;
}

/** Sets the node's fields, and returns the names of the attributes that they now hold. */
function $setFields(node: ElementNode, style: ParagraphStyle): string[] {
  const { block, align = '', direction = null, indent = 0 } = style;
  if (node.getFormatType() !== align) node.setFormat(align);
  if (node.getDirection() !== direction) node.setDirection(direction);
  if ($isHeadingNode(node) && node.getTag() !== block) node.setTag(block as HeadingTagType);
  const held: Record<string, unknown> = { align, direction, indent, quote: $isQuoteNode(node) && style.quote === 1 };
  if ($isListItemNode(node)) {
    const checked = block === 'check' ? (style.checked ?? false) : undefined;
    const start = block === 'number' ? style.start : undefined;
    if (Boolean(node.getLatest().__checked) !== Boolean(checked)) node.setChecked(checked);
    $updateState(node, startState, start);
    Object.assign(held, { checked, start: start !== undefined });
  } else if (node.getIndent() !== indent) {
    node.setIndent(indent);
  }
  return Object.keys(held).filter((name) => held[name]);
}

const without = (attributes: Attributes, names: readonly string[]): Attributes =>
  filterAttributes(attributes, (name) => !names.includes(name));

/** For each new paragraph, the index of the old one whose node suits it best: itself, or one that it replaces. */
function pairUp(old: readonly Paragraph[], next: readonly Paragraph[]): (number | undefined)[] {
  const indices = new Map(old.map((paragraph, index) => [paragraph, index]));
  const kept = new Set(next);
  let following = 0;
  return next.map((paragraph) => {
    const same = indices.get(paragraph);
    if (same !== undefined) following = same + 1;
    return same ?? (following < old.length && !kept.has(old[following]!) ? following++ : undefined);
  });
}

/** Gives each paragraph its node, touching only those that differ from what `shown` says they show. */
export class LineDrawing {
  readonly paragraphs: readonly Paragraph[];
  readonly keys: NodeKey[] = [];
  readonly #shown: TextMap;
  readonly #pairs: readonly (number | undefined)[];
  readonly #claimed = new Set<NodeKey>();

  constructor(shown: TextMap, paragraphs: readonly Paragraph[], pairs = pairUp(shown.paragraphs, paragraphs)) {
    this.#shown = shown;
    this.paragraphs = paragraphs;
    this.#pairs = pairs;
  }

  /** The first of the candidates that is of the right kind and not yet in use. */
  $claim<T extends LexicalNode>(
    candidates: readonly (LexicalNode | null | undefined)[],
    $is: (node: LexicalNode) => boolean,
    $create: () => T,
  ): T {
    const node =
      (candidates.find((old) => old && $is(old) && !this.#claimed.has(old.getKey())) as T | undefined) ?? $create();
    this.#claimed.add(node.getKey());
    return node;
  }

  $drawLine(index: number): LexicalNode {
    const paragraph = this.paragraphs[index]!;
    const style = paragraphStyle(paragraph.attributes);
    const kind = kindOf(paragraph, style);
    const old = this.#$oldNode(index);
    const node = this.$claim([old], kind.$is, kind.$create);
    const held = $isElementNode(node) ? $setFields(node, style) : [];
    $updateState(node, extrasState, without(paragraph.attributes, [...kind.implies, ...held]));
    const isDrawn = node.is(old) && this.#isUnchanged(index) && !$holdsBlock(node);
    if ($isElementNode(node) && !isDrawn) new InlineDrawing(node, false).$addSpans(paragraph.spans).$finish();
    this.keys[index] = node.getKey();
    return node;
  }

  /** Paragraphs `from..to` as one code block. */
  $drawCode(from: number, to: number): LexicalNode {
    const lines = this.paragraphs.slice(from, to);
    const candidates = lines.map((_, offset) => this.#$oldNode(from + offset));
    const node = this.$claim(candidates, CODE.$is, $createCodeNode);
    const key = node.getKey();
    for (let index = from; index < to; index++) this.keys[index] = key;

    const { language } = paragraphStyle(lines[0]!.attributes);
    if ((node.getLanguage() || undefined) !== language) node.setLanguage(language);
    $setFields(node, {});
    const extras = lines.map(({ attributes }) => without(attributes, language ? ['block', 'language'] : ['block']));
    $updateState(node, extrasState, extras[0]!);

    // Even if its text is unchanged: a line break that Lexical made may lie in a link, or lack its line's extras.
    const inline = new InlineDrawing(node, true);
    lines.forEach(({ spans }, offset) => {
      const isPlain = extras[offset] === NO_ATTRIBUTES && extras[offset - 1] === NO_ATTRIBUTES;
      if (offset > 0) inline.$addCodeLine(isPlain ? undefined : extras[offset]);
      inline.$addSpans(spans);
    });
    inline.$finish();
    return node;
  }

  #$oldNode(index: number): LexicalNode | null {
    const key = this.#shown.keys[this.#pairs[index] ?? -1];
    return key === undefined ? null : $getNodeByKey(key);
  }

  #isUnchanged(index: number): boolean {
    return this.#shown.paragraphs[this.#pairs[index] ?? -1] === this.paragraphs[index];
  }
}

/** A list item may have been given a nested list beside its text; that list now gets an item of its own. */
const $holdsBlock = (node: LexicalNode): boolean =>
  $isListItemNode(node) && node.getChildren().some((child) => $isElementNode(child) && !child.isInline());
