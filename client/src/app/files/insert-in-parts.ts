// Drawing and storing a long text in one go would stop the tab for seconds. So it goes in a part at a time.
import {
  AttributedText,
  cellOf,
  EMPTY_PARAGRAPH,
  type Glyph,
  type Paragraph,
  toGlyphRecord,
} from '@glyphsync/protocol/text';
import { $isTableSelection } from '@lexical/table';
import {
  $createParagraphNode,
  $findMatchingParent,
  $getNodeByKey,
  $getRoot,
  $getSelection,
  $isElementNode,
  $onUpdate,
  $setSelection,
  COMMAND_PRIORITY_LOW,
  type ElementNode,
  HISTORY_MERGE_TAG,
  type LexicalEditor,
  type NodeKey,
  SKIP_DOM_SELECTION_TAG,
} from 'lexical';
import { $isBlockElement } from '../../editor/binding/nodes/roles.ts';
import { $getBlockType, INSERT_TEXT_COMMAND } from '../../editor/index.ts';
import { reportFailure } from '../../editor/notices.ts';
import { openDialog } from '../ui/dialog.ts';
import { h } from '../ui/element.ts';

/** The work is in the nodes, so a part is measured in paragraphs and runs. */
const PART_NODES = 1500;

/** Fewer are done sooner in one go than behind a dialog. */
const FEWEST_PARTS = 4;

const STOPPED = 'Only part of the text was inserted. Undo takes it out again.';

/** Not a timer, which a tab in the background may hold back for a minute. */
function nextTask(): Promise<unknown> {
  const { port1, port2 } = new MessageChannel();
  port2.postMessage(undefined);
  return new Promise((resolve) => (port1.onmessage = resolve)).finally(() => port1.close());
}

/** The last part is only the last paragraph or table. A table is never cut, since each insertion makes a new one. */
function partsOf(paragraphs: readonly Paragraph[]): Paragraph[][] {
  const blocks: Paragraph[][] = [];
  paragraphs.forEach((paragraph, index) => {
    if (index === 0 || !cellOf(paragraph) || !cellOf(paragraphs[index - 1]!)) blocks.push([]);
    blocks.at(-1)!.push(paragraph);
  });
  const parts: Paragraph[][] = [];
  let nodes = Infinity;
  for (const block of blocks) {
    if (nodes >= PART_NODES || block === blocks.at(-1)) {
      parts.push([]);
      nodes = 0;
    }
    for (const paragraph of block) {
      parts.at(-1)!.push(paragraph);
      nodes += 1 + paragraph.spans.length;
    }
  }
  return parts;
}

const $caretBlock = (): ElementNode =>
  $findMatchingParent($getSelection()!.getStartEndPoints()![1].getNode(), $isBlockElement)!;

/** Text that goes into cells, code, a list or a quote becomes part of it, which only an insertion of the whole can do. */
function $isEnclosed(): boolean {
  if ($isTableSelection($getSelection())) return true;
  const type = $getBlockType() ?? 'paragraph';
  return type === 'code' || (!/^(paragraph|h\d)$/.test(type) && $getSelection()?.isCollapsed() === true);
}

export function registerInsertInParts(editor: LexicalEditor): () => void {
  let isInserting = false;

  function $insert(paragraphs: readonly Paragraph[], glyphs: Map<string, Glyph>): void {
    const part = new AttributedText(paragraphs, glyphs);
    // An image's bytes go with its first use only.
    for (const [hash, glyph] of part.glyphs) glyphs.set(hash, toGlyphRecord(glyph));
    isInserting = true;
    try {
      editor.dispatchCommand(INSERT_TEXT_COMMAND, part);
    } finally {
      isInserting = false;
    }
  }

  /** `end` is the paragraph before which the parts go, and which takes the last. */
  async function insertRest(parts: Paragraph[][], glyphs: Map<string, Glyph>, end: NodeKey): Promise<void> {
    const progress = h('progress', { max: parts.length, value: 0, ariaLabel: 'Inserted so far' });
    const dialog = openDialog('Inserting…', progress);
    function $end(): ElementNode {
      const kept = $getNodeByKey(end);
      if ($isElementNode(kept) && kept.isAttached()) return kept;
      // Someone else has removed it.
      const added = $createParagraphNode();
      $getRoot().append(added);
      end = added.getKey();
      return added;
    }
    try {
      for (const part of parts.slice(0, -1)) {
        await nextTask();
        if (!dialog.open || !editor.isEditable() || !editor.getRootElement()) throw new Error(STOPPED);
        const $insertPart = (): void => {
          $end().insertBefore($createParagraphNode()).selectStart();
          $insert([...part, EMPTY_PARAGRAPH], glyphs);
          $caretBlock().remove();
          $setSelection(null);
        };
        editor.update($insertPart, { discrete: true, tag: [HISTORY_MERGE_TAG, SKIP_DOM_SELECTION_TAG] });
        progress.value++;
      }
    } finally {
      dialog.close();
    }
    const $insertLast = (): void => {
      $end().selectStart();
      $insert(parts.at(-1)!, glyphs);
    };
    editor.update($insertLast, { discrete: true, tag: HISTORY_MERGE_TAG });
  }

  function $onInsert(text: AttributedText): boolean {
    const [first, ...rest] = isInserting || $isEnclosed() ? [] : partsOf(text.paragraphs);
    if (rest.length < FEWEST_PARTS) return false;
    const glyphs = new Map(text.glyphs);
    $insert([...first!, EMPTY_PARAGRAPH], glyphs);
    const end = $caretBlock().getKey();
    $onUpdate(() => reportFailure(editor, insertRest(rest, glyphs, end)));
    return true;
  }

  return editor.registerCommand(INSERT_TEXT_COMMAND, $onInsert, COMMAND_PRIORITY_LOW);
}
