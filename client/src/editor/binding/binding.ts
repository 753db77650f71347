// Keeps an editor and a document equal. Local: Lexical commits → the tree is read → diff → edits of the sequence.
// Remote: the sequence changes → its paragraphs are read → the tree is drawn. Drawing never writes.
import {
  applyEdits,
  type Change,
  changesBetween,
  diffEditorChange,
  type Edit,
  LiveText,
  mapPosition,
  rebaseEdits,
} from '@glyphsync/protocol/document';
import { EMPTY_PARAGRAPH, type Paragraph, sameParagraph } from '@glyphsync/protocol/text';
import { $isTableRowNode } from '@lexical/table';
import {
  $getNodeByKey,
  $isRootNode,
  COLLABORATION_TAG,
  HISTORIC_TAG,
  type LexicalEditor,
  type NodeKey,
  SKIP_DOM_SELECTION_TAG,
  SKIP_SCROLL_INTO_VIEW_TAG,
  type UpdateListenerPayload,
} from 'lexical';
import type * as Y from 'yjs';
import { $drawBlocks, $drawText, haveSameBlocks } from './draw-blocks.ts';
import { inheritExtras } from './inherit.ts';
import { type Line, TreeReader } from './read-tree.ts';
import { $catchUpWithBrowser, $drawAndSelect, $offsetsOf, mapOffsets, type Offsets } from './selection.ts';
import { TextMap } from './text-map.ts';

const DRAW_TAG = 'glyphsync-draw';

/** On an update that gives the blocks it makes all their attributes. */
export const EXACT_BLOCKS_TAG = 'glyphsync-exact-blocks';

/** A cell that nobody has written can come or go without a change to any paragraph. */
const $hasChangedCells = (dirtyElements: ReadonlyMap<NodeKey, boolean>): boolean =>
  [...dirtyElements].some(([key, isItself]) => isItself && $isTableRowNode($getNodeByKey(key)));

export const mapOf = (lines: readonly Line[]): TextMap =>
  lines.length > 0
    ? new TextMap(
        lines.map(({ paragraph }) => paragraph),
        lines.map(({ key }) => key),
      )
    : new TextMap([EMPTY_PARAGRAPH], ['root']);

export class Binding {
  readonly doc: Y.Doc;
  /** The committed tree. */
  map = new TextMap([], []);
  selection: Offsets | undefined;
  /** Called before each local change is written. */
  onWrite: ((edits: readonly Edit[], tags: ReadonlySet<string>) => void) | undefined;
  readonly newId: (key: NodeKey) => string;

  readonly #editor: LexicalEditor;
  readonly #live: LiveText;
  readonly #reader: TreeReader;
  readonly #stopListening: () => void;
  #lines: Line[] = [];
  /** The tree as it was when it last agreed with the document. It differs from `map` by what is not yet written. */
  #base = this.map;
  #baseSelection: Offsets | undefined;
  /** What has happened to the document since. */
  #behind: (readonly Change[])[] = [];
  #unwrittenTags: Set<string> | undefined;
  #drawing: { map: TextMap; composed: Paragraph | undefined } | undefined;
  #needs: 'nothing' | 'text' | 'blocks' = 'blocks';
  #caretAfterUndo: number | 'kept' | undefined;
  #isScheduled = false;
  #isDestroyed = false;

