// An app's nodes in a file. Without their classes, only its shape and its place say what kind of node each is.
import {
  type Attributes,
  filterAttributes,
  isBuiltIn,
  NO_ATTRIBUTES,
  NO_FIELDS,
  type StoredNode,
  textNodeAttributes,
} from '../../text/index.ts';
import { isJsonObject } from '../shared/files/parse-json.ts';
import { fieldsOfNode, isEditorState, SHAPES, type ShapeName } from './fields.ts';
import type { LexicalNode } from './nodes.ts';

const KNOWN_TYPES = new Set([...Object.keys(SHAPES), 'code-highlight', 'autolink', 'overflow']);
KNOWN_TYPES.delete('element');
KNOWN_TYPES.delete('embed');

/** The built-in type that a node is, or by its fields seems to extend. */
export function builtInTypeOf(node: LexicalNode, isInline: boolean, isInList: boolean): string | undefined {
  const { type, children } = node;
  if (KNOWN_TYPES.has(type)) return type;
  if (!Array.isArray(children))
    return typeof node.text === 'string' && ('mode' in node || typeof node.format === 'number' || type === 'hashtag')
      ? 'text'
      : undefined;
  if (isInline) return typeof node.url === 'string' && 'rel' in node ? 'link' : undefined;
  if (isInList) return 'listitem';
  if ('listType' in node) return 'list';
  if (typeof node.tag === 'string' && /^h[1-6]$/.test(node.tag)) return 'heading';
  return children.some((child) => isJsonObject(child) && child.type === 'tablerow') ? 'table' : undefined;
}

function hasAppNodes(root: object): boolean {
  const waiting: unknown[] = [root];
  while (waiting.length > 0) {
    const node = waiting.pop();
    if (!isJsonObject(node)) continue;
    if (node !== root && !KNOWN_TYPES.has(node.type as string)) return true;
    if (Array.isArray(node.children)) for (const child of node.children) waiting.push(child);
  }
  return false;
}

export class NodeReader {
  readonly #isAnApps: boolean;
  readonly #stateNames: ReadonlySet<unknown> | undefined;
  #count = 0;

  /**
   * Our own files say which keys of `$` are node state; the others are custom attributes. Elsewhere a key on a built-in
   * node is an attribute, and state too if the file has an app's nodes or no attribute can hold the value.
   */
  constructor(root: object, stateNames: readonly unknown[] | undefined) {
    this.#isAnApps = hasAppNodes(root);
    this.#stateNames = stateNames && new Set(stateNames);
  }

  /** The node with only those keys of `$` that are attributes. */
  withAttributesOnly(node: LexicalNode): LexicalNode {
    if (!isJsonObject(node.$)) return node;
    const isAttribute = (name: string): boolean =>
      isEditorState(name) || (this.#stateNames ? !this.#stateNames.has(name) : KNOWN_TYPES.has(node.type));
    return { ...node, $: filterAttributes(node.$ as Attributes, isAttribute) };
  }

  /** `place` is its id if it is named by where it is. */
  stored(node: LexicalNode, shape: ShapeName, place?: string): StoredNode {
    const all = Object.entries(fieldsOfNode(node, shape));
    const own = all.filter(
      ([key, { value }]) =>
        key[0] === '.' ||
        (this.#stateNames?.has(key.slice(1)) ?? (this.#isAnApps || value === false || value === null)),
    );
    return {
      type: place && node.type === shape ? undefined : node.type,
      id: place ?? `n${++this.#count}`,
      fields: own.length > 0 ? Object.fromEntries(own) : NO_FIELDS,
    };
  }

  /** Of text, a tab, a line break or a glyph. */
  leaf(node: LexicalNode, shape: ShapeName): Attributes {
    const standsApart =
      shape === 'text' && (node.type !== 'text' || (node.mode ?? 'normal') !== 'normal' || Boolean(node.detail));
    const stored = this.stored(node, shape, standsApart ? undefined : 'text');
    return isBuiltIn(stored) ? NO_ATTRIBUTES : textNodeAttributes(stored);
  }
}
