import { ALargeSmall, Braces, Ellipsis, type IconNode, Plus, Table, TextAlignStart } from 'lucide';
import type { Action, ToolbarState } from './action.ts';
import { cellChanges } from './cell-actions.ts';
import * as insert from './insert-actions.ts';
import * as paragraph from './paragraph-actions.ts';
import * as text from './text-actions.ts';

interface Dropdown {
  readonly label: string;
  readonly icon?: IconNode;
  /** The present choice. A control without an icon shows it, and any other names it in its tooltip. */
  readonly caption?: (state: ToolbarState) => string | undefined;
  readonly sections: readonly (readonly Action[])[];
}

export type Control = Action | Dropdown;

export const actionsOf = (control: Control): Action[] => ('sections' in control ? control.sections.flat() : [control]);

const labelOfChosen = (actions: readonly Action[], state: ToolbarState): string | undefined =>
  actions.find(({ isOn }) => isOn?.(state))?.label;

/**
 * Groups of controls, in order. Every shortcut that changes the text is found through this table. A control that does
 * not apply is dimmed, never hidden, so that the toolbar stays still as the caret moves.
 */
export const TOOLBAR: readonly (readonly Control[])[] = [
  [text.undo, text.redo],
  [insert.glyph, { label: 'Insert', icon: Plus, sections: [[insert.picture, insert.table, insert.rule]] }],
  [
    {
      label: 'Paragraph style',
      caption: (state) => labelOfChosen(paragraph.styles.flat(), state) ?? 'Text',
      sections: paragraph.styles,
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
      sections: [paragraph.alignments, paragraph.indents, paragraph.directions, paragraph.moves, [paragraph.tick]],
    },
  ],
  [
    { label: 'Rows and columns', icon: Table, sections: [...insert.tableChanges, ...cellChanges] },
    {
      label: 'Code language',
      icon: Braces,
      caption: (state) =>
        state.block === 'code' ? (labelOfChosen(paragraph.languages, state) ?? state.language) : undefined,
      sections: [paragraph.languages],
    },
  ],
];
