import { DRAG_DROP_PASTE } from '@lexical/rich-text';
import {
  $getEditor,
  $getPreviousSelection,
  $getSelection,
  $isElementNode,
  $isRangeSelection,
  COMMAND_PRIORITY_EDITOR,
  COMMAND_PRIORITY_LOW,
  DRAGOVER_COMMAND,
  type LexicalEditor,
  mergeRegister,
  SELECTION_CHANGE_COMMAND,
} from 'lexical';
import type { GlyphStore } from '../../session/glyph-store.ts';
import { adoptStyles } from '../../view/style-sheet.ts';
import { GLYPH_CSS } from '../../view/glyph-element.ts';
import { INSERT_GLYPH_COMMAND, INSERT_IMAGES_COMMAND } from '../commands.ts';
import { registerAppleInput } from './apple-input.ts';
import { glyphStores } from './export-picture.ts';
import { $isGlyphNode, type GlyphNode } from './glyph-node.ts';
import { $insertGlyph, insertImages } from './insert-glyph.ts';
import { selectGlyphsAsCharacters } from './selecting.ts';
import { registerGlyphImages } from './show-images.ts';
import { registerLineKeys } from './line-keys.ts';

/** Whatever formatted it, such as a Markdown shortcut, has also chosen the format of what is typed next. */
function $wasJustFormatted(glyph: GlyphNode): boolean {
  const format = glyph.getFormat();
  return $getEditor()
    .getEditorState()
    .read(() => glyph.isAttached() && glyph.getFormat() !== format);
}

/** Typing after a glyph goes on in its style, as it does after a letter. */
function $takeStyleOfGlyph(): boolean {
  const selection = $getSelection();
  if (!$isRangeSelection(selection) || !selection.isCollapsed()) return false;
  const previous = $getPreviousSelection();
  if ($isRangeSelection(previous) && previous.anchor.is(selection.anchor)) return false;
  const parent = selection.anchor.getNode();
  const before = $isElementNode(parent) ? parent.getChildAtIndex(selection.anchor.offset - 1) : null;
  if ($isGlyphNode(before) && !$wasJustFormatted(before)) {
    selection.setFormat(before.getFormat());
    selection.setStyle(before.getStyle());
  }
  return false;
}

/** Draws glyphs and lets people insert them. It works under any binding, or none. */
export function registerGlyphs(editor: LexicalEditor, glyphs: GlyphStore): () => void {
  const insertFiles = (files: readonly File[]): boolean => {
    insertImages(
      editor,
      glyphs,
      files.map((file) => ({ bytes: file.arrayBuffer(), fileName: file.name })),
    );
    return true;
  };
  glyphStores.set(editor, glyphs);
  return mergeRegister(
    editor.registerRootListener((root) => {
      if (!root) return undefined;
      adoptStyles(root, GLYPH_CSS);
      return selectGlyphsAsCharacters(root);
    }),
    registerGlyphImages(editor, glyphs),
    registerAppleInput(editor, glyphs),
    registerLineKeys(editor),
    editor.registerCommand(
      INSERT_GLYPH_COMMAND,
      (reference) => ($insertGlyph(reference), true),
      COMMAND_PRIORITY_EDITOR,
    ),
    editor.registerCommand(INSERT_IMAGES_COMMAND, insertFiles, COMMAND_PRIORITY_EDITOR),
    editor.registerCommand(DRAG_DROP_PASTE, insertFiles, COMMAND_PRIORITY_EDITOR),
    editor.registerCommand(SELECTION_CHANGE_COMMAND, $takeStyleOfGlyph, COMMAND_PRIORITY_LOW),
    editor.registerCommand(
      DRAGOVER_COMMAND,
      (event) => {
        // Otherwise the browser may open the file in place of the page.
        if (event.dataTransfer?.types.includes('Files')) event.preventDefault();
        return false;
      },
      COMMAND_PRIORITY_LOW,
    ),
  );
}
