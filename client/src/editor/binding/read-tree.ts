// Lexical's tree as the document's flat row of paragraphs. It reads any tree; `draw-blocks.ts` makes the usual one.
import {
  type Attributes,
  type AttributesInit,
  BLOCK_NODE,
  CELL_PATH,
  fieldAttributes,
  forParagraph,
  isBuiltIn,
  MAX_CONTAINERS,
  NO_ATTRIBUTES,
  ownNodeAttributes,
  PATH,
  pathOf,
  type Step,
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
import { $isTableNode, type TableNode } from '@lexical/table';
import {
  $getNodeByKey,
  $getRoot,
  $getState,
  $isElementNode,
  type ElementFormatType,
  type ElementNode,
  type LexicalNode,
  type NodeKey,
} from 'lexical';
import { extrasState, startState } from './node-state.ts';
import { $describe } from './nodes/describe.ts';
import { $frameAttributes } from './nodes/frames.ts';
import { $memory } from './nodes/memory.ts';
import { $baseOf, $blocksAmong, $frameOf, $isAppDecorator, $isContainer, $slotsOf } from './nodes/roles.ts';
import { $isUnknownContainer } from './nodes/unknown-container.ts';
import { $embedSpan, $readInline } from './read-inline.ts';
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
  /** The app's containers, and its additions to lists and tables. */
  readonly nodes: Attributes;
  /** The block is the innermost container itself, whose fields are stored already. */
  readonly isOwnText?: boolean;
}

const AT_ROOT: Surroundings = { listDepth: 0, quote: 0, nodes: NO_ATTRIBUTES };

const withNodes = (around: Surroundings, added: Attributes): Surroundings =>
  added === NO_ATTRIBUTES ? around : { ...around, nodes: { ...around.nodes, ...added } };

const pathNameIn = ({ cell }: Surroundings): typeof PATH | typeof CELL_PATH => (cell ? CELL_PATH : PATH);

/** In a slot or the own text of the innermost container. */
function inPart(around: Surroundings, part: Pick<Step, 'slot' | 'own'>): Surroundings {
  const path = pathOf(around.nodes, pathNameIn(around));
  return path.length === 0
    ? around
    : withNodes(around, { [pathNameIn(around)]: path.with(-1, { ...path.at(-1)!, ...part }) });
}

function $inContainer(node: LexicalNode, around: Surroundings): Surroundings {
  const known = $memory().get(node);
  if (known?.part) return inPart(around, known.part);
  const path = pathOf(around.nodes, pathNameIn(around));
  if (path.length === MAX_CONTAINERS)
    $memory().report(`Nodes inside more than ${MAX_CONTAINERS} others keep only their text.`);
  const stored = $describe(node, 'element');
  const step = { type: stored.type!, id: stored.id };
  return withNodes(
    { ...around, listDepth: 0 },
    { ...fieldAttributes(BLOCK_NODE, stored), [pathNameIn(around)]: [...path, step] },
  );
}

/** The app's class of a paragraph, and its fields and state. */
function $ownNode(node: LexicalNode): Attributes {
  if ($isAppDecorator(node)) return NO_ATTRIBUTES;
  const base = $baseOf(node) ?? (node.getType() === 'quote' ? 'quote' : $frameOf(node) ? undefined : 'paragraph');
  const stored = base && $describe(node, base, 'own');
  return !stored || isBuiltIn(stored) ? NO_ATTRIBUTES : ownNodeAttributes(stored, base);
}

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

function $attributesOf(node: LexicalNode, extras: Attributes, around: Surroundings): Attributes {
  const { listDepth, quote, cell, nodes } = around;
  if (around.isOwnText) return forParagraph(toAttributes({ quote: quote || undefined, ...extras, ...cell, ...nodes }));
  const own = toAttributes($ownAttributes(node, listDepth));
  const depth = extras.quote ?? (Math.min(quote + ($isQuoteNode(node) ? 1 : 0), MAX_DEPTH) || undefined);
  return forParagraph(toAttributes({ ...extras, quote: depth, ...own, ...cell, ...nodes, ...$ownNode(node) }));
}

