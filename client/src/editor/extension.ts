import { CodeExtension } from '@lexical/code-core';
import { HorizontalRuleExtension } from '@lexical/extension';
import { domOverride, DOMRenderExtension } from '@lexical/html';
import { LinkExtension } from '@lexical/link';
import { CheckListExtension } from '@lexical/list';
import { RichTextExtension } from '@lexical/rich-text';
import { TableExtension } from '@lexical/table';
import {
  $isRootNode,
  configExtension,
  defineExtension,
  type LexicalEditor,
  LineBreakNode,
  mergeRegister,
  RootNode,
  safeCast,
  TabNode,
  TextNode,
} from 'lexical';
import type { Session } from '../session/session.ts';
import { adoptStyles } from '../view/style-sheet.ts';
import { Binding } from './binding/binding.ts';
import { $forgetCodeLine } from './binding/node-state.ts';
import { UnknownContainerNode } from './binding/nodes/unknown-container.ts';
import { $keepStorableStyle } from './binding/text-style.ts';
import { registerUndo } from './binding/undo.ts';
import { registerCopy } from './clipboard/copy.ts';
import { registerPaste } from './clipboard/paste.ts';
import { keepInChunks } from './drawing/chunks.ts';
import { type AttributeDrawers, $decorate, $haveExtrasChanged } from './drawing/decorate.ts';
import { registerHighlighting } from './drawing/highlight.ts';
import { drawNearCaret } from './drawing/near-caret.ts';
import { EDITOR_CSS, EDITOR_THEME } from './drawing/theme.ts';
import { registerAttributeCommands } from './editing/attributes.ts';
import { registerCellCommands } from './editing/cell-commands.ts';
import { registerLostCaret } from './editing/lost-caret.ts';
import { registerKeys } from './editing/keys.ts';
import { registerMergedCells } from './editing/merged-cells.ts';
import { registerGlyphs } from './glyphs/register-glyphs.ts';
import { GlyphNode } from './glyphs/glyph-node.ts';
import { $followAddress, registerAutoLink } from './links/auto-link.ts';
import { registerWordReplacement } from './links/replace-word.ts';
import { registerMoves } from './moving/commands.ts';
import { registerCarets } from './presence/carets.ts';
import { publishSelection } from './presence/publish.ts';

export interface GlyphsyncConfig {
  /** The document to edit. The editor does not own it: destroy it after disposing of the editor. */
  session: Session | undefined;
  /** How custom attributes look. Those without an entry are kept but not seen. */
  drawAttributes: AttributeDrawers;
}

const drawersByEditor = new WeakMap<LexicalEditor, AttributeDrawers>();

const extrasOverride = domOverride('*', {
  $updateDOM: (node, previous, _element, $next) => $next() || $haveExtrasChanged(node, previous),
  $decorateDOM: (node, previous, element, editor) =>
    $decorate(node, element, !previous, drawersByEditor.get(editor) ?? {}),
});

const chunksOverride = domOverride([RootNode], {
  $decorateDOM: (node, _previous, element) => keepInChunks(element, node.getChildrenSize()),
});

/** The same overrides for an editor that was built without extensions, whose composer has no option for them. */
export function overrideDrawing({ _config: config }: LexicalEditor): () => void {
  const dom = config.dom!;
  config.dom = {
    ...dom,
    $updateDOM: (node, previous, element, editor) =>
      dom.$updateDOM(node, previous, element, editor) || $haveExtrasChanged(node, previous),
    $decorateDOM(node, previous, element, editor) {
      dom.$decorateDOM(node, previous, element, editor);
      $decorate(node, element, !previous, drawersByEditor.get(editor) ?? {});
      if ($isRootNode(node)) keepInChunks(element, node.getChildrenSize());
    },
  };
  return () => void (config.dom = dom);
}

/** The editor may be typed in while the session allows it, unless the app made it read-only. */
function followEditable(editor: LexicalEditor, session: Session): () => void {
  if (!editor.isEditable()) return () => {};
  let wasEditable = session.status.editable;
  editor.setEditable(wasEditable);
  const stop = session.subscribe(({ editable }) => {
    if (editable !== wasEditable) editor.setEditable((wasEditable = editable));
  });
  const reflect = (): void => editor.getRootElement()?.setAttribute('contenteditable', String(editor.isEditable()));
  return mergeRegister(stop, editor.registerEditableListener(reflect), editor.registerRootListener(reflect));
}

/** All that needs no extension, so that the classic composer can have it too. */
export function bindEditor(editor: LexicalEditor, session: Session, drawAttributes: AttributeDrawers): () => void {
  drawersByEditor.set(editor, drawAttributes);
  const stopTransforms = mergeRegister(
    editor.registerNodeTransform(TextNode, $keepStorableStyle),
    editor.registerNodeTransform(TextNode, $followAddress),
    editor.registerNodeTransform(TabNode, $keepStorableStyle),
    editor.registerNodeTransform(GlyphNode, $keepStorableStyle),
    editor.registerNodeTransform(LineBreakNode, $forgetCodeLine),
  );
  const binding = new Binding(editor, session.doc);
  return mergeRegister(
    () => binding.destroy(),
    stopTransforms,
    followEditable(editor, session),
    editor.registerRootListener((root) => (root ? adoptStyles(root, EDITOR_CSS) : undefined)),
    editor.registerRootListener((root) => (root ? drawNearCaret(root) : undefined)),
    registerGlyphs(editor, session.glyphs),
    registerUndo(editor, binding),
    registerAttributeCommands(editor, binding),
    registerKeys(editor, binding),
    registerMergedCells(editor),
    registerCellCommands(editor, binding),
    registerMoves(editor, binding),
    registerLostCaret(editor, binding),
    registerCopy(editor, binding, session.glyphs),
    registerPaste(editor, binding, session.glyphs),
    registerAutoLink(editor),
    registerWordReplacement(editor, binding),
    registerHighlighting(editor),
    publishSelection(editor, binding, session.awareness),
    registerCarets(editor, binding, session.awareness),
  );
}

/** A rich-text editor for one Glyphsync document. It brings its own undo, so leave out Lexical's history. */
export const GlyphsyncExtension = defineExtension({
  name: 'glyphsync',
  config: safeCast<GlyphsyncConfig>({ session: undefined, drawAttributes: {} }),
  conflictsWith: ['@lexical/history/History'],
  dependencies: [
    RichTextExtension,
    CheckListExtension,
    LinkExtension,
    CodeExtension,
    HorizontalRuleExtension,
    configExtension(TableExtension, { hasCellMerge: false }),
    configExtension(DOMRenderExtension, { overrides: [extrasOverride, chunksOverride] }),
  ],
  nodes: () => [GlyphNode, UnknownContainerNode],
  theme: EDITOR_THEME,
  $initialEditorState: null,

  // After registration, so that every transform and listener is in place when the document is first drawn.
  afterRegistration(editor, { session, drawAttributes }) {
    if (!session)
      throw new Error('GlyphsyncExtension needs a session: configExtension(GlyphsyncExtension, {session}).');
    return bindEditor(editor, session, drawAttributes);
  },
});
