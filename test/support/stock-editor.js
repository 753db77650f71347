// Headless Lexical editors on the stock bindings of @lexical/yjs, wired as its CollaborationPlugin wires them.
import { CodeHighlightNode, CodeNode } from '@lexical/code-core';
import { HorizontalRuleNode } from '@lexical/extension';
import { createHeadlessEditor } from '@lexical/headless';
import { AutoLinkNode, LinkNode } from '@lexical/link';
import { ListItemNode, ListNode } from '@lexical/list';
import { HeadingNode, QuoteNode } from '@lexical/rich-text';
import { TableCellNode, TableNode, TableRowNode } from '@lexical/table';
import * as stock from '@lexical/yjs';
import { $getRoot, $parseSerializedNode } from 'lexical';

const STOCK_NODES = [
  AutoLinkNode,
  CodeHighlightNode,
  CodeNode,
  HeadingNode,
  HorizontalRuleNode,
  LinkNode,
  ListItemNode,
  ListNode,
  QuoteNode,
  TableCellNode,
  TableNode,
  TableRowNode,
];

export const stockEditor = (nodes = []) =>
  createHeadlessEditor({
    nodes: [...STOCK_NODES, ...nodes],
    onError(error) {
      throw error;
    },
  });

const provider = { awareness: { getLocalState: () => null, getStates: () => new Map() } };

export const BINDINGS = {
  default(editor, doc) {
    const binding = stock.createYjsBinding({ editor, id: 'doc', doc, docMap: new Map() });
    binding.root.getSharedType().observeDeep((events, { origin }) => {
      if (origin !== binding) stock.syncYjsChangesToLexical(binding, provider, events, false);
    });
    return (...change) => stock.syncLexicalUpdateToYjs(binding, provider, ...change);
  },
  experimental(editor, doc) {
    const binding = stock.createBindingV2__EXPERIMENTAL(editor, 'doc', doc, new Map());
    binding.root.observeDeep((events, transaction) => {
      if (transaction.origin === binding) return;
      stock.syncYjsChangesToLexicalV2__EXPERIMENTAL(binding, provider, events, transaction, false);
    });
    return (...change) => stock.syncLexicalUpdateToYjsV2__EXPERIMENTAL(binding, provider, ...change);
  },
};

/** Has an editor follow `doc`, which must still be empty, through one of `BINDINGS`. */
export function bindStock(editor, binding, doc) {
  const send = BINDINGS[binding](editor, doc);
  editor.registerUpdateListener(({ prevEditorState, editorState, dirtyElements, dirtyLeaves, normalizedNodes, tags }) =>
    send(prevEditorState, editorState, dirtyElements, dirtyLeaves, normalizedNodes, tags),
  );
  return editor;
}

export const boundStockEditor = (binding, doc, nodes) => bindStock(stockEditor(nodes), binding, doc);

/** Appends the content of a serialised editor state, as an edit. */
export function appendState(editor, { root }) {
  editor.update(() => $getRoot().append(...root.children.map($parseSerializedNode)), { discrete: true });
}
