// Lexical's answer to a spelling correction, or to typing over a linked word, cuts the link in two or drops it.
import { withoutObjectAttributes } from '@glyphsync/protocol/text';
import {
  $getSelection,
  $isRangeSelection,
  COMMAND_PRIORITY_LOW,
  CONTROLLED_TEXT_INSERTION_COMMAND,
  type LexicalEditor,
} from 'lexical';
import type { Binding } from '../binding/binding.ts';
import { $insertPlainText } from '../clipboard/insert-text.ts';
import { $linkAround, $selectedSpans } from './selected-link.ts';

export function registerWordReplacement(editor: LexicalEditor, binding: Binding): () => void {
  function $replace(input: InputEvent | string): boolean {
    const selection = $getSelection();
    if (!$isRangeSelection(selection) || editor.isComposing()) return false;
    const isTyped = typeof input === 'string';
    if (isTyped ? selection.isCollapsed() : input.inputType !== 'insertReplacementText') return false;
    const text = isTyped ? input : input.dataTransfer?.getData('text/plain') || input.data;
    const [first] = $selectedSpans(binding.map);
    // An input method starts by inserting a space of no width.
    if (!text || /^[\u200b\u00a0]$/.test(text) || !first) return false;
    if (isTyped && !$linkAround(binding.map)) return false;
    $insertPlainText(binding, text, { ...withoutObjectAttributes(first.attributes), link: false });
    return true;
  }
  return editor.registerCommand(CONTROLLED_TEXT_INSERTION_COMMAND, $replace, COMMAND_PRIORITY_LOW);
}
