// The nodes that hold text: one for each paragraph, or for each run of code paragraphs.
import { isListType, type ShapeName } from '@glyphsync/protocol/formats';
import {
  type Attributes,
  cellOf,
  embeddedNodeOf,
  filterAttributes,
  isBlockDecorator,
  isNodeAttribute,
  ownNodeOf,
  NO_ATTRIBUTES,
  type Paragraph,
  type ParagraphStyle,
  paragraphStyle,
} from '@glyphsync/protocol/text';
import { $createCodeNode, $isCodeNode, type CodeNode } from '@lexical/code-core';
import { $createHorizontalRuleNode, $isHorizontalRuleNode } from '@lexical/extension';
import { $createListItemNode, $isListItemNode } from '@lexical/list';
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
  $isRootNode,
  type ElementNode,
  type LexicalNode,
  type NodeKey,
} from 'lexical';
import { $drawEmbed, InlineDrawing, type Lender } from './draw-inline.ts';
import { $updateState, extrasState, startState } from './node-state.ts';
import { $memory } from './nodes/memory.ts';
import { $baseOf, $frameOf, $isBlockElement } from './nodes/roles.ts';
import { $show } from './nodes/show.ts';
import type { TextMap } from './text-map.ts';

interface Kind {
  readonly shape: ShapeName;
  readonly $is: (node: LexicalNode) => boolean;
  readonly $create: () => LexicalNode;
  /** The attributes that the node's class, or the nodes around it, stand for. */
  readonly implies: readonly string[];
}

// An app's own kind of paragraph need not extend Lexical's.
const PARAGRAPH: Kind = {
  shape: 'paragraph',
  $is: (node) =>
    $isParagraphNode(node) ||
    ($isBlockElement(node) && !$isRootNode(node) && !$isQuoteNode(node) && !$baseOf(node) && !$frameOf(node)),
  $create: $createParagraphNode,
  implies: [],
};
const CELL: Kind = { ...PARAGRAPH, implies: ['block', 'cell'] };
// Quotes are not nested: depth is drawn on each block, so quoted text is joined and split like any other.
const QUOTE: Kind = {
  shape: 'quote',
  $is: (node) => $isQuoteNode(node) && !node.isShadowRoot(),
  $create: $createQuoteNode,
  implies: [],
};
const RULE: Kind = {
  shape: 'horizontalrule',
  $is: $isHorizontalRuleNode,
  $create: $createHorizontalRuleNode,
  implies: ['block'],
};
const HEADING: Kind = { shape: 'heading', $is: $isHeadingNode, $create: $createHeadingNode, implies: ['block'] };
const ITEM: Kind = { shape: 'listitem', $is: $isListItemNode, $create: $createListItemNode, implies: ['block'] };
const CODE: Kind = { shape: 'code', $is: $isCodeNode, $create: $createCodeNode, implies: ['block'] };

function kindOf(paragraph: Paragraph, { block, quote }: ParagraphStyle): Kind {
  if (cellOf(paragraph)) return CELL;
  if (isListType(block)) return ITEM;
  if (block === 'rule' && paragraph.spans.length === 0) return RULE;
  if (block?.startsWith('h')) return HEADING;
  return quote && ownNodeOf(paragraph, 'paragraph').type === undefined ? QUOTE : PARAGRAPH;
}