  constructor(editor: LexicalEditor, doc: Y.Doc) {
    this.#editor = editor;
    this.doc = doc;
    const prefix = Math.random().toString(36).slice(2, 8);
    this.newId = (key) => prefix + key;
    this.#reader = new TreeReader(this.newId);
    this.#live = new LiveText(doc, (changes, { origin }) => {
      if (origin === this) return;
      this.#behind.push(changes);
      this.#schedule('text');
    });
    // Whatever the app put in the editor first is replaced, not written: nobody seeds a document.
    editor.read(() => {});
    this.#stopListening = editor.registerUpdateListener((update) => this.#onCommit(update));
    this.flush();
  }

  /** Whether offsets in the editor are offsets in the document. */
  get isCurrent(): boolean {
    return this.#behind.length === 0 && !this.#unwrittenTags;
  }

  destroy(): void {
    this.#isDestroyed = true;
    this.#stopListening();
    this.#live.destroy();
  }

  /** Puts the caret at the change that undo or redo has just made, and scrolls to it. */
  revealLastChange(): void {
    const changes = this.#behind.at(-1) ?? [];
    const last = changes.findLast(({ isRestyle }) => !isRestyle);
    this.#caretAfterUndo = last ? mapPosition(last.to, changes, 1) : 'kept';
  }

  /** Writes and draws now what would otherwise wait for a microtask. Not for use inside an update. */
  flush(): void {
    if (this.#isDestroyed) return;
    this.#editor.read(() => {});
    this.#write();
    if (this.#needs !== 'nothing') this.#draw();
  }

  #schedule(needs: 'text' | 'blocks'): void {
    if (this.#needs !== 'blocks') this.#needs = needs;
    if (this.#isScheduled) return;
    this.#isScheduled = true;
    queueMicrotask(() => {
      this.#isScheduled = false;
      this.flush();
    });
  }

  #onCommit({ editorState, dirtyElements, dirtyLeaves, tags }: UpdateListenerPayload): void {
    const isDrawn = tags.has(DRAW_TAG);
    const isDirty = dirtyElements.size > 0 || dirtyLeaves.size > 0;
    // `setEditorState` swaps the whole tree and marks only the root.
    const isSwapped = !isDrawn && dirtyElements.size === 1 && dirtyElements.get('root') === false;
    editorState.read(
      () => {
        if (isDirty) {
          this.#lines = this.#reader.$read((key) => isSwapped || dirtyElements.has(key) || dirtyLeaves.has(key));
          this.map = mapOf(this.#lines);
        }
        if (isDrawn) this.#finishDrawing();
        else if (isDirty) this.#unwrittenTags = new Set([...(this.#unwrittenTags ?? []), ...tags]);
        if (!isDrawn && $hasChangedCells(dirtyElements)) this.#schedule('blocks');
        this.selection = $offsetsOf(this.map);
      },
      { editor: this.#editor },
    );
    this.#write();
    if (!this.#unwrittenTags) this.#baseSelection = this.selection;
  }

  #write(): void {
    const tags = this.#unwrittenTags;
    // Text is written when its composition ends, so that others get it once and not each draft of it.
    if (!tags || this.#editor.isComposing()) return;
    // Inside someone else's transaction the edit would pass for theirs.
    if (this.doc._transactionCleanups.length > 0) return this.#schedule('text');
    this.#unwrittenTags = undefined;

    const [base, map, before, after] = [this.#base, this.map, this.#baseSelection, this.selection];
    const hint =
      after && after.anchor === after.focus
        ? {
            from: Math.min(before?.anchor ?? 0, before?.focus ?? 0),
            to: Math.max(before?.anchor ?? 0, before?.focus ?? 0),
            caret: after.focus,
          }
        : undefined;
    const made = diffEditorChange(base.paragraphs, map.paragraphs, hint);
    const edits = this.#behind.reduce(rebaseEdits, inheritExtras(made, base, map, tags.has(EXACT_BLOCKS_TAG)));
    if (edits.length > 0) this.onWrite?.(edits, tags);
    applyEdits(this.doc, edits, this);

    const { paragraphs } = this.#live;
    this.#adopt(paragraphs, (shown, stored) => sameParagraph(shown, stored));
    this.#base = this.map;
    const agrees =
      this.map.paragraphs.length === paragraphs.length &&
      this.map.paragraphs.every((shown, index) => shown === paragraphs[index]);
    this.#behind = agrees ? [] : [changesBetween(this.map.paragraphs, paragraphs)];
    // Lexical's commands leave trees that say the right thing in another shape, such as two code blocks in a row.
    const keptBlocks =
      haveSameBlocks(base.paragraphs, map.paragraphs) && base.keys.every((key, index) => key === map.keys[index]);
    if (!keptBlocks || made.length === 0) this.#schedule('blocks');
    else if (!agrees || this.#needs !== 'nothing') this.#schedule('text');
  }

  /** Has the lines share the document's paragraph objects, so that later comparisons need not look inside them. */
  #adopt(paragraphs: readonly Paragraph[], isShown: (shown: Paragraph, stored: Paragraph) => boolean): void {
    if (this.#lines.length !== paragraphs.length) return;
    this.#lines.forEach((line, index) => {
      if (line.paragraph !== paragraphs[index] && isShown(line.paragraph, paragraphs[index]!))
        line.paragraph = paragraphs[index]!;
    });
    this.map = mapOf(this.#lines);
  }

  /** The paragraph that an input method is writing in, if the rest can be drawn without disturbing it. */
  #composedParagraph(paragraphs: readonly Paragraph[]): Paragraph | undefined {
    const base = this.#base;
    const changed = base.paragraphs.filter((paragraph, index) => paragraph !== this.map.paragraphs[index]);
    const index = this.map.indexAt(this.selection?.focus ?? 0);
    const composed = base.paragraphs[index];
    if (base.keys.length !== this.map.keys.length || changed.some((paragraph) => paragraph !== composed))
      return undefined;
    if (!composed || !paragraphs.includes(composed) || composed.attributes.block === 'code') return undefined;
    const isTopLevel = this.#editor.read(() => $isRootNode($getNodeByKey(base.keys[index]!)?.getParent()));
    return isTopLevel || haveSameBlocks(base.paragraphs, paragraphs) ? composed : undefined;
  }

  #draw(): void {
    const { paragraphs } = this.#live;
    const isComposing = this.#editor.isComposing();
    const composed = isComposing ? this.#composedParagraph(paragraphs) : undefined;
    if (isComposing && !composed) return;

    const [base, behind, caret] = [this.#base, this.#behind, this.#caretAfterUndo];
    const $draw = this.#needs === 'text' && haveSameBlocks(base.paragraphs, paragraphs) ? $drawText : $drawBlocks;
    const move = (offsets: Offsets | undefined): Offsets | undefined =>
      typeof caret === 'number' ? { anchor: caret, focus: caret } : offsets && behind.reduce(mapOffsets, offsets);
    this.#caretAfterUndo = undefined;

    const tag = caret === undefined ? [COLLABORATION_TAG, SKIP_SCROLL_INTO_VIEW_TAG] : [HISTORIC_TAG];
    this.#editor.update(
      () => {
        $catchUpWithBrowser();
        const map = composed ? $draw(base, paragraphs) : $drawAndSelect(base, () => $draw(base, paragraphs), move);
        this.#drawing = { map, composed };
      },
      { discrete: true, skipTransforms: true, tag: [DRAW_TAG, ...tag, ...(composed ? [SKIP_DOM_SELECTION_TAG] : [])] },
    );
    // Lexical does not commit an update that changed nothing.
    this.#finishDrawing();
  }

  /** Not reached if drawing threw, and then later edits are still placed by the changes that were not drawn. */
  #finishDrawing(): void {
    if (!this.#drawing) return;
    const { map, composed } = this.#drawing;
    this.#drawing = undefined;
    this.#adopt(map.paragraphs, (_shown, stored) => stored !== composed);
    this.#base = map;
    this.#baseSelection &&= this.#behind.reduce(mapOffsets, this.#baseSelection);
    this.#behind = [];
    this.#needs = 'nothing';
  }
}
