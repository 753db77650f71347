import { ALargeSmall, Ellipsis, type IconNode, Plus, Table, TextAlignStart } from 'lucide';
import type { Action, ToolbarState } from './action.ts';
import * as insert from './insert-actions.ts';
import * as paragraph from './paragraph-actions.ts';
import * as text from './text-actions.ts';

interface Dropdown {
  readonly label: string;
  readonly icon?: IconNode;
  readonly caption?: (state: ToolbarState) => string;
  /** Room for the longest caption, so that the toolbar stays still as the caret moves. */
  readonly captionWidth?: string;
  readonly isShown?: (state: ToolbarState) => boolean;
  readonly sections: readonly (readonly Action[])[];
}

export type Control = Action | Dropdown;

export const actionsOf = (control: Control): Action[] => ('sections' in control ? control.sections.flat() : [control]);

const labelOfChosen = (actions: readonly Action[], state: ToolbarState): string | undefined =>
  actions.find(({ isOn }) => isOn?.(state))?.label;

/** Groups of controls, in order. Every shortcut that changes the text is found through this table. */
export const TOOLBAR: readonly (readonly Control[])[] = [
  [text.undo, text.redo],
  [
    insert.glyph,
    { label: 'Insert', icon: Plus, sections: [[insert.picture, insert.table, insert.rule]] },
    { label: 'Rows and columns', icon: Table, isShown: ({ inTable }) => inTable, sections: insert.tableChanges },
  ],
  [
    {
      label: 'Paragraph style',
      caption: (state) => labelOfChosen(paragraph.styles.flat(), state) ?? 'Text',
      captionWidth: '5.5em',
      sections: paragraph.styles,
    },
    {
      label: 'Code language',
      caption: (state) => labelOfChosen(paragraph.languages, state) ?? state.language ?? '',
      isShown: ({ block }) => block === 'code',
      sections: [paragraph.languages],
    },
    { label: 'Font size', icon: ALargeSmall, sections: [text.fontSizes] },
  ],
  [
    text.bold,
    text.italic,
    text.underline,
    text.color,
    text.highlight,
    text.link,
    { label: 'More formatting', icon: Ellipsis, sections: [text.otherFormats, [text.clearFormatting]] },
  ],
  [
    ...paragraph.lists,
    {
      label: 'Alignment, indent and direction',
      icon: TextAlignStart,
      sections: [paragraph.alignments, paragraph.indents, paragraph.directions, [paragraph.tick]],
    },
  ],
];
