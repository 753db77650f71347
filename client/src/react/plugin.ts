import { CodeHighlightNode, CodeNode } from '@lexical/code-core';
import { HorizontalRuleNode } from '@lexical/extension';
import { LinkNode } from '@lexical/link';
import { ListItemNode, ListNode } from '@lexical/list';
import { useLexicalComposerContext } from '@lexical/react/LexicalComposerContext';
import { HeadingNode, QuoteNode } from '@lexical/rich-text';
import { registerTableCellUnmergeTransform, TableCellNode, TableNode, TableRowNode } from '@lexical/table';
import { type Klass, type LexicalEditor, type LexicalNode, mergeRegister } from 'lexical';
import { useEffect, useState } from 'react';
import type { AttributeDrawers } from '../editor/drawing/decorate.ts';
import { bindEditor, overrideDrawing } from '../editor/extension.ts';
import { UnknownContainerNode } from '../editor/binding/nodes/unknown-container.ts';
import { GlyphNode } from '../editor/glyphs/glyph-node.ts';
import type { Session } from '../session/index.ts';

/** Any writer may put these in a document, so every editor must be able to draw them. */
export const GLYPHSYNC_NODES: readonly Klass<LexicalNode>[] = [
  CodeHighlightNode,
  CodeNode,
  GlyphNode,
  UnknownContainerNode,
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

export interface GlyphsyncPluginProps {
  /** The document to edit. Without one the editor is read-only. */
  readonly session: Session | undefined;
  /** What others see on this person's caret. */
  readonly username?: string;
  readonly cursorColor?: string;
  /** How custom attributes look. Read once, as `initialConfig` is. */
  readonly drawAttributes?: AttributeDrawers;
}

function checkNodes(editor: LexicalEditor): void {
  const missing = GLYPHSYNC_NODES.filter((node) => !editor.hasNode(node)).map((node) => node.getType());
  if (missing.length > 0)
    throw new Error(`The editor lacks the nodes ${missing.join(', ')}. Add GLYPHSYNC_NODES to initialConfig.nodes.`);
}

/** Keeps out typing that would go nowhere. */
function lock(editor: LexicalEditor): () => void {
  const wasEditable = editor.isEditable();
  editor.setEditable(false);
  return () => {
    if (wasEditable) editor.setEditable(true);
  };
}

function bind(editor: LexicalEditor, session: Session, drawAttributes: AttributeDrawers): () => void {
  const wasEditable = editor.isEditable();
  return mergeRegister(
    // Otherwise the next session would take this one's lock for the app's.
    () => wasEditable && !session.status.editable && editor.setEditable(true),
    overrideDrawing(editor),
    registerTableCellUnmergeTransform(editor),
    bindEditor(editor, session, drawAttributes),
  );
}

/** Takes the place of `CollaborationPlugin` and `HistoryPlugin` in a `LexicalComposer`. */
export function GlyphsyncPlugin({ session, username, cursorColor, drawAttributes = {} }: GlyphsyncPluginProps): null {
  const [editor] = useLexicalComposerContext();
  const [drawers] = useState(drawAttributes);
  checkNodes(editor);

  useEffect(() => {
    let stop = lock(editor);
    let isWanted = true;
    // The first drawing commits at once, and Lexical then renders decorators with flushSync, which an effect may not.
    queueMicrotask(() => {
      if (!session || !isWanted) return;
      stop();
      stop = bind(editor, session, drawers);
    });
    return () => {
      isWanted = false;
      stop();
    };
  }, [editor, session, drawers]);

  useEffect(() => {
    if (username !== undefined) session?.awareness.setLocalStateField('name', username);
    if (cursorColor !== undefined) session?.awareness.setLocalStateField('color', cursorColor);
  }, [session, username, cursorColor]);

  return null;
}
