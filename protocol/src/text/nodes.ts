// An app's node as attributes: `<level><id>` says what it is, `<level><id>.<name>` holds one field, and
// `<level><id>$<name>` one key of its node state. Each is a stamp of its own, so edits to different ones all survive.
import { type Attributes, type AttributeValue, filterAttributes, sameValue } from './attributes.ts';
import { OBJECT_CHARACTER } from './glyph.ts';
import { BLOCK_NODE, INLINE_NODE, isNodeAttribute, type NodeLevel } from './node-names.ts';
import type { Paragraph, Span } from './paragraph.ts';

/**
 * Wrapped, since a bare `false` or `null` means absent. A node that spreads over several paragraphs or runs has a copy
 * on each, and the highest `revision` counts. Without a `value` the field has been removed.
 */
export type Field = { readonly value?: AttributeValue; readonly revision?: number };

/** By `.name` or `$name`. */
export type Fields = Readonly<Record<string, Field>>;

export interface StoredNode {
  /** Absent for the built-in node that the other attributes ask for. */
  readonly type: string | undefined;
  readonly id: string;
  readonly fields: Fields;
}

/** A container around a paragraph. The paragraph is in one of its slots, is its `own` text, or is among its children. */
export type Step = { readonly type: string; readonly id: string; readonly slot?: string; readonly own?: true };

/** The containers around a paragraph or its table, outermost first. */
export const PATH = `${BLOCK_NODE}path`;
/** Those between a table's cell and the paragraph. */
export const CELL_PATH = `${BLOCK_NODE}cell-path`;
export type PathName = typeof PATH | typeof CELL_PATH;

/** Deeper containers are left out, so that no document can exhaust the stack. */
export const MAX_CONTAINERS = 64;

export const NO_FIELDS: Fields = Object.freeze({});

const NAME = /^(glyphsync:(?:inline|block):)([\w-]+)([.$].*)?$/s;

/** Ids that name a node by where it is. Every other id is made up by whoever writes the node. */
export const isPlaceId = (id: string): boolean => /^(text|link|own|table|row|cell|list\d+|path|cell-path)$/.test(id);

const isRecord = (value: unknown): value is Attributes =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

const isOwnId = (id: unknown): id is string => typeof id === 'string' && /^[\w-]+$/.test(id) && !isPlaceId(id);

export function parseNodeName(name: string): { level: NodeLevel; id: string; field: string | undefined } | undefined {
  const match = NAME.exec(name);
  return match ? { level: match[1] as NodeLevel, id: match[2]!, field: match[3] } : undefined;
}

export function hasNodeAttributes(attributes: Attributes): boolean {
  for (const name in attributes) if (isNodeAttribute(name)) return true;
  return false;
}

export const nodeAttributesIn = (attributes: Attributes): Attributes => filterAttributes(attributes, isNodeAttribute);

export const withoutNodeAttributes = (attributes: Attributes): Attributes =>
  filterAttributes(attributes, (name) => !isNodeAttribute(name));

export const revisionOf = (field: Field | undefined): number =>
  Number.isSafeInteger(field?.revision) ? field!.revision! : 0;

/** A node's fields, from the attributes of each of its parts. */
export function fieldsIn(parts: readonly { readonly attributes: Attributes }[], level: NodeLevel, id: string): Fields {
  const prefix = level + id;
  let fields: Record<string, Field> | undefined;
  for (const { attributes } of parts) {
    for (const name in attributes) {
      const [sign, field] = [name[prefix.length], attributes[name]];
      if ((sign !== '.' && sign !== '$') || !name.startsWith(prefix) || !isRecord(field)) continue;
      const key = name.slice(prefix.length);
      const known = (fields ??= {})[key];
      if (!known || revisionOf(field) > revisionOf(known)) fields[key] = field;
    }
  }
  return fields ?? NO_FIELDS;
}

/** What the attribute `<level><id>` says, if it is well formed. */
export function headOf(
  attributes: Attributes,
  level: NodeLevel,
  id: string,
): (Attributes & { type: string }) | undefined {
  const head = attributes[level + id];
  return isRecord(head) && typeof head.type === 'string' ? (head as Attributes & { type: string }) : undefined;
}

/** The node that has a place's id, such as the link around some text or the row around some paragraphs. */
export function nodeAt(
  parts: readonly { readonly attributes: Attributes }[],
  level: NodeLevel,
  id: string,
): StoredNode {
  const typed = parts.find(({ attributes }) => headOf(attributes, level, id));
  return { type: typed && headOf(typed.attributes, level, id)!.type, id, fields: fieldsIn(parts, level, id) };
}

export const isBuiltIn = ({ type, fields }: StoredNode): boolean => type === undefined && fields === NO_FIELDS;

export const sameNode = (a: StoredNode, b: StoredNode): boolean =>
  a.type === b.type && a.id === b.id && sameValue(a.fields, b.fields);

