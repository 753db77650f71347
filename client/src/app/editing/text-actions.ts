import { FORMAT_TEXT_COMMAND, REDO_COMMAND, type TextFormatType, UNDO_COMMAND } from 'lexical';
import {
  Baseline,
  Bold,
  Code,
  Highlighter,
  type IconNode,
  Italic,
  Link,
  Redo2,
  RemoveFormatting,
  Strikethrough,
  Subscript,
  Superscript,
  Underline,
  Undo2,
} from 'lucide';
import { SET_ATTRIBUTES_COMMAND } from '../../editor/index.ts';
import type { Action } from './action.ts';
import { openPalette } from './color-palette.ts';
import { editLink } from './links.ts';

export const undo: Action = {
  label: 'Undo',
  icon: Undo2,
  shortcut: 'Mod+Z',
  isPossible: ({ canUndo }) => canUndo,
  run: ({ editor }) => editor.dispatchCommand(UNDO_COMMAND, undefined),
};

export const redo: Action = {
  label: 'Redo',
  icon: Redo2,
  shortcut: 'Mod+Shift+Z',
  isPossible: ({ canRedo }) => canRedo,
  run: ({ editor }) => editor.dispatchCommand(REDO_COMMAND, undefined),
};

const format = (name: TextFormatType, label: string, icon: IconNode, shortcut: string): Action => ({
  label,
  icon,
  shortcut,
  isOn: ({ formats }) => formats.includes(name),
  run: ({ editor }) => editor.dispatchCommand(FORMAT_TEXT_COMMAND, name),
});

export const bold = format('bold', 'Bold', Bold, 'Mod+B');
export const italic = format('italic', 'Italic', Italic, 'Mod+I');
export const underline = format('underline', 'Underline', Underline, 'Mod+U');

export const otherFormats = [
  format('strikethrough', 'Strikethrough', Strikethrough, 'Mod+Shift+X'),
  format('code', 'Inline code', Code, 'Mod+E'),
  format('superscript', 'Superscript', Superscript, 'Mod+.'),
  format('subscript', 'Subscript', Subscript, 'Mod+,'),
];

/** A link and custom attributes are not formatting, and stay. */
const UNFORMATTED = Object.fromEntries(
  [
    'bold italic underline strikethrough code script',
    'color backgroundColor underlineColor strikethroughColor',
    'fontFamily fontSize kern baselineOffset',
  ]
    .flatMap((names) => names.split(' '))
    .map((name) => [name, false]),
);

export const clearFormatting: Action = {
  label: 'Clear formatting',
  icon: RemoveFormatting,
  shortcut: 'Mod+\\',
  run: ({ editor }) => editor.dispatchCommand(SET_ATTRIBUTES_COMMAND, UNFORMATTED),
};

export const color: Action = {
  label: 'Text colour',
  icon: Baseline,
  opensPanel: true,
  run: ({ editor, anchor, state }) => openPalette(editor, anchor, 'color', state.style.color),
};

export const highlight: Action = {
  label: 'Highlight',
  icon: Highlighter,
  opensPanel: true,
  run: ({ editor, anchor, state }) => openPalette(editor, anchor, 'backgroundColor', state.style.backgroundColor),
};

export const link: Action = {
  label: 'Link',
  icon: Link,
  shortcut: 'Mod+K',
  opensPanel: true,
  run: ({ editor, anchor }) => editLink(editor, anchor),
};

export const fontSizes: Action[] = [undefined, 9, 10, 11, 12, 14, 18, 24, 36, 48, 72].map((points) => ({
  label: points ? `${points} pt` : 'Default size',
  isOn: ({ style }) => style.fontSize === points,
  run: ({ editor }) => editor.dispatchCommand(SET_ATTRIBUTES_COMMAND, { fontSize: points ?? false }),
}));
