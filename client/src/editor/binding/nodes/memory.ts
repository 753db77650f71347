// What the document says of each of an app's nodes. It is kept beside the tree, by key, so that the app's own JSON
// stays free of it, and a copy of a node, which has another key, gets another id.
import type { ShapeName } from '@glyphsync/protocol/formats';
import type { Attributes, Fields, Step, StoredNode } from '@glyphsync/protocol/text';
import { $getEditor, $getNodeByKey, type LexicalEditor, type LexicalNode, type NodeKey } from 'lexical';
import { notify } from '../../notices.ts';

export interface Known {
  readonly shape: ShapeName;
  readonly stored: StoredNode;
  /** What the node exported when it last stood for `stored`. A class may add, drop or tidy fields; that is no edit. */
  readonly seen: Fields;
  /** Of a wrapper. */
  depth?: number;
  /** Of a decorator: whether it was stored as a block, and the styles that lie over it. */
  isBlock?: boolean;
  styles?: Attributes;
  /** Of a placeholder that stands for one part of its parent. */
  part?: Pick<Step, 'slot' | 'own'>;
}

export class NodeMemory {
  /** Whether any list or table has held fields of an app's. */
  hasFrames = false;
  readonly #editor: LexicalEditor;
  readonly #prefix = Math.random().toString(36).slice(2, 10);
  readonly #known = new Map<NodeKey, Known>();
  readonly #keys = new Map<string, Set<NodeKey>>();
  readonly #reported = new Set<string>();
  #sizeToPrune = 1000;

  constructor(editor: LexicalEditor) {
    this.#editor = editor;
  }

  get(node: LexicalNode): Known | undefined {
    return this.#known.get(node.getKey());
  }

  set(node: LexicalNode, known: Known): void {
    this.#known.set(node.getKey(), known);
    const { id } = known.stored;
    if (!this.#keys.get(id)?.add(node.getKey())) this.#keys.set(id, new Set([node.getKey()]));
  }

  newId(node: LexicalNode): string {
    return `${this.#prefix}-${node.getKey()}`;
  }

  /** One id may be in several places, as the pieces of a mark are. */
  $nodesWith(id: string): LexicalNode[] {
    const keys = this.#keys.get(id);
    return keys ? [...keys].flatMap((key) => $getNodeByKey(key) ?? []) : [];
  }

  /** Forgets the nodes that have gone, now and then. */
  $prune(): void {
    if (this.#known.size < this.#sizeToPrune) return;
    for (const key of this.#known.keys()) if (!$getNodeByKey(key)) this.#known.delete(key);
    for (const [id, keys] of this.#keys) {
      for (const key of keys) if (!this.#known.has(key)) keys.delete(key);
      if (keys.size === 0) this.#keys.delete(id);
    }
    this.#sizeToPrune = 1000 + 2 * this.#known.size;
  }

  /** Tells the app once, when the update that found it is over. */
  report(message: string): void {
    if (this.#reported.has(message)) return;
    this.#reported.add(message);
    queueMicrotask(() => notify(this.#editor, { level: 'warning', message }));
  }
}

const memories = new WeakMap<LexicalEditor, NodeMemory>();

export function $memory(): NodeMemory {
  const editor = $getEditor();
  if (!memories.has(editor)) memories.set(editor, new NodeMemory(editor));
  return memories.get(editor)!;
}

export const causeOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));
