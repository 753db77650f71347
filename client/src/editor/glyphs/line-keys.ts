// Keys that move by a line or a word, where a glyph is on the way. Every engine would stop at the glyph, or run on to the line's end.
import {
  $getSelection,
  $isRangeSelection,
  COMMAND_PRIORITY_LOW,
  KEY_ARROW_DOWN_COMMAND,
  IS_APPLE,
  IS_SAFARI,
  KEY_ARROW_UP_COMMAND,
  KEY_DOWN_COMMAND,
  type LexicalEditor,
  mergeRegister,
  registerEventListener,
} from 'lexical';
import {
  beside,
  caretAt,
  type DomPoint,
  elementOf,
  GLYPH,
  isGlyph,
  isOnLine,
  isRightToLeft,
  type Line,
  linesOf,
  PARAGRAPH,
  pointNear,
} from './lines.ts';
import { scrollToLine } from '../drawing/scroll.ts';

/** The paragraph above or below. Nothing at a table's edge or at a rule, which have moves of their own. */
function neighbourOf(paragraph: Element, root: Element, isDown: boolean): Element | undefined {
  const [sibling, child] = isDown
    ? (['nextElementSibling', 'firstElementChild'] as const)
    : (['previousElementSibling', 'lastElementChild'] as const);
  let outer = paragraph;
  while (!outer[sibling] && outer.parentElement !== root && outer.parentElement!.matches('ul, ol, li'))
    outer = outer.parentElement!;
  let next = outer[sibling];
  while (next?.matches('ul, ol') || next?.firstElementChild?.matches('ul, ol')) next = next[child];
  return next?.matches(PARAGRAPH) ? next : undefined;
}

function scrollTo(point: DomPoint): void {
  const caret = caretAt(point);
  const paragraph = elementOf(point[0])?.closest<HTMLElement>(PARAGRAPH);
  if (caret && paragraph) scrollToLine(paragraph, caret);
}

const hasGlyph = (line: Line | undefined): boolean => !!line?.pieces.some(({ node }) => isGlyph(node));

function pointOn(line: Line, x: number): DomPoint {
  const point = pointNear(line, x);
  // The end of a wrapped line is the start of the next, and would be drawn there.
  return isOnLine(line, caretAt(point) ?? line) ? point : [point[0], Math.max(0, point[1] - 1)];
}

function lineEdge(focus: DomPoint, key: string): DomPoint | undefined {
  const paragraph = elementOf(focus[0])?.closest(PARAGRAPH);
  const caret = paragraph?.querySelector(GLYPH) && caretAt(focus);
  const line = caret && linesOf(paragraph!).find((each) => isOnLine(each, caret));
  if (!line || !hasGlyph(line)) return undefined;
  const { left, right } = paragraph!.getBoundingClientRect();
  const isRight = key === 'ArrowRight' || (key !== 'ArrowLeft' && (key === 'End') !== isRightToLeft(paragraph!));
  return pointOn(line, isRight ? right : left);
}

/** About a screen up or down, if a paragraph with no text is on the way. WebKit would stop there. */
function pastPage(focus: DomPoint, root: Element, isDown: boolean): DomPoint | undefined {
  const caret = caretAt(focus);
  let next = elementOf(focus[0])?.closest(PARAGRAPH) ?? undefined;
  if (!caret) return undefined;
  const isNear = ({ top }: Line): boolean => (top - caret.top) * (isDown ? 1 : -1) < innerHeight * 0.8;
  let last: Line | undefined;
  let isBlocked = false;
  for (; next; next = neighbourOf(next, root, isDown)) {
    const lines = linesOf(next).filter(isNear);
    if (lines.length === 0) break;
    last = lines.at(isDown ? -1 : 0);
    isBlocked ||= next.textContent === '' && hasGlyph(last);
  }
  return last && isBlocked && !isOnLine(last, caret) ? pointOn(last, caret.x) : undefined;
}

/** The far side of a glyph that is the next word. */
function pastGlyph([node, offset]: DomPoint, isForward: boolean): DomPoint | undefined {
  const sibling = isForward ? 'nextSibling' : 'previousSibling';
  const rest = node.nodeValue?.slice(...(isForward ? [offset] : [0, offset]));
  if (rest?.trim()) return undefined;
  let next = rest === undefined ? node.childNodes[offset - Number(!isForward)] : node.parentNode![sibling];
  while (next && !isGlyph(next) && next.textContent?.trim() === '' && next.nodeName !== 'BR') next = next[sibling];
  return isGlyph(next) ? beside(next, isForward) : undefined;
}

