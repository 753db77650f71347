// `:shortcode:` completion. The typed text stays until its glyph is ready, so that typing ahead lands in order.
import { $isCodeNode } from '@lexical/code-core';
import {
  $getNodeByKey,
  $getSelection,
  $isElementNode,
  $isRangeSelection,
  $isTextNode,
  BLUR_COMMAND,
  COLLABORATION_TAG,
  COMMAND_PRIORITY_CRITICAL,
  HISTORIC_TAG,
  KEY_DOWN_COMMAND,
  type LexicalEditor,
  type NodeKey,
} from 'lexical';
import { $createGlyphNode } from '../../editor/index.ts';
import type { Session } from '../../session/index.ts';
import { fill, h } from '../ui/element.ts';
import { placeBeside } from '../ui/popover.ts';
import { attempt } from '../ui/toast.ts';
import { onViewChange } from '../ui/viewport.ts';
import { type Choice, type Library, loadLibrary, searchLibrary, take, thumbnail } from './library.ts';

const OFFERED = 8;

/** Not straight after a letter, as in `10:30`, and two characters at least, so that `:D` and Enter stay as typed. */
const BEFORE_CARET = /(?<![\p{L}\p{N}]):([\p{L}\p{N}_+-]{2,32}(?=:?$)|[\p{L}\p{N}_+-](?=:$))(:?)$/u;

interface Typed {
  readonly key: NodeKey;
  readonly parentKey: NodeKey;
  readonly start: number;
  readonly text: string;
  readonly query: string;
  readonly isClosed: boolean;
}

function $typedAtCaret(): Typed | undefined {
  const selection = $getSelection();
  if (!$isRangeSelection(selection) || !selection.isCollapsed()) return undefined;
  const { offset, key } = selection.anchor;
  const node = selection.anchor.getNode();
  if (!$isTextNode(node) || node.hasFormat('code') || $isCodeNode(node.getParent())) return undefined;
  const match = BEFORE_CARET.exec(node.getTextContent().slice(Math.max(0, offset - 40), offset));
  if (!match) return undefined;
  const [text, query, colon] = match;
  const parentKey = node.getParentOrThrow().getKey();
  return { key, parentKey, start: offset - text.length, text, query: query!, isClosed: colon === ':' };
}

/** Edits may have moved the typed text within its paragraph. If they removed it, nothing happens. */
function $replaceWithGlyph({ key, parentKey, start, text }: Typed, hash: string): void {
  const parent = $getNodeByKey(parentKey);
  const holders = ($isElementNode(parent) ? parent.getChildren().filter($isTextNode) : []).filter((child) =>
    child.getTextContent().includes(text),
  );
  const node = holders.find((holder) => holder.getKey() === key) ?? holders.at(-1);
  if (!node) return;
  const from = node.getTextContent().startsWith(text, start) ? start : node.getTextContent().lastIndexOf(text);
  const piece = node.splitText(from, from + text.length)[from === 0 ? 0 : 1]!;
  const selection = $getSelection();
  const heldCaret = $isRangeSelection(selection) && selection.anchor.key === piece.getKey();
  const glyph = piece.replace($createGlyphNode({ hash }).setFormat(piece.getFormat()).setStyle(piece.getStyle()));
  if (heldCaret) glyph.selectNext(0, 0);
}

export function registerGlyphCompletion(editor: LexicalEditor, session: Session): void {
  const list = h('div', {
    id: 'completions',
    className: 'popover menu completions',
    role: 'listbox',
    ariaLabel: 'Glyphs',
  });
  // Pressing an option must leave the caret in the text.
  list.addEventListener('mousedown', (event) => event.preventDefault());
  /** Loaded once for each shortcode that is typed. */
  let library: Promise<Library> | undefined;
  let typed: Typed | undefined;
  let offer: { readonly choices: Choice[]; readonly shown: AbortController; active: number } | undefined;

  function hide(): void {
    if (!offer) return;
    offer.shown.abort();
    offer = undefined;
    list.remove();
    for (const name of ['aria-controls', 'aria-activedescendant']) editor.getRootElement()?.removeAttribute(name);
  }

  function stop(): void {
    hide();
    typed = library = undefined;
  }

  async function complete(target: Typed, choice: Choice): Promise<void> {
    const hash = await take(session, choice);
    editor.update(() => $replaceWithGlyph(target, hash));
  }

  function accept(choice: Choice): void {
    const target = typed!;
    stop();
    attempt(() => complete(target, choice));
  }

  function activate(index: number): void {
    offer!.active = (index + list.children.length) % list.children.length;
    [...list.children].forEach((option, at) => (option.ariaSelected = String(at === offer!.active)));
    const option = list.children[offer!.active] as HTMLElement;
    list.scrollTop = Math.min(
      Math.max(list.scrollTop, option.offsetTop + option.offsetHeight - list.clientHeight),
      option.offsetTop,
    );
    editor.getRootElement()?.setAttribute('aria-activedescendant', option.id);
  }

  function followCaret(): void {
    const caret = getSelection();
    if (offer && caret?.rangeCount) placeBeside(list, caret.getRangeAt(0).getBoundingClientRect());
  }

  function show(choices: Choice[]): void {
    hide();
    if (choices.length === 0) return;
    const shown = new AbortController();
    offer = { choices, shown, active: 0 };
    const option = (choice: Choice, index: number): HTMLElement =>
      h(
        'div',
        { id: `completion-${index}`, role: 'option', onclick: () => accept(choice) },
        thumbnail(choice, shown.signal),
        h('span', {}, choice.shortcode ? `:${choice.shortcode}:` : choice.description),
        choice.shortcode && h('small', {}, choice.description),
      );
    fill(list, ...choices.map(option));
    document.body.append(list);
    followCaret();
    editor.getRootElement()?.setAttribute('aria-controls', list.id);
    activate(0);
  }

  async function respondTo(target: Typed): Promise<void> {
    const loading = (library ??= loadLibrary(session));
    if (target.isClosed) stop();
    else typed = target;
    const found = searchLibrary(await loading, target.query);
    if (typed === target) show(found.slice(0, OFFERED));
    else if (target.isClosed && found[0]?.shortcode?.toLowerCase() === target.query.toLowerCase()) {
      await complete(target, found[0]);
    }
  }

  editor.registerUpdateListener(({ editorState, dirtyLeaves, prevEditorState, tags }) => {
    if (editor.isComposing()) return;
    const now = editorState.read($typedAtCaret);
    if (!now) return stop();
    const isMine = !tags.has(COLLABORATION_TAG) && !tags.has(HISTORIC_TAG);
    if (isMine && dirtyLeaves.has(now.key) && prevEditorState.read($typedAtCaret)?.text !== now.text) {
      attempt(() => respondTo(now));
    } else if (now.text !== typed?.text) stop();
    else followCaret();
  });

  editor.registerCommand(BLUR_COMMAND, () => (stop(), false), COMMAND_PRIORITY_CRITICAL);
  onViewChange(followCaret);

  editor.registerCommand(
    KEY_DOWN_COMMAND,
    (event) => {
      if (!offer || event.isComposing || event.shiftKey) return false;
      if (event.key === 'ArrowDown') activate(offer.active + 1);
      else if (event.key === 'ArrowUp') activate(offer.active - 1);
      else if (event.key === 'Enter' || event.key === 'Tab') accept(offer.choices[offer.active]!);
      else if (event.key === 'Escape') stop();
      else return false;
      event.preventDefault();
      return true;
    },
    COMMAND_PRIORITY_CRITICAL,
  );
}
