import { $createHorizontalRuleNode, INSERT_HORIZONTAL_RULE_COMMAND } from '@lexical/extension';
import {
  $createTableNodeWithDimensions,
  $deleteTableColumnAtSelection,
  $deleteTableRowAtSelection,
  $insertTableColumnAtSelection,
  $insertTableRowAtSelection,
  $isTableNode,
  INSERT_TABLE_COMMAND,
} from '@lexical/table';
import { $createParagraphNode, $getEditor, $isParagraphNode, type ParagraphNode } from 'lexical';
import {
  ArrowDownToLine,
  ArrowLeftToLine,
  ArrowRightToLine,
  ArrowUpToLine,
  Columns3,
  type IconNode,
  Image,
  Minus,
  Rows3,
  SmilePlus,
  Table,
  Trash2,
} from 'lucide';
import { insertImages } from '../../editor/glyphs/insert-glyph.ts';
import { IMAGE_FILES } from '../glyphs/image-files.ts';
import { openGlyphPicker } from '../glyphs/picker.ts';
import { chooseFiles } from '../ui/controls.ts';
import type { Action } from './action.ts';
import { $selectedPath } from './format-state.ts';

/** Firefox gives Ctrl+; to GTK's emoji chooser, even if the page cancels the key. */
const isSemicolonTaken = /X11.*Firefox\//.test(navigator.userAgent);

export const glyph: Action = {
  label: 'Glyph',
  icon: SmilePlus,
  shortcut: isSemicolonTaken ? 'Mod+Alt+G' : 'Mod+;',
  opensPanel: true,
  run: ({ editor, session, anchor }) => openGlyphPicker(editor, session, anchor),
};

export const picture: Action = {
  label: 'Picture…',
  icon: Image,
  async run({ editor, session }) {
    const files = await chooseFiles({ accept: IMAGE_FILES, multiple: true });
    const images = files.map((file) => ({ bytes: file.arrayBuffer(), fileName: file.name, isPicture: true }));
    insertImages(editor, session.glyphs, images);
  },
};

/** On an empty line a block goes above that line. Lexical's commands would leave it behind, empty. */
function $emptyLine(): ParagraphNode | undefined {
  const [line] = $selectedPath();
  return $isParagraphNode(line) && line.isEmpty() ? line : undefined;
}

function $insertTable(): void {
  const line = $emptyLine();
  if (line) line.insertBefore($createTableNodeWithDimensions(3, 3, false)).selectStart();
  else $getEditor().dispatchCommand(INSERT_TABLE_COMMAND, { rows: '3', columns: '3', includeHeaders: false });
}

export const table: Action = {
  label: 'Table',
  icon: Table,
  isPossible: ({ inTable }) => !inTable,
  run: ({ editor }) => editor.update($insertTable),
};

export function $insertRule(): void {
  const line = $emptyLine();
  if (line) line.insertBefore($createHorizontalRuleNode());
  else $getEditor().dispatchCommand(INSERT_HORIZONTAL_RULE_COMMAND, undefined);
}

export const rule: Action = {
  label: 'Rule',
  icon: Minus,
  isPossible: ({ inTable }) => !inTable,
  run: ({ editor }) => editor.update($insertRule),
};

const inTable = (label: string, icon: IconNode, $change: () => unknown): Action => ({
  label,
  icon,
  isPossible: (state) => state.inTable,
  run: ({ editor }) => editor.update(() => void $change()),
});

const $deleteTable = (): unknown => $selectedPath().find($isTableNode)?.replace($createParagraphNode()).select();

export const tableChanges = [
  [
    inTable('Add row above', ArrowUpToLine, () => $insertTableRowAtSelection(false)),
    inTable('Add row below', ArrowDownToLine, () => $insertTableRowAtSelection(true)),
    inTable('Add column before', ArrowLeftToLine, () => $insertTableColumnAtSelection(false)),
    inTable('Add column after', ArrowRightToLine, () => $insertTableColumnAtSelection(true)),
  ],
  [
    inTable('Delete row', Rows3, $deleteTableRowAtSelection),
    inTable('Delete column', Columns3, $deleteTableColumnAtSelection),
    inTable('Delete table', Trash2, $deleteTable),
  ],
];
