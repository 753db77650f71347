import { type Block, groupBlocks } from '@glyphsync/protocol/formats';
import { AttributedText } from '@glyphsync/protocol/text';

/** Which part of the text gives way to the ellipsis. */
export type Truncation = 'head' | 'middle' | 'tail';

const ELLIPSIS = '…';

/** The text with each numbered item's `start` set to its number, which it then keeps when those before it are cut. */
function withStatedNumbers(text: AttributedText): AttributedText {
  const paragraphs = text.paragraphs.map((each) => ({ ...each }));
  const visit = (block: Block): void => {
    if (block.kind === 'quote') block.children.forEach(visit);
    if (block.kind !== 'list') return;
    let start = block.start;
    for (const { paragraph, children } of block.items) {
      if (paragraph && block.type === 'number') {
        Object.assign(paragraph, { attributes: { ...paragraph.attributes, start: start++ } });
      }
      children.forEach(visit);
    }
  };
  groupBlocks(paragraphs).forEach(visit);
  return new AttributedText(paragraphs, text.glyphs);
}

/** A function from a number of UTF-16 units to the text with about that many kept, in whole graphemes. */
function shortener(whole: AttributedText, truncation: Truncation): (kept: number) => AttributedText {
  const numbered = truncation === 'tail' ? whole : withStatedNumbers(whole);
  const graphemes = new Intl.Segmenter().segment(whole.string);
  const head = (length: number): AttributedText =>
    whole.slice(0, whole.string.slice(0, graphemes.containing(length)!.index).trimEnd().length);
  const tail = (length: number): AttributedText => {
    const { index, segment } = graphemes.containing(whole.length - length - 1)!;
    return numbered.slice(whole.length - whole.string.slice(index + segment.length).trimStart().length);
  };
  const ended = (text: AttributedText): AttributedText => text.replace([text.length, 0], ELLIPSIS);
  return (kept) => {
    if (truncation === 'tail') return ended(head(kept));
    if (truncation === 'head') return tail(kept).replace([0, 0], ELLIPSIS);
    return ended(head(Math.ceil(kept / 2))).concat(tail(Math.floor(kept / 2)));
  };
}

/**
 * The text itself if it `fits`, or else the most of it that does with an ellipsis. The search grows from a short piece,
 * so the start of a long document costs no layout of the rest.
 */
export function truncate(
  text: AttributedText,
  truncation: Truncation,
  fits: (candidate: AttributedText) => boolean,
): AttributedText {
  if (text.length === 0) return text;
  const shortened = shortener(text, truncation);
  let most = 0;
  let tooMany = 256;
  while (tooMany < text.length && fits(shortened(tooMany))) [most, tooMany] = [tooMany, tooMany * 2];
  // An ellipsis takes room too, so a text may fit although nearly all of it with one does not.
  if (text.length <= tooMany * 2 && fits(text)) return text;
  tooMany = Math.min(tooMany, text.length);
  while (tooMany - most > 1) {
    const kept = (most + tooMany) >> 1;
    if (fits(shortened(kept))) most = kept;
    else tooMany = kept;
  }
  return shortened(most);
}
