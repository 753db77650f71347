import type { LexicalEditor } from 'lexical';
import type { IconNode } from 'lucide';
import type { Session } from '../../session/index.ts';
import type { Shortcut } from '../ui/shortcut.ts';
import type { FormatState } from './format-state.ts';

export interface ToolbarState extends FormatState {
  readonly canUndo: boolean;
  readonly canRedo: boolean;
}

export interface ActionContext {
  readonly editor: LexicalEditor;
  readonly session: Session;
  readonly state: ToolbarState;
  /** The toolbar button that holds the action. */
  readonly anchor: HTMLElement;
}

/** One thing that a button, a menu item or a shortcut does. */
export interface Action {
  readonly label: string;
  readonly icon?: IconNode;
  readonly shortcut?: Shortcut;
  readonly opensPanel?: true;
  readonly isOn?: (state: ToolbarState) => boolean;
  readonly isPossible?: (state: ToolbarState) => boolean;
  readonly run: (context: ActionContext) => unknown;
}
