import { ChevronDown, ChevronUp, X } from 'lucide';
import { iconButton } from '../ui/controls.ts';
import { h } from '../ui/element.ts';
import { removeHighlight } from '../ui/highlights.ts';
import { visibleBox } from '../ui/viewport.ts';
import { watchBlocks } from './block-cache.ts';
import { type Line, linesOf } from './lines.ts';

/** Static, because the browser updates every live range at every keystroke. */
type Match = { readonly range: StaticRange; readonly glyph?: Element };

/** Ignores case, and takes any space for any other and straight quotes for curly ones. */
function patternFor(query: string): RegExp {
  const source = query
    .replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&')
    .replace(/\s/g, '\\s')
    .replace(/['‘’]/g, "['‘’]")
    .replace(/["“”]/g, '["“”]');
  return new RegExp(`${source.normalize('NFC')}|${source.normalize('NFD')}`, 'giu');
}

function matchesIn({ text, pieces, glyphs }: Line, pattern: RegExp): Match[] {
  const found: (Match & { start: number })[] = [];
  let piece = 0;
  const pointAt = (offset: number, isEnd: boolean): [Text, number] => {
    while ((pieces[piece + 1]?.start ?? Infinity) <= offset - Number(isEnd)) piece++;
    return [pieces[piece]!.node, offset - pieces[piece]!.start];
  };
  for (const { index: start, 0: matched } of text.matchAll(pattern)) {
    const [startContainer, startOffset] = pointAt(start, false);
    const [endContainer, endOffset] = pointAt(start + matched.length, true);
    found.push({ start, range: new StaticRange({ startContainer, startOffset, endContainer, endOffset }) });
  }
  for (const { element, description, start } of glyphs) {
    if (description.search(pattern) < 0) continue;
    const parent = element.parentNode!;
    const startOffset = [...parent.childNodes].indexOf(element as ChildNode);
    const range = new StaticRange({
      startContainer: parent,
      startOffset,
      endContainer: parent,
      endOffset: startOffset + 1,
    });
    found.push({ start, range, glyph: element });
  }
  return found.sort((a, b) => a.start - b.start);
}

function liveRange({ range }: Match): Range {
  const live = new Range();
  // The text may have shrunk since the match was found.
  const within = (node: Node, offset: number): number =>
    Math.min(offset, node instanceof Text ? node.length : node.childNodes.length);
  live.setStart(range.startContainer, within(range.startContainer, range.startOffset));
  live.setEnd(range.endContainer, within(range.endContainer, range.endOffset));
  return live;
}

function paint(name: string, matches: Match[]): void {
  const highlight = new Highlight();
  for (const { range, glyph } of matches) {
    // A highlight does not paint images.
    if (glyph) glyph.setAttribute(`data-${name}`, '');
    else highlight.add(range);
  }
  CSS.highlights.set(name, highlight);
}

function erase(name: string): void {
  removeHighlight(name);
  for (const glyph of document.querySelectorAll(`[data-${name}]`)) glyph.removeAttribute(`data-${name}`);
}

let focusOpenBar: (() => void) | undefined;

/** Highlights matches in `content` without touching its nodes, and leaves the current one selected on closing. */
export function openFind(content: HTMLElement, host: HTMLElement): void {
  if (focusOpenBar) return focusOpenBar();
  let matches: Match[] = [];
  let current = 0;
  let stopWatching: (() => void) | undefined;

  const input = h('input', { type: 'text', ariaLabel: 'Find in document', placeholder: 'Find', oninput: search });
  const count = h('output', { ariaLabel: 'Matches' });
  const bar = h(
    'div',
    { className: 'find', role: 'search', onkeydown: onKeyDown },
    input,
    count,
    iconButton(ChevronUp, 'Previous match', () => step(-1)),
    iconButton(ChevronDown, 'Next match', () => step(1)),
    iconButton(X, 'Close find', close),
  );

  function showCurrent(scroll: boolean): void {
    const match = matches[current];
    erase('find-current');
    count.value = match ? `${current + 1} of ${matches.length}` : input.value && 'No matches';
    if (!match) return;
    paint('find-current', [match]);
    if (!scroll) return;
    const { top, bottom } = liveRange(match).getBoundingClientRect();
    const [from, to] = [bar.getBoundingClientRect().bottom, visibleBox().bottom];
    if (top < from || bottom > to - 48) scrollBy(0, top - (from + to) / 2);
  }

  function show(found: Match[], isNewSearch: boolean): void {
    matches = found;
    const top = host.getBoundingClientRect().bottom;
    if (isNewSearch) current = matches.findIndex((match) => liveRange(match).getBoundingClientRect().top >= top);
    current = Math.max(0, Math.min(current, matches.length - 1));
    erase('find-match');
    paint('find-match', matches);
    // Someone else's edit refreshes the matches, but must not scroll the page.
    showCurrent(isNewSearch);
  }

  function search(): void {
    stopWatching?.();
    const query = input.value.replaceAll('\ufffc', '');
    if (query === '') return show([], false);
    const pattern = patternFor(query);
    let isNewSearch = true;
    const read = (block: Element): Match[] => linesOf(block).flatMap((line) => matchesIn(line, pattern));
    stopWatching = watchBlocks(content, 50, read, (blocks) => {
      show(blocks.flat(), isNewSearch);
      isNewSearch = false;
    });
  }

  function step(by: 1 | -1): void {
    current = (current + by + matches.length) % (matches.length || 1);
    showCurrent(true);
  }

  function close(): void {
    stopWatching?.();
    erase('find-match');
    erase('find-current');
    bar.remove();
    focusOpenBar = undefined;
    const match = matches[current];
    if (match) {
      getSelection()?.removeAllRanges();
      getSelection()?.addRange(liveRange(match));
    }
    content.focus({ preventScroll: true });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.isComposing) return;
    if (event.key === 'Escape') close();
    else if (event.key === 'Enter' && event.target === input) step(event.shiftKey ? -1 : 1);
  }

  focusOpenBar = () => {
    const selection = getSelection();
    const selected = selection && content.contains(selection.anchorNode) ? selection.toString() : '';
    if (/^.{1,100}$/.test(selected)) input.value = selected;
    input.focus();
    input.select();
    search();
  };
  host.append(bar);
  focusOpenBar();
}
