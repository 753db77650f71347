import { $getNodeByKey, isLexicalEditor, type LexicalEditor, type NodeKey, SKIP_DOM_SELECTION_TAG } from 'lexical';

/** An editor inside a node is one of its fields, but typing there does not mark the node as changed. This does. */
export function watchNestedEditors(editor: LexicalEditor): () => void {
  const watched = new Map<LexicalEditor, { readonly key: NodeKey; readonly stop: () => void }>();
  const watch = (nested: LexicalEditor, key: NodeKey): (() => void) =>
    nested.registerUpdateListener(({ dirtyElements, dirtyLeaves }) => {
      if (dirtyElements.size + dirtyLeaves.size > 0)
        editor.update(() => $getNodeByKey(key)?.markDirty(), { tag: SKIP_DOM_SELECTION_TAG });
    });

  const stopListening = editor.registerUpdateListener(
    ({ editorState: { _nodeMap: nodes }, dirtyLeaves, dirtyElements }) => {
      const isSwapped = dirtyLeaves.size === 0 && dirtyElements.size === 1 && dirtyElements.get('root') === false;
      for (const key of isSwapped ? nodes.keys() : [...dirtyLeaves, ...dirtyElements.keys()]) {
        const node = nodes.get(key);
        if (!node || node.__type === 'text' || node.__type === 'paragraph') continue;
        for (const value of Object.values(node)) {
          if (!isLexicalEditor(value) || value === editor || watched.get(value)?.key === key) continue;
          watched.get(value)?.stop();
          watched.set(value, { key, stop: watch(value, key) });
        }
      }
      for (const [nested, { key, stop }] of watched) if (!nodes.has(key) && watched.delete(nested)) stop();
    },
  );
  return () => {
    stopListening();
    for (const { stop } of watched.values()) stop();
  };
}
