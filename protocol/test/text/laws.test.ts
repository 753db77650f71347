// Random operations, checked against a model that keeps one entry for each UTF-16 unit.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attributed, AttributedText, sameValue } from '../../src/text/index.ts';
import { cat } from './notation.ts';

const SETTINGS = { seed: 5, numRuns: Number(process.env.FUZZ_RUNS ?? 300) };

const style = fc.record({ bold: fc.boolean(), color: fc.constantFrom('red', 'blue', false) }, { requiredKeys: [] });
const piece = fc.tuple(fc.constantFrom('a', 'bc', ' ', cat), style).map(([part, of]) => attributed.style(of)(part));
const paragraph = fc
  .tuple(fc.array(piece, { maxLength: 4 }), fc.constantFrom(false, 'h1', 'bullet'))
  .map(([pieces, block]) => attributed.style({ block })(pieces));
const anyText = fc.array(paragraph, { maxLength: 4 }).map((paragraphs) => attributed.paragraphs(paragraphs));
const textAndRange = anyText.chain((text) =>
  fc.tuple(fc.nat(text.length), fc.nat(text.length)).map(([a, b]) => [text, Math.min(a, b), Math.max(a, b)]),
);

const unitsOf = (text) =>
  text.paragraphs.flatMap(({ spans }, index) => [
    ...(index > 0 ? [{ unit: '\n' }] : []),
    ...spans.flatMap((span) => span.text.split('').map((unit) => ({ unit, ...span.attributes }))),
  ]);

function expectText(text, units) {
  expect(unitsOf(text)).toEqual(units);
  expect(text.glyphs.size).toBe(Number(units.some(({ glyph }) => glyph)));
  for (const { spans } of text.paragraphs) {
    const couldMerge = (span, index) =>
      index > 0 && span.text !== '\ufffc' && sameValue(span.attributes, spans[index - 1].attributes);
    expect(spans.filter((span, index) => span.text === '' || couldMerge(span, index))).toEqual([]);
  }
}

test('slices hold the right characters, and join into the text again', () => {
  const law = ([text, from, to]) => {
    expectText(text.slice(from, to), unitsOf(text).slice(from, to));
    expect(text.slice(0, from).concat(text.slice(from, to), text.slice(to)).equals(text)).toBe(true);
  };
  fc.assert(fc.property(textAndRange, law), SETTINGS);
});

test('concatenation is associative, and changes none of its operands', () => {
  const law = (a, b, c) => {
    const before = [a, b, c].flatMap(unitsOf);
    expectText(AttributedText.join([a, b, c]), before);
    expect(
      a
        .concat(b)
        .concat(c)
        .equals(a.concat(b.concat(c))),
    ).toBe(true);
    expect([a, b, c].flatMap(unitsOf)).toEqual(before);
  };
  fc.assert(fc.property(anyText, anyText, anyText, law), SETTINGS);
});

test('replace splices, and replacing a part with itself changes nothing', () => {
  const law = ([text, from, to], other) => {
    expectText(text.replace([from, to - from], other), unitsOf(text).toSpliced(from, to - from, ...unitsOf(other)));
    expect(text.replace([from, to - from], (part) => part).equals(text)).toBe(true);
  };
  fc.assert(fc.property(textAndRange, anyText, law), SETTINGS);
});

test('merging changes exactly the target', () => {
  const merged = (unit, attributes) =>
    Object.fromEntries(Object.entries({ ...unit, ...attributes }).filter(([, value]) => value !== false));
  const law = ([text, from, to], attributes) => {
    const where = (isIn) => unitsOf(text).map((unit, at) => (isIn(unit.unit, at) ? merged(unit, attributes) : unit));
    expectText(
      text.mergeAttributes(attributes, [from, to - from]),
      where((unit, at) => unit !== '\n' && at >= from && at < to),
    );
    expectText(
      text.mergeAttributes(attributes, /[ab]/),
      where((unit) => 'ab'.includes(unit)),
    );
  };
  fc.assert(fc.property(textAndRange, style, law), SETTINGS);
});

test('runs spell out the text', () => {
  const law = (text) => {
    const units = text
      .runs()
      .flatMap(({ range: [location, length], attributes }) =>
        Array.from({ length }, (_, index) => ({ unit: text.string[location + index], ...attributes })),
      );
    expect(units).toEqual(unitsOf(text));
  };
  fc.assert(fc.property(anyText, law), SETTINGS);
});
