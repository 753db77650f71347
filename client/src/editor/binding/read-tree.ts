// Lexical's tree as the document's flat row of paragraphs. It reads any tree; `draw-blocks.ts` makes the usual one.
import {
  type Attributes,
  type AttributesInit,
  forParagraph,
  MAX_DEPTH,
  type Paragraph,
  sameParagraph,
  sameValue,
  toAttributes,
} from '@glyphsync/protocol/text';
import { $isCodeNode } from '@lexical/code-core';
import { $isHorizontalRuleNode } from '@lexical/extension';
import { $isListItemNode, $isListNode, type ListNode } from '@lexical/list';
import { $isHeadingNode, $isQuoteNode } from '@lexical/rich-text';
import { $isTableNode } from '@lexical/table';
import {
  $getRoot,
  $getState,
  $isDecoratorNode,
  $isElementNode,
  $isRootNode,
  type ElementFormatType,
  type ElementNode,
  type LexicalNode,
  type NodeKey,
} from 'lexical';
import { extrasState, startState } from './node-state.ts';
import { $isBlockElement, $readInline } from './read-inline.ts';
import { $readTable, type KnownRows } from './read-table.ts';

export interface Line {
  /** The node that shows it. The lines of a code block share one. */
  readonly key: NodeKey;
  paragraph: Paragraph;
}

/** What the nodes around a block say of it. */
interface Surroundings {
  readonly listDepth: number;
  readonly quote: number;
  /** Inside a table cell every block is a paragraph of that cell. */
  readonly cell?: Attributes;
}

const $isBlock = (node: LexicalNode): boolean => $isBlockElement(node) || ($isDecoratorNode(node) && !node.isInline());

function $itemAttributes(item: ElementNode, list: ListNode, listDepth: number): AttributesInit {
  const block = list.getListType();
  const restarts = block === 'number' && list.getStart() !== 1 && !item.getPreviousSibling();
  return {
    block,
    indent: Math.min(listDepth - 1, MAX_DEPTH) || undefined,
    checked: ($isListItemNode(item) && item.getChecked()) || undefined,
    start: restarts ? list.getStart() : block === 'number' ? $getState(item, startState) : undefined,
  };
}

export const alignOf = (format: ElementFormatType): string | undefined =>
  format === '' || format === 'start' ? undefined : format === 'end' ? 'right' : format;

/** What a node's class and fields say, as against its extras. */
function $ownAttributes(node: LexicalNode, listDepth: number): AttributesInit {
  if ($isCodeNode(node)) return { block: 'code', language: node.getLanguage() || undefined };
  if (!$isElementNode(node)) return $isHorizontalRuleNode(node) ? { block: 'rule' } : {};
  const layout = {
    align: alignOf(node.getFormatType()),
    direction: node.getDirection() ?? undefined,
  };
  const list = node.getParent();
  if ($isListNode(list)) return { ...layout, ...$itemAttributes(node, list, listDepth) };
  const indent = Math.min(node.getIndent(), MAX_DEPTH) || undefined;
  return { ...layout, indent, block: $isHeadingNode(node) ? node.getTag() : undefined };
}

function $attributesOf(node: LexicalNode, extras: Attributes, { listDepth, quote, cell }: Surroundings): Attributes {
  const own = toAttributes($ownAttributes(node, listDepth));
  const depth = extras.quote ?? (Math.min(quote + ($isQuoteNode(node) ? 1 : 0), MAX_DEPTH) || undefined);
  return forParagraph(toAttributes({ ...extras, quote: depth, ...own, ...cell }));
}

/** Reads the tree again and again, and keeps each paragraph the same object until it changes. */
export class TreeReader {
  readonly #newId: (key: NodeKey) => string;
  #topLevel = new Map<NodeKey, Line[]>();
  #lines = new Map<NodeKey, Line[]>();
  #isDirty: (key: NodeKey) => boolean = () => true;
  readonly #rows: KnownRows<Line> = { rows: new WeakMap(), isDirty: (key) => this.#isDirty(key) };

  /** `newId` names a table, row or column that has no id yet, after its node. */
  constructor(newId: (key: NodeKey) => string) {
    this.#newId = newId;
  }

  /** `isDirty` says whether a node or anything inside it has changed since the last call. */
  $read(isDirty: (key: NodeKey) => boolean): Line[] {
    this.#isDirty = isDirty;
    const topLevel = new Map<NodeKey, Line[]>();
    const lines: Line[] = [];
    for (let node = $getRoot().getFirstChild(); node; node = node.getNextSibling()) {
      const key = node.getKey();
      const read =
        (isDirty(key) ? undefined : this.#topLevel.get(key)) ?? this.#$block(node, { listDepth: 0, quote: 0 });
      topLevel.set(key, read);
      for (const line of read) lines.push(line);
    }
    this.#topLevel = topLevel;
    if (this.#lines.size > 2 * lines.length) {
      const keys = new Set(lines.map(({ key }) => key));
      this.#lines = new Map([...this.#lines].filter(([key]) => keys.has(key)));
    }
    return lines;
  }

  #$block(node: LexicalNode, around: Surroundings): Line[] {
    if (!$isElementNode(node)) return this.#$ownLines(node, around);
    if ($isTableNode(node) && !around.cell) {
      // What lies around a table is part of its paragraphs' attributes, and may change while its rows do not.
      const known = $isRootNode(node.getParent()) ? this.#rows : { rows: new WeakMap(), isDirty: () => true };
      return $readTable(node, this.#newId, (cellNode, cell) => this.#$block(cellNode, { ...around, cell }), known);
    }
    const children = node.getChildren();
    const blocks = children.filter($isBlock);
    const hasText = blocks.length < children.length || (children.length === 0 && node.canBeEmpty());
    const inside = {
      ...around,
      listDepth: around.listDepth + ($isListNode(node) ? 1 : 0),
      quote: around.quote + ($isQuoteNode(node) ? 1 : 0),
    };
    return [
      ...(hasText ? this.#$ownLines(node, around) : []),
      ...blocks.flatMap((child) => this.#$block(child, inside)),
    ];
  }

  #$ownLines(node: LexicalNode, around: Surroundings): Line[] {
    const key = node.getKey();
    const known = this.#lines.get(key) ?? [];
    const extras = $getState(node, extrasState);
    const isCode = $isCodeNode(node);
    if (!isCode && known[0] && !this.#isDirty(key)) {
      if (sameValue(known[0].paragraph.attributes, $attributesOf(node, extras, around))) return known;
    }
    const read = $isElementNode(node) ? $readInline(node, isCode) : [{ spans: [], extras }];
    const lines = read.map((line, index): Line => {
      const paragraph = { attributes: $attributesOf(node, isCode ? line.extras! : extras, around), spans: line.spans };
      const candidates = [known[index], known[index + known.length - read.length]];
      const same = candidates.find((old) => old && sameParagraph(old.paragraph, paragraph));
      return { key, paragraph: same?.paragraph ?? paragraph };
    });
    this.#lines.set(key, lines);
    return lines;
  }
}
