// A serialised node as stored fields, and back. The editor and the `lexical` format both go through here.
import { type Attributes, type AttributeValue, type Fields, NO_FIELDS } from '../../text/index.ts';
import { isJsonObject } from '../shared/files/parse-json.ts';
import type { LexicalNode } from './nodes.ts';

export interface Shape {
  /** The fields that ordinary attributes or the tree stand for. */
  readonly held: readonly string[];
  /** The values that are not worth storing. */
  readonly defaults: Attributes;
}

const ELEMENT = ['children', '$slots', 'textFormat', 'textStyle'];
const LAYOUT = { direction: null, format: '', indent: 0 };

const block = (...held: string[]): Shape => ({ held: [...ELEMENT, ...Object.keys(LAYOUT), ...held], defaults: {} });

/** By the built-in type that a node is or extends. `element` is any container or wrapper, and `embed` any decorator. */
export const SHAPES = {
  text: { held: ['text', 'format', 'style'], defaults: { mode: 'normal', detail: 0 } },
  tab: { held: ['text', 'format', 'style', 'mode', 'detail'], defaults: {} },
  linebreak: { held: [], defaults: {} },
  glyph: { held: ['hash', 'width', 'height', 'format', 'style'], defaults: {} },
  link: { held: block('url').held, defaults: { rel: 'noreferrer', target: null, title: null } },
  paragraph: block(),
  heading: block('tag'),
  quote: block('shadowRoot'),
  code: block('language', 'isSyntaxHighlightSupported'),
  listitem: block('value', 'checked'),
  horizontalrule: { held: [], defaults: {} },
  list: block('listType', 'start', 'tag'),
  table: { ...block('colWidths'), defaults: { rowStriping: false, frozenColumnCount: 0, frozenRowCount: 0 } },
  tablerow: block(),
  tablecell: block('colSpan', 'rowSpan', 'headerState', 'width', 'backgroundColor'),
  element: { held: ELEMENT, defaults: LAYOUT },
  embed: { held: [], defaults: {} },
} as const satisfies Record<string, Shape>;

export type ShapeName = keyof typeof SHAPES;

/** The node state in which our editor keeps what only it needs. */
export const isEditorState = (name: string): boolean => /^glyphsync[A-Z]/.test(name);

/** `node` must be plain JSON. */
export function fieldsOfNode(node: LexicalNode, shape: ShapeName): Fields {
  const { held, defaults }: Shape = SHAPES[shape];
  let fields: Record<string, { value: AttributeValue }> | undefined;
  for (const [name, value] of Object.entries(node as Attributes)) {
    if (name === 'type' || name === '$' || (name === 'version' && value === 1) || held.includes(name)) continue;
    // Every link is drawn with `noreferrer` unless it asks for something else.
    if (defaults[name] === value || (shape === 'link' && name === 'rel' && value === null)) continue;
    (fields ??= {})[`.${name}`] = { value };
  }
  for (const [name, value] of Object.entries(isJsonObject(node.$) ? (node.$ as Attributes) : {})) {
    // A quote keeps its `shadowRoot` field in its state.
    if (!isEditorState(name) && !(shape === 'quote' && name === 'shadowRoot')) (fields ??= {})[`$${name}`] = { value };
  }
  return fields ?? NO_FIELDS;
}

/** `base` gives the held fields, which no stored one can override, and any state beside the stored. */
export function nodeOfFields(
  type: string,
  fields: Fields,
  shape: ShapeName,
  base: Omit<LexicalNode, 'type'> = {},
): LexicalNode {
  const { held, defaults }: Shape = SHAPES[shape];
  const node: Record<string, unknown> = { type, version: 1, ...defaults, ...base };
  node.type = type;
  for (const [key, { value }] of Object.entries(fields)) {
    const name = key.slice(1);
    if (value === undefined || name === '__proto__') continue;
    if (key[0] === '$') node.$ = { ...(node.$ as object), ...(!isEditorState(name) && { [name]: value }) };
    else if (name !== 'type' && name !== '$' && !held.includes(name)) node[name] = value;
  }
  return node as LexicalNode;
}