export function fieldAttributes(level: NodeLevel, { id, fields }: StoredNode): Record<string, AttributeValue> {
  const attributes: Record<string, AttributeValue> = {};
  for (const key in fields) attributes[level + id + key] = fields[key]!;
  return attributes;
}

/** A node's fields and, unless it is a built-in one, its type with whatever `more` there is to say. */
export function nodeAttributes(level: NodeLevel, node: StoredNode, more?: Attributes): Attributes {
  const attributes = fieldAttributes(level, node);
  if (node.type !== undefined) attributes[level + node.id] = { type: node.type, ...more };
  return attributes;
}

/** The node that shows a span of text. It has an id of its own if it must not run on into one like it. */
export function textNodeOf(span: Pick<Span, 'attributes'>): StoredNode {
  const head = headOf(span.attributes, INLINE_NODE, 'text');
  const id = isOwnId(head?.id) ? head.id : 'text';
  return { type: head?.type, id, fields: fieldsIn([span], INLINE_NODE, id) };
}

export function textNodeAttributes(node: StoredNode): Attributes {
  const attributes = fieldAttributes(INLINE_NODE, node);
  const { type, id } = node;
  if (id !== 'text') attributes[`${INLINE_NODE}text`] = { type: type ?? 'text', id };
  else if (type !== undefined) attributes[`${INLINE_NODE}text`] = { type };
  return attributes;
}

export function isNodeEmbed({ text, attributes: { embed } }: Span): boolean {
  return text === OBJECT_CHARACTER && isRecord(embed) && typeof embed.node === 'string' && isOwnId(embed.id);
}

/** The node without text, such as a decorator, that a span stands for. */
export function embeddedNodeOf(span: Span): StoredNode | undefined {
  if (!isNodeEmbed(span)) return undefined;
  const { node, id } = span.attributes.embed as { node: string; id: string };
  return { type: node, id, fields: fieldsIn([span], INLINE_NODE, id) };
}

export const isBlockEmbed = (span: Span): boolean =>
  isNodeEmbed(span) && (span.attributes.embed as Attributes).block === true;

export const embedAttributesOf = (node: StoredNode, isBlock: boolean): Attributes => ({
  ...fieldAttributes(INLINE_NODE, node),
  embed: { node: node.type!, id: node.id, ...(isBlock && { block: true }) },
});

/** Whether a paragraph is only a block decorator. Once text is merged in beside that, it is a paragraph again. */
export const isBlockDecorator = ({ attributes: { block }, spans }: Paragraph): boolean =>
  spans.length === 1 && isBlockEmbed(spans[0]!) && (block === undefined || block === 'cell');

/** The app's own kind of paragraph, unless the paragraph has become another kind of block than the `base` it extends. */
export function ownNodeOf(paragraph: Pick<Paragraph, 'attributes'>, builtIn: string): StoredNode {
  const node = nodeAt([paragraph], BLOCK_NODE, 'own');
  const base = headOf(paragraph.attributes, BLOCK_NODE, 'own')?.base ?? 'paragraph';
  return base === builtIn ? node : { ...node, type: undefined };
}

export const ownNodeAttributes = (node: StoredNode, base: string): Attributes =>
  nodeAttributes(BLOCK_NODE, node, base === 'paragraph' ? undefined : { base });

const NO_STEPS: readonly Step[] = [];

const isStep = (step: unknown): step is Step => isRecord(step) && typeof step.type === 'string' && isOwnId(step.id);

export function pathOf(attributes: Attributes, name: PathName = PATH): readonly Step[] {
  const path = attributes[name];
  return Array.isArray(path) && path.every(isStep) ? path.slice(0, MAX_CONTAINERS) : NO_STEPS;
}

/** An inline element around some text. Those that are `inLink` lie inside its link, and the others around it. */
export interface Wrapper {
  readonly type: string;
  readonly id: string;
  readonly depth: number;
  readonly inLink: boolean;
}

export const wrapperAttributes = (node: StoredNode, depth: number, inLink: boolean): Attributes =>
  nodeAttributes(INLINE_NODE, node, { depth, ...(inLink && { inLink }) });

/** Outermost first. Ids order those that two people put around the same text at once. */
export function wrappersOf(attributes: Attributes): Wrapper[] {
  const wrappers: Wrapper[] = [];
  for (const name in attributes) {
    const id = name.startsWith(INLINE_NODE) && name.slice(INLINE_NODE.length);
    const head = isOwnId(id) && headOf(attributes, INLINE_NODE, id);
    if (head) wrappers.push({ type: head.type, id, depth: Number(head.depth) || 0, inLink: head.inLink === true });
  }
  return wrappers
    .sort((a, b) => Number(a.inLink) - Number(b.inLink) || a.depth - b.depth || (a.id < b.id ? -1 : 1))
    .slice(0, MAX_CONTAINERS);
}