export function registerLineKeys(editor: LexicalEditor): () => void {
  /** The column that a run of moves keeps to. Once one move is made here, the browser no longer knows it. */
  let run: { readonly x: number; isOurs: boolean } | undefined;

  function destination(root: Element, focus: DomPoint, isDown: boolean): DomPoint | undefined {
    const paragraph = elementOf(focus[0])?.closest(PARAGRAPH);
    const caret = paragraph && root.contains(paragraph) && caretAt(focus);
    if (!caret) return undefined;
    run ??= { x: caret.x, isOurs: false };
    const neighbour = neighbourOf(paragraph, root, isDown);
    if (!run.isOurs && !paragraph.querySelector(GLYPH) && !neighbour?.querySelector(GLYPH)) return undefined;

    const lines = linesOf(paragraph);
    const index = lines.findIndex((line) => isOnLine(line, caret));
    const target = lines[index + (isDown ? 1 : -1)] ?? (neighbour && linesOf(neighbour).at(isDown ? 0 : -1));
    if (index < 0 || !target || !(run.isOurs ||= hasGlyph(target) || hasGlyph(lines[index]))) return undefined;
    return pointOn(target, run.x);
  }

  function $move(
    event: KeyboardEvent,
    isForward: boolean,
    to: (from: DomPoint, root: Element) => DomPoint | undefined,
  ): boolean {
    const root = editor.getRootElement();
    const shown = root?.ownerDocument.getSelection();
    if (!root || !shown?.focusNode || !$isRangeSelection($getSelection()) || !editor.isEditable()) return false;
    const { startContainer, startOffset, endContainer, endOffset } = shown.getRangeAt(0);
    const edge: DomPoint = isForward ? [endContainer, endOffset] : [startContainer, startOffset];
    const point = to(event.shiftKey ? [shown.focusNode, shown.focusOffset] : edge, root);
    if (!point) return false;
    event.preventDefault();
    if (event.shiftKey) shown.extend(...point);
    else shown.collapse(...point);
    scrollTo(point);
    return true;
  }

  const $vertically = (isDown: boolean) => (event: KeyboardEvent) =>
    !event.altKey &&
    !event.ctrlKey &&
    !event.metaKey &&
    $move(event, isDown, (from, root) => destination(root, from, isDown));

  function $toEdge(event: KeyboardEvent): boolean {
    const { key, altKey, ctrlKey, metaKey } = event;
    const keys = IS_APPLE ? ['ArrowLeft', 'ArrowRight'] : ['Home', 'End'];
    if (!keys.includes(key) || altKey || ctrlKey || metaKey !== IS_APPLE) return false;
    return $move(event, key === keys[1], (from) => lineEdge(from, key));
  }

  function $byWord(event: KeyboardEvent): boolean {
    const { key, altKey, ctrlKey, metaKey } = event;
    if (!/^Arrow(Left|Right)$/.test(key) || metaKey || altKey !== IS_APPLE || ctrlKey === IS_APPLE) return false;
    const focus = editor.getRootElement()?.ownerDocument.getSelection()?.focusNode;
    const isForward = !!focus && (key === 'ArrowRight') !== isRightToLeft(elementOf(focus)!);
    return $move(event, isForward, (from) => pastGlyph(from, isForward));
  }

  function $byPage(event: KeyboardEvent): boolean {
    const { key, altKey, ctrlKey, metaKey } = event;
    // On Apple's systems these keys only scroll.
    if (!IS_SAFARI || IS_APPLE || !/^Page(Up|Down)$/.test(key) || altKey || ctrlKey || metaKey) return false;
    return $move(event, key === 'PageDown', (from, root) => pastPage(from, root, key === 'PageDown'));
  }

  const endRun = (event: Event): void => {
    const { key, altKey, ctrlKey, metaKey } = event as KeyboardEvent;
    if (altKey || ctrlKey || metaKey || !/^(ArrowUp|ArrowDown|Shift)$/.test(key)) run = undefined;
  };
  return mergeRegister(
    editor.registerCommand(KEY_ARROW_UP_COMMAND, $vertically(false), COMMAND_PRIORITY_LOW),
    editor.registerCommand(KEY_ARROW_DOWN_COMMAND, $vertically(true), COMMAND_PRIORITY_LOW),
    editor.registerCommand(
      KEY_DOWN_COMMAND,
      (event) => $toEdge(event) || $byWord(event) || $byPage(event),
      COMMAND_PRIORITY_LOW,
    ),
    editor.registerRootListener((root) =>
      root
        ? mergeRegister(
            ...(['keydown', 'pointerdown', 'beforeinput', 'blur'] as const).map((type) =>
              registerEventListener(root, type, endRun),
            ),
          )
        : undefined,
    ),
  );
}