/** Reads the tree again and again, and keeps each paragraph the same object until it changes. */
export class TreeReader {
  readonly #newId: (key: NodeKey) => string;
  #topLevel = new Map<NodeKey, Line[]>();
  #lines = new Map<NodeKey, Line[]>();
  #isDirty: (key: NodeKey) => boolean = () => true;
  /** By table: its rows, and what lay around them when they were read. That may change while they do not. */
  readonly #tables = new Map<NodeKey, KnownRows<Line> & { readonly around: string }>();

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
      const read = (isDirty(key) ? undefined : this.#topLevel.get(key)) ?? this.#$block(node, AT_ROOT);
      topLevel.set(key, read);
      for (const line of read) lines.push(line);
    }
    this.#topLevel = topLevel;
    for (const key of this.#tables.keys()) if (!$getNodeByKey(key)) this.#tables.delete(key);
    if (Object.keys($getRoot().__state?.toJSON() ?? {}).length > 0)
      $memory().report('Node state on the root is not saved.');
    $memory().$prune();
    if (this.#lines.size > 2 * lines.length) {
      const keys = new Set(lines.map(({ key }) => key));
      this.#lines = new Map([...this.#lines].filter(([key]) => keys.has(key)));
    }
    return lines;
  }

  #$block(node: LexicalNode, around: Surroundings): Line[] {
    if ($isTableNode(node) && !around.cell) return this.#$table(node, withNodes(around, $frameAttributes(node, 0)));
    const children = $isElementNode(node) ? node.getChildren() : [];
    const blocks = $isElementNode(node) ? $blocksAmong(node, children) : [];
    const hasText = blocks.length < children.length;
    if ($isContainer(node, blocks.length > 0 || $isUnknownContainer(node)))
      return this.#$container(node, blocks, hasText, around);
    if ($slotsOf(node).length > 0) $memory().report(`The slots of the node "${node.getType()}" are not saved.`);
    if (!$isElementNode(node)) return this.#$ownLines(node, around);
    const isLine = hasText || (children.length === 0 && (node.canBeEmpty() || !($baseOf(node) || $frameOf(node))));
    if (blocks.length === 0) return isLine ? this.#$ownLines(node, around) : [];
    const inside = {
      ...($isListNode(node) && !around.cell ? withNodes(around, $frameAttributes(node, around.listDepth)) : around),
      listDepth: around.listDepth + ($isListNode(node) ? 1 : 0),
      quote: around.quote + ($isQuoteNode(node) ? 1 : 0),
    };
    return [
      ...(isLine ? this.#$ownLines(node, around) : []),
      ...blocks.flatMap((child) => this.#$block(child, inside)),
    ];
  }

  #$container(node: LexicalNode, blocks: readonly LexicalNode[], hasText: boolean, around: Surroundings): Line[] {
    const inside = $inContainer(node, around);
    if (hasText && blocks.length > 0)
      $memory().report(`Text beside blocks in the node "${node.getType()}" is saved as a paragraph before them.`);
    const own = { ...(blocks.length > 0 ? inside : inPart(inside, { own: true })), isOwnText: true };
    return [
      ...$slotsOf(node).flatMap(([slot, value]) => this.#$block(value, inPart(inside, { slot }))),
      ...(hasText ? this.#$ownLines(node, own) : []),
      ...blocks.flatMap((child) => this.#$block(child, inside)),
    ];
  }

  #$table(node: TableNode, around: Surroundings): Line[] {
    const [key, name] = [node.getKey(), JSON.stringify(around)];
    if (this.#tables.get(key)?.around !== name)
      this.#tables.set(key, { rows: new WeakMap(), isDirty: (row) => this.#isDirty(row), around: name });
    let row: { readonly node: LexicalNode; readonly around: Surroundings } | undefined;
    const $readCell = (cellNode: LexicalNode, cell: Attributes): Line[] => {
      const parent = cellNode.getParentOrThrow();
      if (!parent.is(row?.node)) row = { node: parent, around: withNodes(around, $frameAttributes(parent, 0)) };
      return this.#$block(cellNode, { ...withNodes(row!.around, $frameAttributes(cellNode, 0)), cell });
    };
    return $readTable(node, this.#newId, $readCell, this.#tables.get(key)!);
  }

  #$ownLines(node: LexicalNode, around: Surroundings): Line[] {
    const key = node.getKey();
    const known = this.#lines.get(key) ?? [];
    const extras = $getState(node, extrasState);
    const isCode = $isCodeNode(node);
    if (!isCode && known[0] && !this.#isDirty(key)) {
      if (sameValue(known[0].paragraph.attributes, $attributesOf(node, extras, around))) return known;
    }
    const read = $isElementNode(node)
      ? $readInline(node, isCode)
      : [{ spans: $isAppDecorator(node) ? [$embedSpan(node, true)] : [], extras }];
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
