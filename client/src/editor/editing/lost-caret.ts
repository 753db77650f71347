import {
  CLICK_COMMAND,
  COMMAND_PRIORITY_CRITICAL,
  COMPOSITION_START_COMMAND,
  type LexicalEditor,
  mergeRegister,
} from 'lexical';
import type { Binding } from '../binding/binding.ts';
import { edgeOf } from '../binding/lost-paragraph.ts';
import { $rewrite } from '../binding/rewrite.ts';

/** For a caret whose paragraph someone has removed. */
export function registerLostCaret(editor: LexicalEditor, binding: Binding): () => void {
  // A word that is being composed cannot be taken elsewhere, so its paragraph comes back first.
  function $bringBack(): boolean {
    const { lost } = binding;
    const edge = lost && edgeOf(lost, binding.map);
    if (!edge) return false;
    binding.lost = undefined;
    $rewrite(binding, (map) => ({
      paragraphs: map.paragraphs.toSpliced(edge === 'start' ? 0 : map.indexAt(lost.caret) + 1, 0, {
        attributes: lost.attributes,
        spans: [],
      }),
      caret: edge === 'start' ? 0 : lost.caret + 1,
    }));
    return false;
  }
  // A click chooses the place, even if the caret was resting there already.
  function forget(): boolean {
    binding.lost = undefined;
    return false;
  }
  return mergeRegister(
    editor.registerCommand(COMPOSITION_START_COMMAND, $bringBack, COMMAND_PRIORITY_CRITICAL),
    editor.registerCommand(CLICK_COMMAND, forget, COMMAND_PRIORITY_CRITICAL),
  );
}
