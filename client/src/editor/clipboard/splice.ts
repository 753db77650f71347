// How pasted paragraphs meet the one that the caret is in.
import {
  appendSpan,
  type Attributes,
  cellOf,
  EMPTY_PARAGRAPH,
  filterAttributes,
  isBlockDecorator,
  layered,
  PATH,
  MAX_DEPTH,
  type Paragraph,
  paragraphLength,
  paragraphStyle,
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

const isItem = ({ attributes: { block } }: Paragraph): boolean =>
  block === 'bullet' || block === 'number' || block === 'check';

/** Body text and lists that are pasted into a list become part of it, and whatever is pasted into a quote is quoted. */
function fitted(paragraphs: readonly Paragraph[], target: Paragraph): readonly Paragraph[] {
  const { block, indent = 0, quote } = paragraphStyle(target.attributes);
  const joinsList =
    isItem(target) &&
    paragraphs.every(
      (each) => isItem(each) || (!each.attributes.block && !isBlockDecorator(each) && !(PATH in each.attributes)),
    );
  const written = paragraphs.filter(({ spans }) => spans.length > 0);
  const top = written.reduce((least, each) => Math.min(least, paragraphStyle(each.attributes).indent ?? 0), MAX_DEPTH);
  return paragraphs.map((paragraph) => {
    const own = paragraphStyle(paragraph.attributes);
    const depth = Math.max(0, (own.indent ?? 0) - top);
    // A tick would be lost in any other kind of list.
    const keepsKind = own.block === 'check' || (own.block && depth > 0);
    const inList = joinsList && {
      ...(!keepsKind && { block, start: false }),
      indent: Math.min(indent + depth, MAX_DEPTH) || false,
    };
    const inQuote = quote && !own.quote && !cellOf(paragraph) && { quote };
    return { attributes: layered(paragraph.attributes, { ...inList, ...inQuote }), spans: paragraph.spans };
  });
}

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
    : withNewTables(fitted(given, target), Math.random().toString(36).slice(2, 8));
  // One line of code in a line of text is inline code.
  const isInline = given.length === 1 && given[0]!.attributes.block === 'code' && target.attributes.block !== 'code';
  if (isInline && (target.spans.length > 0 || isEnclosed)) {
    const spans = given[0]!.spans.map((span) => ({ ...span, attributes: { ...span.attributes, code: true } }));
    pasted[0] = { attributes: target.attributes, spans };
  }
  const isApart = (paragraph: Paragraph): boolean =>
    !isEnclosed && (standsAlone(paragraph) || isBlockDecorator(paragraph) || PATH in paragraph.attributes);

  if (isApart(pasted[0]!) && head.length > 0) pasted.unshift(EMPTY_PARAGRAPH);
  if (isApart(pasted.at(-1)!)) pasted.push(EMPTY_PARAGRAPH);
  const [first, last] = [pasted[0]!, pasted.at(-1)!];
  const isPlain =
    given[0]!.attributes === target.attributes || (Object.keys(given[0]!.attributes).length === 0 && !isApart(first));
  const keepsKind =
    head.length > 0 ||
    isPlain ||
    (pasted.length === 1 && (tail.length > 0 || ('block' in target.attributes && !isItem(first))));
  // Text that is pushed down whole takes its tick along.
  const isPushedDown = pasted.length > 1 && head.length === 0 && tail.length > 0;
  const kept = isPushedDown ? layered(target.attributes, { checked: false }) : target.attributes;
  const { start } = target.attributes;
  const own = start && first.attributes.block === 'number' ? { ...first.attributes, start } : first.attributes;
  pasted[0] = { attributes: keepsKind ? kept : own, spans: joinSpans(head, first.spans) };

  const end = pasted.reduce((length, paragraph) => length + paragraphLength(paragraph) + 1, -1);
  const { attributes, spans } = pasted.at(-1)!;
  const isOnlyTail = pasted.length > 1 && last.spans.length === 0 && tail.length > 0;
  const lastOwn = isOnlyTail ? continuing(target.attributes) : attributes;
  const hasTick = isPushedDown && target.attributes.checked && lastOwn.block === 'check';
  pasted[pasted.length - 1] = {
    attributes: hasTick ? { ...lastOwn, checked: true } : lastOwn,
    spans: joinSpans(spans, tail),
  };
  return { paragraphs: pasted, end };
}
