import type { AttributesInit } from '@glyphsync/protocol/text';
import { INDENT_CONTENT_COMMAND, OUTDENT_CONTENT_COMMAND } from 'lexical';
import {
  ArrowDown,
  ArrowUp,
  Heading1,
  Heading2,
  Heading3,
  Heading4,
  Heading5,
  Heading6,
  type IconNode,
  List,
  ListIndentDecrease,
  ListIndentIncrease,
  ListOrdered,
  ListTodo,
  PilcrowLeft,
  PilcrowRight,
  SquareCheck,
  SquareCode,
  TextAlignCenter,
  TextAlignEnd,
  TextAlignJustify,
  TextAlignStart,
  TextQuote,
  Type,
} from 'lucide';
import {
  type BlockType,
  CODE_LANGUAGES,
  SET_BLOCK_COMMAND,
  SET_PARAGRAPH_ATTRIBUTES_COMMAND,
} from '../../editor/index.ts';
import { MOVE_BLOCKS_COMMAND } from '../../editor/moving/commands.ts';
import type { Action, ActionContext } from './action.ts';

/** Choosing the kind that a paragraph already is makes it plain text again. */
const block = (type: BlockType, label: string, icon: IconNode, shortcut: string): Action => ({
  label,
  icon,
  shortcut,
  isOn: ({ block }) => block === type,
  isPossible: ({ inTable }) => !inTable,
  run: ({ editor, state }) => editor.dispatchCommand(SET_BLOCK_COMMAND, state.block === type ? 'paragraph' : type),
});

const headings = [Heading1, Heading2, Heading3, Heading4, Heading5, Heading6].map((icon, index) =>
  block(`h${index + 1}` as BlockType, `Heading ${index + 1}`, icon, `Mod+Alt+${index + 1}`),
);

export const styles = [
  [block('paragraph', 'Text', Type, 'Mod+Alt+0'), ...headings],
  [block('quote', 'Quote', TextQuote, 'Mod+Alt+Q'), block('code', 'Code block', SquareCode, 'Mod+Alt+C')],
];

export const lists = [
  block('bullet', 'Bullet list', List, 'Mod+Shift+8'),
  block('number', 'Numbered list', ListOrdered, 'Mod+Shift+7'),
  block('check', 'Check list', ListTodo, 'Mod+Shift+9'),
];

const set = ({ editor }: ActionContext, attributes: AttributesInit): boolean =>
  editor.dispatchCommand(SET_PARAGRAPH_ATTRIBUTES_COMMAND, attributes);

export const tick: Action = {
  label: 'Tick or untick',
  icon: SquareCheck,
  shortcut: 'Mod+Enter',
  isPossible: ({ block }) => block === 'check',
  run: (context) => set(context, { checked: !context.state.checked }),
};

const alignment = (align: string, label: string, icon: IconNode, shortcut: string): Action => ({
  label,
  icon,
  shortcut,
  isOn: (state) => state.align === align,
  run: (context) => set(context, { align: context.state.align !== align && align }),
});

export const alignments = [
  alignment('left', 'Align left', TextAlignStart, 'Mod+Shift+L'),
  alignment('center', 'Centre', TextAlignCenter, 'Mod+Shift+E'),
  alignment('right', 'Align right', TextAlignEnd, 'Mod+Shift+R'),
  alignment('justify', 'Justify', TextAlignJustify, 'Mod+Shift+J'),
];

export const indents: Action[] = [
  {
    label: 'Indent',
    icon: ListIndentIncrease,
    shortcut: 'Mod+]',
    run: ({ editor }) => editor.dispatchCommand(INDENT_CONTENT_COMMAND, undefined),
  },
  {
    label: 'Outdent',
    icon: ListIndentDecrease,
    shortcut: 'Mod+[',
    run: ({ editor }) => editor.dispatchCommand(OUTDENT_CONTENT_COMMAND, undefined),
  },
];

const move = (direction: 'up' | 'down', icon: IconNode, shortcut: string): Action => ({
  label: `Move ${direction}`,
  icon,
  shortcut,
  run: ({ editor }) => editor.dispatchCommand(MOVE_BLOCKS_COMMAND, direction),
});

export const moves = [move('up', ArrowUp, 'Alt+Shift+ArrowUp'), move('down', ArrowDown, 'Alt+Shift+ArrowDown')];

/** With neither chosen, a paragraph follows its first letter. */
const direction = (direction: string, label: string, icon: IconNode): Action => ({
  label,
  icon,
  isOn: (state) => state.direction === direction,
  run: (context) => set(context, { direction: context.state.direction !== direction && direction }),
});

export const directions = [
  direction('ltr', 'Left to right', PilcrowRight),
  direction('rtl', 'Right to left', PilcrowLeft),
];

export const languages: Action[] = [[undefined, 'Plain text'] as const, ...Object.entries(CODE_LANGUAGES)].map(
  ([language, label]) => ({
    label,
    isOn: (state) => state.language === language,
    isPossible: ({ block }) => block === 'code',
    run: (context) => set(context, { language: language ?? false }),
  }),
);
