// From a node to what the document stores of it, by Lexical's own serialisation.
import { fieldsOfNode, isEditorState, type SerializedNode, type ShapeName } from '@glyphsync/protocol/formats';
import {
  type Field,
  type Fields,
  isPlaceId,
  NO_FIELDS,
  revisionOf,
  sameValue,
  type StoredNode,
} from '@glyphsync/protocol/text';
import { $isElementNode, $isTextNode, type LexicalNode } from 'lexical';
import { $memory, causeOf } from './memory.ts';
import { $slotsOf } from './roles.ts';

const MAX_JSON_DEPTH = 200;

/** A copy as `JSON.stringify` would write it. `lose` hears of each value that would not come back. */
export function plainJson(given: unknown, lose: () => void, depth = 0): unknown {
  if (depth > MAX_JSON_DEPTH) throw new RangeError('its fields are circular or nest too deeply');
  const value = given as { toJSON?: () => unknown } | null | undefined;
  if (value == null || typeof given === 'string' || typeof given === 'boolean' || Number.isFinite(given)) return given;
  if (typeof given !== 'object' || given instanceof Map || given instanceof Set) return lose();
  if (typeof value.toJSON === 'function') return plainJson(value.toJSON(), lose, depth + 1);
  if (Array.isArray(value)) return value.map((item) => plainJson(item, lose, depth + 1) ?? null);
  const copy: Record<string, unknown> = {};
  for (const name of Object.keys(value)) {
    const item = plainJson((value as Record<string, unknown>)[name], lose, depth + 1);
    if (item !== undefined && name !== '__proto__') copy[name] = item;
  }
  return copy;
}

function $exportWhole(node: LexicalNode): object {
  const slots = $slotsOf(node).map(([name, value]) => [name, $exportWhole(value)] as const);
  const json = node.exportJSON();
  if (slots.length === 0 && !$isElementNode(node)) return json;
  return {
    ...json,
    ...($isElementNode(node) && { children: node.getChildren().map($exportWhole) }),
    ...(slots.length > 0 && { $slots: Object.fromEntries(slots) }),
  };
}

/** Nothing if the class throws. */
export function $exportFields(node: LexicalNode, shape: ShapeName): Fields | undefined {
  const lose = (): void =>
    $memory().report(`A field of the node "${node.getType()}" holds a value that JSON cannot, and is not saved.`);
  try {
    const json = shape === 'embed' ? $exportWhole(node) : node.exportJSON();
    return fieldsOfNode(plainJson(json, lose) as SerializedNode, shape);
  } catch (error) {
    $memory().report(`The fields of the node "${node.getType()}" are not saved: ${causeOf(error)}`);
    return undefined;
  }
}

/** Built-in nodes with fields that no ordinary attribute holds. */
const HAS_FIELDS = new Set<ShapeName>(['link', 'code', 'table', 'tablerow', 'tablecell']);

/** Most nodes are, and this spares serialising them. */
function $isPlain(node: LexicalNode, shape: ShapeName): boolean {
  if (node.getType() !== shape || HAS_FIELDS.has(shape)) return false;
  const state = node.getLatest().__state?.toJSON();
  return !state?.$ || Object.keys(state.$).every(isEditorState);
}

function revised(stored: Fields, before: Fields, after: Fields, spreads: boolean): Fields {
  const fields: Record<string, Field> = { ...stored };
  for (const key of Object.keys({ ...before, ...after })) {
    if (sameValue(before[key], after[key])) continue;
    if (spreads) fields[key] = { ...after[key], revision: revisionOf(stored[key]) + 1 };
    else if (after[key]) fields[key] = after[key];
    else delete fields[key];
  }
  return Object.keys(fields).length > 0 ? fields : NO_FIELDS;
}

const SPREADING = new Set<ShapeName>(['element', 'list', 'table', 'tablerow', 'tablecell']);

/**
 * What the document should say of a node. `place` is its id if it is named by where it is. Only the fields that have
 * changed since it was drawn are taken from the node, so those that its class does not know are kept.
 */
export function $describe(node: LexicalNode, shape: ShapeName, place?: string): StoredNode {
  const memory = $memory();
  const remembered = memory.get(node);
  if (!remembered && place && $isPlain(node, shape)) return { type: undefined, id: place, fields: NO_FIELDS };
  const known = remembered?.shape === shape ? remembered : undefined;
  const id = place ?? (known && !isPlaceId(known.stored.id) ? known.stored.id : memory.newId(node));
  const seen = $exportFields(node, shape) ?? known?.seen ?? NO_FIELDS;
  if (known?.stored.id === id && sameValue(seen, known.seen)) return known.stored;

  const type = known?.stored.type ?? (place && node.getType() === shape ? undefined : node.getType());
  const fields = known ? revised(known.stored.fields, known.seen, seen, SPREADING.has(shape)) : seen;
  const stored = { type, id, fields };
  memory.set(node, { ...known, shape, stored, seen });
  return stored;
}

/** Text that Lexical would not merge with its like needs an id, or two in a row would become one. */
export const $standsApart = (node: LexicalNode): boolean =>
  $isTextNode(node) && node.getType() !== 'tab' && (!node.isSimpleText() || node.isUnmergeable());
