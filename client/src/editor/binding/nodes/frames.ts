// Lists, tables, rows and cells have no paragraph of their own, so what an app adds to one lies on each paragraph in it.
import {
  type Attributes,
  BLOCK_NODE,
  isBuiltIn,
  NO_ATTRIBUTES,
  nodeAt,
  nodeAttributes,
  type Paragraph,
} from '@glyphsync/protocol/text';
import { $isElementNode, type ElementNode, type LexicalNode, type NodeKey } from 'lexical';
import { $setChildren } from '../children.ts';
import { $describe } from './describe.ts';
import { $memory } from './memory.ts';
import { $frameOf } from './roles.ts';
import { $heldBy, $show } from './show.ts';

const FRAME_NAME = /^glyphsync:block:(table|row|cell|list\d+)([.$]|$)/;

const idOf = (shape: string, listDepth: number): string =>
  shape === 'list' ? `list${listDepth}` : shape === 'table' ? shape : shape.slice('table'.length);

/** `listDepth` counts the lists around the node. */
export function $frameAttributes(node: LexicalNode, listDepth: number): Attributes {
  const shape = $frameOf(node);
  const stored = shape && $describe(node, shape, idOf(shape, listDepth));
  if (!stored || isBuiltIn(stored)) return NO_ATTRIBUTES;
  $memory().hasFrames = true;
  return nodeAttributes(BLOCK_NODE, stored);
}

function hasFrame({ attributes }: Paragraph): boolean {
  for (const name in attributes) if (FRAME_NAME.test(name)) return true;
  return false;
}

/** Gives a list or a table that has been drawn, and those inside it, their types and fields. */
export function $drawFrames(top: LexicalNode, paragraphs: readonly Paragraph[], keys: readonly NodeKey[]): LexicalNode {
  if (!($memory().hasFrames ||= paragraphs.some(hasFrame))) return top;
  const byKey = new Map(keys.map((key, index) => [key, paragraphs[index]!]));
  function $visit(node: LexicalNode, listDepth: number, found: Paragraph[]): LexicalNode {
    const own = byKey.get(node.getKey());
    if (own) found.push(own);
    if (own || !$isElementNode(node)) return node;
    const [shape, start] = [$frameOf(node), found.length];
    const children = node.getChildren().map((child) => $visit(child, listDepth + Number(shape === 'list'), found));
    let frame: ElementNode = node;
    if (shape) {
      const stored = nodeAt(found.slice(start), BLOCK_NODE, idOf(shape, listDepth));
      const base = $heldBy(node, shape);
      const role = { shape, base, $fits: (made: LexicalNode) => $frameOf(made) === shape, $builtIn: () => node };
      frame = $show(stored, role, node);
    }
    $setChildren(frame, children);
    return frame;
  }
  return $visit(top, 0, []);
}