/** Sets the node's fields, and returns the names of the attributes that they now hold. */
function $setFields(node: ElementNode, style: ParagraphStyle): string[] {
  const { block, align = '', direction = null, indent = 0 } = style;
  if (node.getFormatType() !== align) node.setFormat(align);
  if (node.getDirection() !== direction) node.setDirection(direction);
  if ($isHeadingNode(node) && block?.startsWith('h') && node.getTag() !== block) node.setTag(block as HeadingTagType);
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
  filterAttributes(attributes, (name) => !names.includes(name) && !isNodeAttribute(name));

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
export class LineDrawing implements Lender {
  readonly paragraphs: readonly Paragraph[];
  readonly keys: NodeKey[] = [];
  readonly #shown: TextMap;
  readonly #pairs: readonly (number | undefined)[];
  readonly #claimed = new Set<NodeKey>();
  #keptKeys: Set<NodeKey> | undefined;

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

  isFree(node: LexicalNode): boolean {
    return !this.#claimed.has(node.getKey());
  }

  use<T extends LexicalNode>(node: T): T {
    this.#claimed.add(node.getKey());
    return node;
  }

  /** A paragraph that is unchanged will not be drawn, so it lends nothing. */
  $borrow(id: string): LexicalNode | undefined {
    return $memory()
      .$nodesWith(id)
      .find((node) => {
        if (!this.#keptKeys) {
          const kept = new Set(this.paragraphs);
          this.#keptKeys = new Set(this.#shown.keys.filter((_, index) => kept.has(this.#shown.paragraphs[index]!)));
        }
        return this.isFree(node) && ![node, ...node.getParents()].some((each) => this.#keptKeys!.has(each.getKey()));
      });
  }

  /** The text of a container that has slots. */
  $drawOwnText(index: number, host: ElementNode): void {
    const { attributes, spans } = this.paragraphs[index]!;
    $updateState(host, extrasState, without(attributes, CELL.implies));
    if (!host.is(this.#$oldNode(index)) || !this.#isUnchanged(index))
      new InlineDrawing(host, false, this).$addSpans(spans).$finish();
    this.keys[index] = host.getKey();
  }

  $drawLine(index: number): LexicalNode {
    const paragraph = this.paragraphs[index]!;
    const decorator = isBlockDecorator(paragraph) && this.#$drawDecorator(index);
    if (decorator) return decorator;
    const style = paragraphStyle(paragraph.attributes);
    const kind = kindOf(paragraph, style);
    const old = this.#$oldNode(index);
    const node = this.#$nodeFor(paragraph, kind, [old]);
    const held = $isElementNode(node) ? $setFields(node, style) : [];
    $updateState(node, extrasState, without(paragraph.attributes, [...kind.implies, ...held]));
    const isDrawn = node.is(old) && this.#isUnchanged(index) && !$holdsBlock(node);
    if ($isElementNode(node) && !isDrawn) new InlineDrawing(node, false, this).$addSpans(paragraph.spans).$finish();
    this.keys[index] = node.getKey();
    return node;
  }

  /** Paragraphs `from..to` as one code block. */
  $drawCode(from: number, to: number): LexicalNode {
    const lines = this.paragraphs.slice(from, to);
    const candidates = lines.map((_, offset) => this.#$oldNode(from + offset));
    const node = this.#$nodeFor(lines[0]!, CODE, candidates) as CodeNode;
    const key = node.getKey();
    for (let index = from; index < to; index++) this.keys[index] = key;

    const { language } = paragraphStyle(lines[0]!.attributes);
    if ((node.getLanguage() || undefined) !== language) node.setLanguage(language);
    $setFields(node, {});
    const extras = lines.map(({ attributes }) => without(attributes, language ? ['block', 'language'] : ['block']));
    $updateState(node, extrasState, extras[0]!);

    // Even if its text is unchanged: a line break that Lexical made may lie in a link, or lack its line's extras.
    const inline = new InlineDrawing(node, true, this);
    lines.forEach(({ spans }, offset) => {
      const isPlain = extras[offset] === NO_ATTRIBUTES && extras[offset - 1] === NO_ATTRIBUTES;
      if (offset > 0) inline.$addCodeLine(isPlain ? undefined : extras[offset]);
      inline.$addSpans(spans);
    });
    inline.$finish();
    return node;
  }

  #$nodeFor(
    paragraph: Paragraph,
    { shape, $is, $create }: Kind,
    candidates: readonly (LexicalNode | null)[],
  ): LexicalNode {
    const old = candidates.find((node) => node && $is(node) && this.isFree(node)) ?? undefined;
    return this.use($show(ownNodeOf(paragraph, shape), { shape, $fits: $is, $builtIn: $create }, old));
  }

  #$drawDecorator(index: number): LexicalNode | undefined {
    const paragraph = this.paragraphs[index]!;
    const span = paragraph.spans[0]!;
    const { id } = embeddedNodeOf(span)!;
    const old = this.#$oldNode(index);
    const isSame = old && this.isFree(old) && $memory().get(old)?.stored.id === id;
    const node = $drawEmbed(span, isSame ? old : this.$borrow(id), []);
    if (!node) return undefined;
    $updateState(node, extrasState, without(paragraph.attributes, cellOf(paragraph) ? CELL.implies : []));
    this.keys[index] = node.getKey();
    return this.use(node);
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
