// How copied and pasted paragraphs relate to the app's containers around them.
import {
  type Attributes,
  filterAttributes,
  type Paragraph,
  parseNodeName,
  PATH,
  pathOf,
  type Step,
} from '@glyphsync/protocol/text';

const isOf = (steps: readonly Step[], name: string): boolean => steps.some(({ id }) => id === parseNodeName(name)?.id);

/** The paragraph as it would be without its `count` outermost containers. */
export function outsideContainers(paragraph: Paragraph, count = Infinity): Paragraph {
  const path = pathOf(paragraph.attributes);
  if (path.length === 0 || count === 0) return paragraph;
  const [outer, inner] = [path.slice(0, count), path.slice(count)];
  const attributes = filterAttributes(paragraph.attributes, (name) => name !== PATH && !isOf(outer, name));
  return { ...paragraph, attributes: inner.length > 0 ? { ...attributes, [PATH]: inner } : attributes };
}

/** The paragraph inside the containers that `target` is in. */
export function besideTarget(paragraph: Paragraph, target: Attributes): Paragraph {
  const path = pathOf(target);
  if (path.length === 0) return paragraph;
  const fields = filterAttributes(target, (name) => isOf(path, name));
  return {
    ...paragraph,
    attributes: { ...paragraph.attributes, ...fields, [PATH]: [...path, ...pathOf(paragraph.attributes)] },
  };
}

/** A selection that lies inside a container copies only what it holds. `selected` is the id of one that is itself selected. */
export function withoutSharedContainers(paragraphs: Paragraph[], selected: string | undefined): Paragraph[] {
  const paths = paragraphs.map(({ attributes }) => pathOf(attributes));
  let count = 0;
  const isShared = (id: string | undefined): boolean =>
    id !== undefined && id !== selected && paths.every((path) => path[count]?.id === id);
  while (isShared(paths[0]?.[count]?.id)) count++;
  return paragraphs.map((paragraph) => outsideContainers(paragraph, count));
}
