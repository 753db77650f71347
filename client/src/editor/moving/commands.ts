import {
  $getNodeByKey,
  COMMAND_PRIORITY_EDITOR,
  createCommand,
  type LexicalCommand,
  type LexicalEditor,
  type NodeKey,
} from 'lexical';
import type { Binding } from '../binding/binding.ts';
import type { Offsets } from '../binding/selection.ts';
import type { TextMap } from '../binding/text-map.ts';
import { moveBeside, moveOneStep } from './blocks.ts';
import { moveParagraphs, type Moving, selectedParagraphs } from './moves.ts';

type Destination = 'up' | 'down' | { readonly beside: NodeKey; readonly isAfter: boolean };

/** Moves the selected paragraphs, items or rows. */
export const MOVE_BLOCKS_COMMAND: LexicalCommand<Destination> = createCommand('MOVE_BLOCKS_COMMAND');

/** Plans a move once the running update is over, from the text and the selection as they are by then. */
export function moveSoon(
  editor: LexicalEditor,
  binding: Binding,
  $plan: (map: TextMap, selection: Offsets) => Moving | undefined,
): void {
  queueMicrotask(() => {
    binding.flush();
    const { map, selection } = binding;
    if (!selection || !editor.isEditable() || editor.isComposing()) return;
    const moving = editor.read(() => $plan(map, selection));
    if (moving) binding.edit(moving.edits, moving.selection);
  });
}

function $planMove(map: TextMap, selection: Offsets, destination: Destination): Moving | undefined {
  const selected = selectedParagraphs(map, selection);
  if (typeof destination === 'string') {
    const move = moveOneStep(map.paragraphs, selected, destination === 'down');
    return move && moveParagraphs(map, move, selection);
  }
  const { beside, isAfter } = destination;
  const node = $getNodeByKey(beside);
  const position = node ? map.$rangeOf(node)?.[isAfter ? 1 : 0] : undefined;
  const move =
    position === undefined ? undefined : moveBeside(map.paragraphs, selected, map.indexAt(position), isAfter);
  return move && moveParagraphs(map, move, selection);
}

export function registerMoves(editor: LexicalEditor, binding: Binding): () => void {
  const $onMove = (destination: Destination): boolean => {
    moveSoon(editor, binding, (map, selection) => $planMove(map, selection, destination));
    return true;
  };
  return editor.registerCommand(MOVE_BLOCKS_COMMAND, $onMove, COMMAND_PRIORITY_EDITOR);
}
