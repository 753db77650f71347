import { type Attributes, type AttributeValue, NO_ATTRIBUTES, sameValue } from './attributes.ts';
import { OBJECT_CHARACTER } from './glyph.ts';
import type { Paragraph, Span } from './paragraph.ts';
import type { Range } from './range.ts';

export interface Run {
  readonly range: Range;
  readonly attributes: Attributes;
}

/** A longest stretch of text over which one attribute has one value, or none. */
export interface AttributeRun<Value> {
  readonly range: Range;
  readonly value: Value | undefined;
}

const NEWLINE: Span = { text: '\n', attributes: NO_ATTRIBUTES };

function* spansAndNewlines(paragraphs: readonly Paragraph[]): Generator<Span> {
  for (const [index, { spans }] of paragraphs.entries()) {
    if (index > 0) yield NEWLINE;
    yield* spans;
  }
}

/** Gathers neighbouring spans for as long as each `continues` the one before. */
function gatherRuns(paragraphs: readonly Paragraph[], continues: (a: Span, b: Span) => boolean): Run[] {
  const runs: { range: [number, number]; attributes: Attributes }[] = [];
  let previous: Span | undefined;
  let offset = 0;
  for (const span of spansAndNewlines(paragraphs)) {
    if (previous && continues(previous, span)) runs.at(-1)!.range[1] += span.text.length;
    else runs.push({ range: [offset, span.text.length], attributes: span.attributes });
    offset += span.text.length;
    previous = span;
  }
  return runs;
}

export const allRuns = (paragraphs: readonly Paragraph[]): Run[] =>
  gatherRuns(
    paragraphs,
    (a, b) => a.text !== OBJECT_CHARACTER && b.text !== OBJECT_CHARACTER && sameValue(a.attributes, b.attributes),
  );

export function runsBy<Value>(
  paragraphs: readonly Paragraph[],
  read: (attributes: Attributes) => Value | undefined,
): AttributeRun<Value>[] {
  const valueOf = (span: Span): AttributeValue | undefined => read(span.attributes) as AttributeValue | undefined;
  return gatherRuns(paragraphs, (a, b) => sameValue(valueOf(a), valueOf(b))).map(({ range, attributes }) => ({
    range,
    value: read(attributes),
  }));
}
