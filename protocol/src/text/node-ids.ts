// A node's id is in the names of its attributes and in some of their values, so giving it another touches them all.
import type { Attributes, AttributeValue } from './attributes.ts';
import { INLINE_NODE } from './node-names.ts';
import {
  CELL_PATH,
  hasNodeAttributes,
  isNodeEmbed,
  isPlaceId,
  parseNodeName,
  PATH,
  pathOf,
  textNodeOf,
} from './nodes.ts';
import type { Paragraph, Span } from './paragraph.ts';

type Rename = (id: string) => string;

function renamed(attributes: Attributes, rename: Rename): Attributes {
  if (!hasNodeAttributes(attributes)) return attributes;
  const entries = Object.entries(attributes).map(([name, value]): [string, AttributeValue] => {
    const { level, id, field = '' } = parseNodeName(name) ?? {};
    if (id === undefined) return [name, value];
    if (name === PATH || name === CELL_PATH)
      return [name, pathOf(attributes, name).map((step) => ({ ...step, id: rename(step.id) }))];
    const own = name === `${INLINE_NODE}text` ? textNodeOf({ attributes }).id : 'text';
    if (own !== 'text') return [name, { ...(value as Attributes), id: rename(own) }];
    return [isPlaceId(id) ? name : `${level}${rename(id)}${field}`, value];
  });
  return Object.fromEntries(entries);
}

function renamedSpan(span: Span, rename: Rename): Span {
  const attributes = renamed(span.attributes, rename);
  if (!isNodeEmbed(span)) return attributes === span.attributes ? span : { ...span, attributes };
  const embed = attributes.embed as Attributes;
  return { ...span, attributes: { ...attributes, embed: { ...embed, id: rename(embed.id as string) } } };
}

export const holdsNodes = ({ attributes, spans }: Paragraph): boolean =>
  hasNodeAttributes(attributes) || spans.some((span) => isNodeEmbed(span) || hasNodeAttributes(span.attributes));

/** Ids that `known` has no entry for become new ones, as those of a copy must. */
export function withNewNodeIds(
  paragraphs: readonly Paragraph[],
  known: ReadonlyMap<string, string> = new Map(),
): readonly Paragraph[] {
  const prefix = Math.random().toString(36).slice(2, 10);
  const ids = new Map(known);
  const rename: Rename = (id) => ids.get(id) ?? ids.set(id, `${prefix}-${ids.size}`).get(id)!;
  return paragraphs.map((paragraph) =>
    holdsNodes(paragraph)
      ? {
          attributes: renamed(paragraph.attributes, rename),
          spans: paragraph.spans.map((span) => renamedSpan(span, rename)),
        }
      : paragraph,
  );
}
