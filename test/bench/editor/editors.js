// The two editors that the benchmarks compare. Plain Lexical has Glyphsync's nodes and styles, and nothing else of it.
import { GlyphNode, GlyphsyncExtension } from '@glyphsync/client';
import { buildEditorFromExtensions } from '@lexical/extension';
import { LinkExtension } from '@lexical/link';
import { CheckListExtension } from '@lexical/list';
import { RichTextExtension } from '@lexical/rich-text';
import { TableExtension } from '@lexical/table';
import { configExtension } from 'lexical';
import { Awareness } from 'y-protocols/awareness';
import { EDITOR_CSS, EDITOR_THEME } from '../../../client/dist/editor/drawing/theme.js';
import { registerGlyphImages } from '../../../client/dist/editor/glyphs/show-images.js';
import { GLYPH_CSS } from '../../../client/dist/view/glyph-element.js';
import { adoptStyles } from '../../../client/dist/view/style-sheet.js';

const RECORD = { contentIdentifier: '', contentDescription: 'a square', contentType: 'image/png', byteLength: 1 };
const url = Object.assign(document.createElement('canvas'), { width: 32, height: 32 }).toDataURL();
const glyphs = { watch: (_hash, _size, show) => (show({ record: RECORD, url }), () => {}), peek: () => RECORD };

export const SQUARE = { hash: '0'.repeat(64), glyph: RECORD };

/** With no server and no storage. */
export function boundEditor(doc, nodes = []) {
  const session = { doc, awareness: new Awareness(doc), glyphs, status: { editable: true }, subscribe: () => () => {} };
  return buildEditorFromExtensions({
    name: 'bound',
    dependencies: [configExtension(GlyphsyncExtension, { session })],
    nodes,
  });
}

export function plainEditor(json, root, nodes = []) {
  const tables = configExtension(TableExtension, { hasCellMerge: false, hasCellBackgroundColor: false });
  const editor = buildEditorFromExtensions({
    name: 'plain',
    dependencies: [RichTextExtension, CheckListExtension, LinkExtension, tables],
    nodes: [GlyphNode, ...nodes],
    theme: EDITOR_THEME,
    $initialEditorState: json,
  });
  registerGlyphImages(editor, glyphs);
  root.contentEditable = 'true';
  adoptStyles(root, GLYPH_CSS);
  adoptStyles(root, EDITOR_CSS);
  return editor;
}
