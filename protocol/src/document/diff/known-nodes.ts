// Lexical's JSON has no ids for nodes, so its reader numbers them. This gives them the ids that they have in the document.
import {
  BLOCK_NODE,
  CELL_PATH,
  embeddedNodeOf,
  fieldsIn,
  holdsNodes,
  INLINE_NODE,
  type Paragraph,
  PATH,
  pathOf,
  type StoredNode,
  textNodeOf,
  withNewNodeIds,
  wrappersOf,
} from '../../text/index.ts';
import { alignLists } from './align.ts';

/** Those with an id of their own, in the order in which they start. */
function nodesIn(paragraphs: readonly Paragraph[]): StoredNode[] {
  const nodes = new Map<string, StoredNode>();
  const add = (node: StoredNode | undefined): unknown =>
    node && node.id !== 'text' && !nodes.has(node.id) && nodes.set(node.id, node);
  for (const paragraph of paragraphs.filter(holdsNodes)) {
    for (const { type, id } of [...pathOf(paragraph.attributes, PATH), ...pathOf(paragraph.attributes, CELL_PATH)])
      add({ type, id, fields: fieldsIn([paragraph], BLOCK_NODE, id) });
    for (const span of paragraph.spans) {
      for (const { type, id } of wrappersOf(span.attributes))
        add({ type, id, fields: fieldsIn([span], INLINE_NODE, id) });
      add(embeddedNodeOf(span) ?? textNodeOf(span));
    }
  }
  return [...nodes.values()];
}

const contentOf = ({ type, fields }: StoredNode): string =>
  JSON.stringify([
    type,
    Object.keys(fields)
      .sort()
      .flatMap((key) => (fields[key]!.value === undefined ? [] : [key, fields[key]!.value])),
  ]);

export function withKnownNodes(before: readonly Paragraph[], after: readonly Paragraph[]): readonly Paragraph[] {
  const next = nodesIn(after);
  const old = next.length > 0 && next.every(({ id }) => /^n\d+$/.test(id)) ? nodesIn(before) : [];
  if (old.length === 0) return after;
  const known = new Map<string, string>();
  const end = { fromA: old.length, toA: old.length, fromB: next.length, toB: next.length };
  const changes = alignLists(old.map(contentOf), next.map(contentOf)) ?? [{ ...end, fromA: 0, fromB: 0 }];
  let [atA, atB] = [0, 0];
  for (const { fromA, toA, fromB, toB } of [...changes, end]) {
    while (atA < fromA) known.set(next[atB++]!.id, old[atA++]!.id);
    // In the same place and of the same type, it is the same node with other fields.
    for (atB = fromB; atB < toB; atB++)
      if (atA < toA && old[atA]!.type === next[atB]!.type) known.set(next[atB]!.id, old[atA++]!.id);
    atA = toA;
  }
  return withNewNodeIds(after, known);
}
