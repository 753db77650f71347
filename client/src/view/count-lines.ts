function* boxesIn(root: HTMLElement): Generator<DOMRect> {
  const range = root.ownerDocument.createRange();
  const walker = root.ownerDocument.createTreeWalker(root, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    range.selectNodeContents(walker.currentNode);
    yield* range.getClientRects();
  }
  for (const element of root.querySelectorAll('br, hr, .glyphsync-glyph')) yield* element.getClientRects();
}

const middleOf = ({ top, bottom }: DOMRect): number => (top + bottom) / 2;
const holdsMiddleOf = (a: DOMRect, b: DOMRect): boolean => a.top <= middleOf(b) && middleOf(b) <= a.bottom;

/**
 * The lines that the browser has laid out in a view. Height would not tell, since each line has its own: so boxes are
 * taken from the top down, and one is on the current line if the middle of either lies within the other.
 */
export function countLines(root: HTMLElement): number {
  // Raised and lowered text is put on the baseline meanwhile, which moves no line break.
  root.dataset.measuring = '';
  const boxes = [...boxesIn(root)].filter(({ height }) => height > 0).sort((a, b) => a.top - b.top);
  delete root.dataset.measuring;
  let count = 0;
  let tallest: DOMRect | undefined;
  for (const box of boxes) {
    if (tallest && (holdsMiddleOf(tallest, box) || holdsMiddleOf(box, tallest))) {
      if (box.height > tallest.height) tallest = box;
    } else {
      count++;
      tallest = box;
    }
  }
  return count;
}
