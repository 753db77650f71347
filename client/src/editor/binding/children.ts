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

/** The same for a list or a part of a table. Layout belongs to paragraphs, so any that a command put here is taken off. */
export function $fillContainer(container: ElementNode, nodes: readonly LexicalNode[]): void {
  if (container.getFormatType()) container.setFormat('');
  if (container.getDirection()) container.setDirection(null);
  if (container.getLatest().__indent) container.getWritable().__indent = 0;
  $setChildren(container, nodes);
}

export const $parentsOf = (nodes: readonly LexicalNode[]): (ElementNode | null)[] =>
  nodes.map((node) => node.getParent());
