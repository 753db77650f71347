import { $removeFromParent, type ElementNode, type LexicalNode } from 'lexical';

/** Makes `nodes` the children of `parent`, and leaves alone those that are in place. */
export function $setChildren(parent: ElementNode, nodes: readonly LexicalNode[]): void {
  const present = parent.getChildren();
  if (present.length === nodes.length && present.every((child, index) => child.is(nodes[index]))) return;
  const wanted = new Set(nodes.map((node) => node.getKey()));
  // `remove` would also remove an emptied parent and merge the lists on both sides.
  for (const child of present) if (!wanted.has(child.getKey())) $removeFromParent(child);
  let next = parent.getFirstChild();
  for (const [index, node] of nodes.entries()) {
    if (!next) return void parent.splice(index, 0, nodes.slice(index));
    if (next.is(node)) next = next.getNextSibling();
    else next.insertBefore(node, false);
  }
}

export const $parentsOf = (nodes: readonly LexicalNode[]): (ElementNode | null)[] =>
  nodes.map((node) => node.getParent());
