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
  type SelectionHint,
  type Side,
} from '@glyphsync/protocol/document';
import { EMPTY_PARAGRAPH, type Paragraph, sameParagraph } from '@glyphsync/protocol/text';
import { isInTransaction } from '@glyphsync/protocol/yjs-internals';
import { $isTableRowNode } from '@lexical/table';
import {
  $getNodeByKey,
  $isRootNode,
  COLLABORATION_TAG,
  COMPOSITION_END_TAG,
  HISTORIC_TAG,
  HISTORY_PUSH_TAG,
  type LexicalEditor,
  mergeRegister,
  type NodeKey,
  SKIP_DOM_SELECTION_TAG,
  SKIP_SCROLL_INTO_VIEW_TAG,
  type UpdateListenerPayload,
} from 'lexical';
import type * as Y from 'yjs';
import { $drawBlocks, $drawText, haveSameBlocks } from './draw-blocks.ts';
import { inheritExtras, keepSurvivor } from './inherit.ts';
import { type LostParagraph, lostParagraph, typeInLost } from './lost-paragraph.ts';
import { watchNestedEditors } from './nodes/nested-editors.ts';
import { $placementOf, type Placement } from './placement.ts';
import { $isPlainSplit } from './plain-split.ts';
import { type Line, TreeReader } from './read-tree.ts';
import { $catchUpWithBrowser, $drawAndSelect, $offsetsOf, mapOffsets, type Offsets } from './selection.ts';
import { TextMap } from './text-map.ts';

const DRAW_TAG = 'glyphsync-draw';

/** On an update that gives the blocks it makes all their attributes. */
export const EXACT_BLOCKS_TAG = 'glyphsync-exact-blocks';

/** Added by the binding to what an input method writes. */
export const COMPOSING_TAG = 'glyphsync-composing';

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

/** The tree as it was when it last agreed with the document, and what has happened to the document since. */
interface Base {
  readonly map: TextMap;
  readonly selection: Offsets | undefined;
  readonly behind: readonly (readonly Change[])[];
}

/** From the editor to the document. */
type Writing =
  | { readonly state: 'written' }
  | { readonly state: 'unwritten'; readonly tags: ReadonlySet<string>; readonly placement: Placement | undefined };

/** From the document to the editor. `caret` is set when the change is this person's own, and is to be shown. */
type Drawing =
  | { readonly state: 'drawn' }
  | { readonly state: 'stale'; readonly needs: 'text' | 'blocks'; readonly caret?: Offsets | 'kept' }
  | { readonly state: 'committing'; readonly map: TextMap; readonly composed: Paragraph | undefined };

/** Lexical holds the place of a composition with this until its first draft. */
const PLACEHOLDER = /^[\u200b\u00a0]$/;

const caretAt = (position: number): Offsets => ({ anchor: position, focus: position });

const haveSameKeys = (a: TextMap, b: TextMap): boolean =>
  a.keys.length === b.keys.length && a.keys.every((key, index) => key === b.keys[index]);

function hintOf(before: Offsets | undefined, after: Offsets | undefined): SelectionHint | undefined {
  if (!after || after.anchor !== after.focus) return undefined;
  const { anchor = 0, focus = 0 } = before ?? {};
  return { from: Math.min(anchor, focus), to: Math.max(anchor, focus), caret: after.focus };
}

export class Binding {
  readonly doc: Y.Doc;
  /** The committed tree. */
  map = new TextMap([], []);
  selection: Offsets | undefined;
  /** Called before each local change is written. */
  onWrite: ((edits: readonly Edit[], tags: ReadonlySet<string>) => void) | undefined;
  /** The paragraph that someone removed from under the caret, until the caret moves. */
  lost: LostParagraph | undefined;
  readonly newId: (key: NodeKey) => string;

  readonly #editor: LexicalEditor;
  readonly #live: LiveText;
  readonly #reader: TreeReader;
  readonly #stopListening: () => void;
  #lines: Line[] = [];
  #base: Base = { map: this.map, selection: undefined, behind: [] };
  #writing: Writing = { state: 'written' };
  #drawing: Drawing = { state: 'stale', needs: 'blocks' };
  #life: 'idle' | 'scheduled' | 'destroyed' = 'idle';

