// How pasted paragraphs meet the one that the caret is in.
import {
  appendSpan,
  type Attributes,
  cellOf,
  EMPTY_PARAGRAPH,
  filterAttributes,
  type Paragraph,
  paragraphLength,
  sliceSpans,
  type Span,
} from '@glyphsync/protocol/text';

function joinSpans(...parts: (readonly Span[])[]): Span[] {
  const spans: Span[] = [];
  for (const { text, attributes } of parts.flat()) appendSpan(spans, text, attributes);
  return spans;
}

const standsAlone = ({ attributes: { block } }: Paragraph): boolean =>
  block === 'cell' || block === 'rule' || block === 'code';

/** What the next paragraph would get if the person pressed Enter. */
export const continuing = (attributes: Attributes): Attributes =>
  filterAttributes(attributes, (name) => name !== 'checked' && name !== 'start');

/** Tables get new ids, so that a pasted one never runs on from the one it was copied from. */
function withNewTables(paragraphs: readonly Paragraph[], prefix: string): Paragraph[] {
  const ids = new Map<unknown, string>();
  return paragraphs.map((paragraph) => {
    const cell = cellOf(paragraph);
    if (!cell) return { ...paragraph };
    if (!ids.has(cell.table)) ids.set(cell.table, `${prefix}${ids.size}`);
    return { ...paragraph, attributes: { ...paragraph.attributes, cell: { ...cell, table: ids.get(cell.table)! } } };
  });
}

/** The paragraphs that replace `target`, and the offset in them at which the pasted text ends. */
export function spliceInto(
  target: Paragraph,
  offset: number,
  given: readonly Paragraph[],
): { paragraphs: Paragraph[]; end: number } {
  const head = sliceSpans(target.spans, 0, offset);
  const tail = sliceSpans(target.spans, offset, Infinity);
  // A cell or a code block holds no other kind of block.
  const isEnclosed = standsAlone(target) && target.attributes.block !== 'rule';
  const pasted = isEnclosed
    ? given.map(({ spans }) => ({ attributes: target.attributes, spans }))
    : withNewTables(given, Math.random().toString(36).slice(2, 8));
  const isInline = pasted.length === 1 && pasted[0]!.attributes.block === 'code' && target.spans.length > 0;
  const isApart = (paragraph: Paragraph): boolean => !isEnclosed && !isInline && standsAlone(paragraph);

  if (isApart(pasted[0]!) && head.length > 0) pasted.unshift(EMPTY_PARAGRAPH);
  if (isApart(pasted.at(-1)!)) pasted.push(EMPTY_PARAGRAPH);
  const [first, last] = [pasted[0]!, pasted.at(-1)!];
  const isPlain = Object.keys(first.attributes).length === 0;
  const keepsKind =
    head.length > 0 || isPlain || (pasted.length === 1 && (tail.length > 0 || 'block' in target.attributes));
  pasted[0] = { attributes: keepsKind ? target.attributes : first.attributes, spans: joinSpans(head, first.spans) };

  const end = pasted.reduce((length, paragraph) => length + paragraphLength(paragraph) + 1, -1);
  const { attributes, spans } = pasted.at(-1)!;
  const isOnlyTail = pasted.length > 1 && last.spans.length === 0 && tail.length > 0;
  pasted[pasted.length - 1] = {
    attributes: isOnlyTail ? continuing(target.attributes) : attributes,
    spans: joinSpans(spans, tail),
  };
  return { paragraphs: pasted, end };
}
