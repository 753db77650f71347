// From what the document stores of a node to a node. Stored fields are untrusted, and a class may be missing or throw.
import { isEditorState, nodeOfFields, type ShapeName, SHAPES } from '@glyphsync/protocol/formats';
import { type Fields, isBuiltIn, NO_FIELDS, sameNode, sameValue, type StoredNode } from '@glyphsync/protocol/text';
import {
  $getEditor,
  $isDecoratorNode,
  $parseSerializedNode,
  getRegisteredNode,
  type LexicalNode,
  type SerializedLexicalNode,
} from 'lexical';
import { $exportFields, plainJson } from './describe.ts';
import { $memory, causeOf } from './memory.ts';

type Json = Record<string, unknown>;

export interface Role<T extends LexicalNode> {
  readonly shape: ShapeName;
  /** Whether a node of the stored type can play this part. */
  readonly $fits: (node: LexicalNode) => boolean;
  /** What stands in when no type is stored, or the stored one cannot be made. */
  readonly $builtIn?: () => T;
  /** The held fields of a new node. By default, those of the built-in one. */
  readonly base?: Json;
}

/** What a node holds that stored fields do not say. */
export function $heldBy(node: LexicalNode, shape: ShapeName): Json {
  const held: readonly string[] = SHAPES[shape].held;
  const { $ = {}, ...json } = node.exportJSON() as unknown as Json;
  const state = Object.entries($ as Json).filter(([name]) => isEditorState(name));
  const fields = Object.entries(json).filter(([name]) => held.includes(name));
  return { ...Object.fromEntries(fields), ...(state.length > 0 && { $: Object.fromEntries(state) }) };
}

/** A copy, since the app's code may change what it is given. */
const jsonOf = (type: string, fields: Fields, shape: ShapeName, base: Json | undefined): SerializedLexicalNode =>
  nodeOfFields(type, plainJson(fields, () => {}) as Fields, shape, base) as unknown as SerializedLexicalNode;

function $remember(node: LexicalNode, stored: StoredNode, shape: ShapeName, seen = $exportFields(node, shape)): void {
  $memory().set(node, { shape, stored, seen: seen ?? NO_FIELDS });
}

/** A class that throws while Lexical reconciles takes the whole editor down, so it is tried first. */
function $tryDrawing(node: LexicalNode): void {
  const editor = $getEditor();
  if (typeof document === 'undefined' || editor._headless) return;
  node.createDOM(editor._config, editor);
  if ($isDecoratorNode(node)) node.decorate(editor, editor._config);
}

/** Returns whether the node now shows `stored`. */
function $update(node: LexicalNode, stored: StoredNode, shape: ShapeName): boolean {
  const known = $memory().get(node);
  if (!known && isBuiltIn(stored)) return true;
  if (known?.stored.type !== stored.type || (known && known.shape !== shape)) return false;
  if (known && sameNode(known.stored, stored)) return true;
  const before = known?.stored.fields ?? NO_FIELDS;
  const changed = Object.keys({ ...before, ...stored.fields }).filter(
    (key) => !sameValue(before[key]?.value, stored.fields[key]?.value),
  );
  try {
    if (changed.length > 0) {
      node.updateFromJSON(jsonOf(node.getType(), stored.fields, shape, $heldBy(node, shape)));
      $tryDrawing(node.getLatest());
    }
  } catch {
    return false;
  }
  // A class that has only `importJSON` ignores an update.
  const seen = $exportFields(node.getLatest(), shape);
  if (!seen || changed.some((key) => !sameValue(seen[key]?.value, stored.fields[key]?.value))) return false;
  $remember(node, stored, shape, seen);
  return true;
}

function $import<T extends LexicalNode>(type: string, fields: Fields, role: Role<T>): T | undefined {
  try {
    if (!getRegisteredNode($getEditor(), type)) throw new Error('this editor has no class for it');
    // Importing the root would change the real one.
    const base = role.base ?? (role.$builtIn && $heldBy(role.$builtIn(), role.shape));
    const node = type === 'root' ? undefined : $parseSerializedNode(jsonOf(type, fields, role.shape, base));
    if (!node || !role.$fits(node)) throw new Error('its class is another kind of node');
    $tryDrawing(node);
    return node as T;
  } catch (error) {
    $memory().report(`The node "${type.slice(0, 80)}" is kept but cannot be shown: ${causeOf(error)}`);
    return undefined;
  }
}

/** The node for `stored`: `old` if that is or can be made right, or else a new one. */
export function $show<T extends LexicalNode>(
  stored: StoredNode,
  role: Role<T> & { readonly $builtIn: () => T },
  old: LexicalNode | undefined,
): T;
export function $show<T extends LexicalNode>(
  stored: StoredNode,
  role: Role<T>,
  old: LexicalNode | undefined,
): T | undefined;
export function $show<T extends LexicalNode>(
  stored: StoredNode,
  role: Role<T>,
  old: LexicalNode | undefined,
): T | undefined {
  if (old && $update(old, stored, role.shape)) return old.getLatest() as T;
  let node = stored.type === undefined ? undefined : $import(stored.type, stored.fields, role);
  if (!node && role.$builtIn) {
    node = role.$builtIn();
    if (isBuiltIn(stored) && node.getType() === role.shape) return node;
    if (stored.fields !== NO_FIELDS && node.getType() !== stored.type)
      node = $import(node.getType(), stored.fields, role) ?? node;
  }
  if (node) $remember(node, stored, role.shape);
  return node;
}