  constructor(editor: LexicalEditor, doc: Y.Doc) {
    this.#editor = editor;
    this.doc = doc;
    const prefix = Math.random().toString(36).slice(2, 8);
    this.newId = (key) => prefix + key;
    this.#reader = new TreeReader(this.newId);
    this.#live = new LiveText(doc, (changes, { origin }) => {
      if (origin === this) return;
      this.#base = { ...this.#base, behind: [...this.#base.behind, changes] };
      this.#schedule('text');
    });
    // Whatever the app put in the editor first is replaced, not written: nobody seeds a document.
    editor.read(() => {});
    this.#stopListening = mergeRegister(
      editor.registerUpdateListener((update) => this.#onCommit(update)),
      watchNestedEditors(editor),
    );
    this.flush();
  }

  /** Whether offsets in the editor are offsets in the document. */
  get isCurrent(): boolean {
    return this.#base.behind.length === 0 && this.#writing.state === 'written';
  }

  destroy(): void {
    this.#life = 'destroyed';
    this.#stopListening();
    this.#live.destroy();
  }

  /** Puts the caret at the change that undo or redo has just made, and scrolls to it. */
  revealLastChange(): void {
    const changes = this.#base.behind.at(-1) ?? [];
    const last = changes.findLast(({ isRestyle }) => !isRestyle);
    const isMove = changes.some(({ moves }) => moves?.length);
    this.#schedule('text', last && !isMove ? caretAt(mapPosition(last.to, changes, 1)) : 'kept');
  }

  /** Edits the document directly, as a step of this person's, and then selects. Not for use inside an update. */
  edit(edits: readonly Edit[], selection: Offsets, historyTag: string = HISTORY_PUSH_TAG): void {
    this.onWrite?.(edits, new Set([historyTag]));
    this.#apply(this.#base.behind.reduce(rebaseEdits, edits), undefined);
    this.#schedule('blocks', selection);
    this.flush();
  }

  /** Writes and draws now what would otherwise wait for a microtask. Not for use inside an update. */
  flush(): void {
    if (this.#life === 'destroyed') return;
    this.#editor.read(() => {});
    this.#write();
    if (this.#drawing.state === 'stale') this.#draw(this.#drawing);
  }

  #schedule(needs: 'text' | 'blocks', caret?: Offsets | 'kept'): void {
    const old = this.#drawing.state === 'stale' ? this.#drawing : undefined;
    this.#drawing = { state: 'stale', needs: old?.needs === 'blocks' ? 'blocks' : needs, caret: caret ?? old?.caret };
    if (this.#life !== 'idle') return;
    this.#life = 'scheduled';
    queueMicrotask(() => {
      if (this.#life === 'scheduled') this.#life = 'idle';
      this.flush();
    });
  }

  #onCommit(update: UpdateListenerPayload): void {
    const { editorState, dirtyElements, dirtyLeaves, tags } = update;
    const isDrawn = tags.has(DRAW_TAG);
    const isDirty = dirtyElements.size > 0 || dirtyLeaves.size > 0;
    // `setEditorState` swaps the whole tree and marks only the root.
    const isSwapped = !isDrawn && dirtyElements.size === 1 && dirtyElements.get('root') === false;
    const before = this.map;
    editorState.read(
      () => {
        if (isDirty) {
          this.#lines = this.#reader.$read((key) => isSwapped || dirtyElements.has(key) || dirtyLeaves.has(key));
          this.map = mapOf(this.#lines);
        }
        if (isDrawn) this.#finishDrawing();
        else if (isDirty)
          this.#noteEdit(tags, haveSameKeys(before, this.map) ? undefined : $placementOf(update, before, this.map));
        if (!isDrawn && $hasChangedCells(dirtyElements)) this.#schedule('blocks');
        this.selection = $offsetsOf(this.map);
      },
      { editor: this.#editor },
    );
    this.#write();
    if (this.#writing.state === 'unwritten') return;
    this.#base = { ...this.#base, selection: this.selection };
    if (this.selection && (this.selection.anchor !== this.lost?.caret || this.selection.focus !== this.lost.caret))
      this.lost = undefined;
  }

  #noteEdit(tags: ReadonlySet<string>, placement: Placement | undefined): void {
    const earlier = this.#writing.state === 'unwritten' ? this.#writing.tags : [];
    const composing = this.#editor.isComposing() || tags.has(COMPOSITION_END_TAG) ? [COMPOSING_TAG] : [];
    this.#writing = { state: 'unwritten', tags: new Set([...earlier, ...tags, ...composing]), placement };
  }

  #write(): void {
    if (this.#writing.state === 'written') return;
    // Inside someone else's transaction the edit would pass for theirs.
    if (isInTransaction(this.doc)) return this.#schedule('text');
    const { tags, placement } = this.#writing;
    const [{ map: base, selection, behind }, map] = [this.#base, this.map];
    const made = diffEditorChange(base.paragraphs, map.paragraphs, hintOf(selection, this.selection), placement?.moved);
    const isPlaceholder = (edit: Edit): boolean => edit.type === 'insert' && PLACEHOLDER.test(edit.text);
    if (this.#editor.isComposing() && made.some(isPlaceholder)) return;
    this.#writing = { state: 'written' };

    const isExact = tags.has(EXACT_BLOCKS_TAG);
    const inherited = inheritExtras(isExact ? made : keepSurvivor(made, base, map), base, map, isExact);
    const revived = this.lost && behind.length === 0 ? typeInLost(this.lost, inherited, base) : undefined;
    const edits = revived?.edits ?? behind.reduce(rebaseEdits, inherited);
    if (edits.length > 0) {
      this.lost = undefined;
      this.onWrite?.(edits, revived ? new Set([...tags, HISTORY_PUSH_TAG]) : tags);
    }
    const agrees = this.#apply(edits, placement?.side);
    // Lexical's commands leave trees that say the right thing in another shape, such as two code blocks in a row.
    const keptBlocks =
      (haveSameBlocks(base.paragraphs, map.paragraphs) && haveSameKeys(base, map)) ||
      (agrees && this.#editor.getEditorState().read(() => $isPlainSplit(base, map)));
    if (revived) this.#schedule('blocks', caretAt(revived.caret));
    else if (!keptBlocks || made.length === 0) this.#schedule('blocks');
    else if (!agrees || this.#drawing.state === 'stale') this.#schedule('text');
  }

  /** Returns whether the tree now shows what the document holds. */
  #apply(edits: readonly Edit[], side: Side | undefined): boolean {
    applyEdits(this.doc, edits, this, side);
    const { paragraphs } = this.#live;
    this.#adopt(paragraphs, (shown, stored) => sameParagraph(shown, stored));
    const { map } = this;
    const agrees =
      map.paragraphs.length === paragraphs.length &&
      map.paragraphs.every((shown, index) => shown === paragraphs[index]);
    this.#base = { map, selection: this.selection, behind: agrees ? [] : [changesBetween(map.paragraphs, paragraphs)] };
    return agrees;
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
    const base = this.#base.map;
    const changed = base.paragraphs.filter((paragraph, index) => paragraph !== this.map.paragraphs[index]);
    const index = this.map.indexAt(this.selection?.focus ?? 0);
    const composed = base.paragraphs[index];
    if (base.keys.length !== this.map.keys.length || changed.some((paragraph) => paragraph !== composed))
      return undefined;
    if (!composed || !paragraphs.includes(composed) || composed.attributes.block === 'code') return undefined;
    const isTopLevel = this.#editor.read(() => $isRootNode($getNodeByKey(base.keys[index]!)?.getParent()));
    return isTopLevel || haveSameBlocks(base.paragraphs, paragraphs) ? composed : undefined;
  }

  #draw({ needs, caret }: Extract<Drawing, { state: 'stale' }>): void {
    const { paragraphs } = this.#live;
    const isComposing = this.#editor.isComposing();
    const composed = isComposing ? this.#composedParagraph(paragraphs) : undefined;
    if (isComposing && !composed) return;

    const { map: base, behind } = this.#base;
    const $draw = needs === 'text' && haveSameBlocks(base.paragraphs, paragraphs) ? $drawText : $drawBlocks;
    const move = (offsets: Offsets | undefined): Offsets | undefined => {
      if (typeof caret === 'object') return caret;
      const moved = offsets && behind.reduce(mapOffsets, offsets);
      const lost = moved && !caret ? (this.lost ?? lostParagraph(base, offsets, behind)) : undefined;
      this.lost = lost && { ...lost, caret: moved!.focus };
      return moved;
    };
    // Drawing may throw, and then the next attempt must not bring back an old caret.
    this.#drawing = { state: 'stale', needs };

    const tag = caret === undefined ? [COLLABORATION_TAG, SKIP_SCROLL_INTO_VIEW_TAG] : [HISTORIC_TAG];
    this.#editor.update(
      () => {
        $catchUpWithBrowser();
        const map = composed ? $draw(base, paragraphs) : $drawAndSelect(base, () => $draw(base, paragraphs), move);
        this.#drawing = { state: 'committing', map, composed };
      },
      { discrete: true, skipTransforms: true, tag: [DRAW_TAG, ...tag, ...(composed ? [SKIP_DOM_SELECTION_TAG] : [])] },
    );
    // Lexical does not commit an update that changed nothing.
    this.#finishDrawing();
  }

  /** Not reached if drawing threw, and then later edits are still placed by the changes that were not drawn. */
  #finishDrawing(): void {
    if (this.#drawing.state !== 'committing') return;
    const { map, composed } = this.#drawing;
    const { selection, behind } = this.#base;
    this.#drawing = { state: 'drawn' };
    this.#adopt(map.paragraphs, (_shown, stored) => stored !== composed);
    this.#base = { map, selection: selection && behind.reduce(mapOffsets, selection), behind: [] };
  }
}
