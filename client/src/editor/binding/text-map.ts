import { indexAt, type Paragraph, paragraphLength, paragraphStarts } from '@glyphsync/protocol/text';
import {
  $createPoint,
  $getNodeByKey,
  $getRoot,
  $isElementNode,
  $isTextNode,
  type ElementNode,
  type LexicalNode,
  type NodeKey,
  type PointType,
} from 'lexical';
import { $isAppDecorator, $slotsOf } from './nodes/roles.ts';
import { $lengthOf } from './read-inline.ts';

/** The point at an offset into an element's text. Between two text nodes it is the end of the first. */
function $pointIn(element: ElementNode, offset: number): PointType {
  const children = element.getChildren();
  for (const [index, child] of children.entries()) {
    const length = $lengthOf(child);
    if ($isTextNode(child) && offset <= length) return $createPoint(child.getKey(), offset, 'text');
    if (offset === 0) return $createPoint(element.getKey(), index, 'element');
    if ($isElementNode(child) && offset < length) return $pointIn(child, offset);
    offset -= length;
  }
  return $createPoint(element.getKey(), children.length, 'element');
}

const $lengthOfAll = (nodes: readonly LexicalNode[]): number => nodes.reduce((sum, node) => sum + $lengthOf(node), 0);

/** Which node shows each paragraph, and so how Lexical's points and the document's offsets correspond. */
export class TextMap {
  readonly paragraphs: readonly Paragraph[];
  readonly keys: readonly NodeKey[];
  #starts: readonly number[] | undefined;

  constructor(paragraphs: readonly Paragraph[], keys: readonly NodeKey[]) {
    this.paragraphs = paragraphs;
    this.keys = keys;
  }

  get starts(): readonly number[] {
    return (this.#starts ??= paragraphStarts(this.paragraphs));
  }

  indexAt(position: number): number {
    return indexAt(this.starts, position);
  }

  endOf(index: number): number {
    return this.starts[index]! + paragraphLength(this.paragraphs[index]!);
  }

  /** Nothing for a point in a table cell that nobody has written. */
  $positionOf({ key, offset, type }: Pick<PointType, 'key' | 'offset' | 'type'>): number | undefined {
    const node = $getNodeByKey(key);
    if (!node) return undefined;
    if (type === 'text' || !$isElementNode(node)) return this.#$within(node, offset);
    if (node.isInline() || this.keys.includes(key)) {
      return this.#$within(node, $lengthOfAll(node.getChildren().slice(0, offset)));
    }
    const next = node.getChildAtIndex(offset);
    return next ? this.$rangeOf(next)?.[0] : this.$rangeOf(node)?.[1];
  }

  /** From the start of the first paragraph in a block to the end of the last. */
  $rangeOf(block: LexicalNode): [from: number, to: number] | undefined {
    const $edge = (node: LexicalNode | null, side: 'getFirstChild' | 'getLastChild'): NodeKey | undefined => {
      if (!node || this.keys.includes(node.getKey())) return node?.getKey();
      const slots = $slotsOf(node).map(([, value]) => value);
      const child = $isElementNode(node) ? node[side]() : null;
      return $edge((side === 'getFirstChild' ? (slots[0] ?? child) : (child ?? slots.at(-1))) ?? null, side);
    };
    const [first, last] = [$edge(block, 'getFirstChild'), $edge(block, 'getLastChild')];
    if (first === undefined || last === undefined) {
      const start = $isAppDecorator(block) ? this.#$within(block, 0) : undefined;
      return start === undefined ? undefined : [start, start + 1];
    }
    return [this.starts[this.keys.indexOf(first)]!, this.endOf(this.keys.lastIndexOf(last))];
  }

  $pointAt(position: number): PointType {
    const key = this.keys[this.indexAt(position)]!;
    const node = $getNodeByKey(key) ?? $getRoot();
    if ($isElementNode(node)) return $pointIn(node, position - this.starts[this.keys.indexOf(key)]!);
    return $createPoint(node.getParentOrThrow().getKey(), node.getIndexWithinParent(), 'element');
  }

  #$within(start: LexicalNode, offset: number): number | undefined {
    for (let node: LexicalNode | null = start; node; node = node.getParent()) {
      if ($isElementNode(node) && !node.isInline()) {
        const index = this.keys.indexOf(node.getKey());
        return index < 0 ? undefined : this.starts[index]! + offset;
      }
      offset += $lengthOfAll(node.getPreviousSiblings());
    }
    return undefined;
  }
}
