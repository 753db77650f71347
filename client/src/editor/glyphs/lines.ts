// Where the caret can stand in a paragraph, by what is on the screen. Browsers work this out wrongly beside glyphs.

export type DomPoint = readonly [node: Node, offset: number];

export const GLYPH = '.glyphsync-glyph';
export const PARAGRAPH = 'p, li, blockquote, h1, h2, h3, h4, h5, h6, code.glyphsync-code';

export const isGlyph = (node: Node | null | undefined): node is HTMLElement =>
  node?.nodeType === Node.ELEMENT_NODE && (node as Element).matches(GLYPH);

export const elementOf = (node: Node): Element | null =>
  node.nodeType === Node.ELEMENT_NODE ? (node as Element) : node.parentElement;

export function beside(node: Node, isAfter: boolean): DomPoint {
  const parent = node.parentNode!;
  return [parent, Array.prototype.indexOf.call(parent.childNodes, node) + Number(isAfter)];
}

export const isRightToLeft = (element: Element): boolean => getComputedStyle(element).direction === 'rtl';

export function nearerSide(glyph: Element, x: number): DomPoint {
  const { left, right } = glyph.getBoundingClientRect();
  return beside(glyph, 2 * x > left + right !== isRightToLeft(glyph));
}

function rangeOf(node: Node, from: number, to: number): Range {
  const range = node.ownerDocument!.createRange();
  range.setStart(node, from);
  range.setEnd(node, to);
  return range;
}

/** A glyph, a line break, or what one line shows of a text node. */
interface Piece {
  readonly node: Node;
  readonly box: DOMRect;
}

export interface Line {
  readonly pieces: Piece[];
  top: number;
  bottom: number;
}

function piecesOf(parent: Node): Piece[] {
  return [...parent.childNodes].flatMap((node): Piece[] => {
    if (node.nodeType === Node.TEXT_NODE)
      return [...rangeOf(node, 0, (node as Text).length).getClientRects()].map((box) => ({ node, box }));
    if (isGlyph(node) || node.nodeName === 'BR') return [{ node, box: (node as Element).getBoundingClientRect() }];
    return /^[UO]L$/.test(node.nodeName) ? [] : piecesOf(node);
  });
}

export function isOnLine(line: Pick<Line, 'top' | 'bottom'>, { top, bottom }: Pick<Line, 'top' | 'bottom'>): boolean {
  const shared = Math.min(line.bottom, bottom) - Math.max(line.top, top);
  return 2 * shared > Math.min(line.bottom - line.top, bottom - top);
}

export function linesOf(paragraph: Element): Line[] {
  const lines: Line[] = [];
  for (const piece of piecesOf(paragraph).filter(({ box }) => box.height > 0)) {
    const { top, bottom } = piece.box;
    const line = lines.at(-1);
    if (line && isOnLine(line, piece.box)) {
      line.pieces.push(piece);
      Object.assign(line, { top: Math.min(line.top, top), bottom: Math.max(line.bottom, bottom) });
    } else lines.push({ pieces: [piece], top, bottom });
  }
  return lines;
}

const graphemes = new Intl.Segmenter();

/** The offset nearest to `x` among those of a text that are on one line. */
function offsetNear(text: Text, line: Line, x: number): number {
  const boxOf = (from: number, to: number): DOMRect | undefined => [...rangeOf(text, from, to).getClientRects()].at(-1);
  const isAbove = (box: DOMRect | undefined): boolean => !!box && box.top < line.top && !isOnLine(line, box);
  let [first, end] = [0, text.length];
  while (first < end) {
    const middle = (first + end) >> 1;
    if (isAbove(boxOf(middle, middle + 1))) first = middle + 1;
    else end = middle;
  }
  let best = { offset: first, distance: Infinity };
  const consider = (offset: number): void => {
    const box = boxOf(offset, offset);
    const distance = box && isOnLine(line, box) ? Math.abs(box.left - x) : Infinity;
    if (distance < best.distance) best = { offset, distance };
  };
  for (const { index, segment } of graphemes.segment(text.data.slice(first))) {
    const box = boxOf(first + index, first + index + segment.length);
    if (box && !isOnLine(line, box)) return best.offset;
    consider(first + index);
  }
  consider(text.length);
  return best.offset;
}

export function pointNear(line: Line, x: number): DomPoint {
  const distance = ({ box }: Piece): number => Math.max(box.left - x, x - box.right, 0);
  const { node } = line.pieces.reduce((best, piece) => (distance(piece) < distance(best) ? piece : best));
  if (isGlyph(node)) return nearerSide(node, x);
  return node.nodeType === Node.TEXT_NODE ? [node, offsetNear(node as Text, line, x)] : beside(node, false);
}

/** Where a caret at a point is drawn. */
export function caretAt([node, offset]: DomPoint): { x: number; top: number; bottom: number } | undefined {
  if (node.nodeType === Node.TEXT_NODE) {
    const box = [...rangeOf(node, offset, offset).getClientRects()].at(-1);
    return box && { x: box.left, top: box.top, bottom: box.bottom };
  }
  const [before, after] = [node.childNodes[offset - 1], node.childNodes[offset]];
  const next = after && !(isGlyph(before) && /^(BR|IMG)$/.test(after.nodeName)) ? after : undefined;
  const neighbour = next ?? before;
  if (!neighbour) return undefined;
  if (!isGlyph(neighbour) && neighbour.nodeName !== 'BR') {
    const length = neighbour.nodeValue?.length ?? neighbour.childNodes.length;
    return caretAt([neighbour, next ? 0 : length]);
  }
  const { left, right, top, bottom } = (neighbour as Element).getBoundingClientRect();
  return { x: !next === isRightToLeft(neighbour as Element) ? left : right, top, bottom };
}
