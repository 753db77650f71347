// Chromium's keys pass over whatever it is skipping, so from a caret that is off the screen Down could go down by pages.
import { IS_CHROME, mergeRegister, registerEventListener } from 'lexical';
import { elementOf } from '../glyphs/lines.ts';
import { chunkOf } from './chunks.ts';

/** Each is more than a screen's height, which is the furthest that a key goes. */
const CHUNKS_AROUND = 2;
const ROWS_AROUND = 60;

function around(middle: Element | null | undefined, count: number): HTMLElement[] {
  return (['previousElementSibling', 'nextElementSibling'] as const).flatMap((side) => {
    const found: HTMLElement[] = [];
    for (let next = middle?.[side]; next && found.length < count; next = next[side]) found.push(next as HTMLElement);
    return found;
  });
}

/** Has what lies around the caret laid out while a key may move through it. */
export function drawNearCaret(root: HTMLElement): () => void {
  const drawn: HTMLElement[] = [];

  function release(): void {
    for (const element of drawn.splice(0)) element.style.contentVisibility = '';
  }

  function onKeyDown({ key, ctrlKey }: KeyboardEvent): void {
    // Apple's systems also move by Ctrl and a letter.
    if (!ctrlKey && !/^(Arrow|Page|Backspace|Delete)/.test(key)) return;
    const focus = root.ownerDocument.getSelection()?.focusNode;
    const element = focus && root.contains(focus) ? elementOf(focus) : null;
    if (!element) return;
    const rows = around(element.closest('[data-long] > table > tr'), ROWS_AROUND);
    const isSkipped = (row: Element): boolean =>
      !row.firstElementChild?.checkVisibility({ contentVisibilityAuto: true });
    for (const near of [...around(chunkOf(root, element), CHUNKS_AROUND), ...rows.filter(isSkipped)]) {
      near.style.contentVisibility = 'visible';
      drawn.push(near);
    }
  }

  if (!IS_CHROME) return release;
  return mergeRegister(
    release,
    registerEventListener(root, 'keydown', onKeyDown, { capture: true }),
    registerEventListener(root, 'keyup', release),
  );
}
