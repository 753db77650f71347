// Random documents for round trips. A format's test names what the format keeps, and only that is generated.
import { TextWriter } from '@glyphsync/protocol/text';
import fc from 'fast-check';

/** For `fc.assert`: the same cases every time, and more of them when `FUZZ_RUNS` asks. */
export const seeded = (numRuns) => ({ seed: 20240610, numRuns: Number(process.env.FUZZ_RUNS ?? numRuns) });

const PIECES = [
  ['word', 'a', 'Z', '7', ' ', ' ', '  ', '\t', '\u00a0', 'é', 'e\u0301', '“', '漢字', 'שלום', '😀', '👩‍👩‍👧'],
  '*_~`\\{}[]()<>&"\'#|!^:;=+-.@'.split(''),
  ['**', '```', '1.', '2) ', '- ', '> ', '---', '[x] ', '&amp;', '<b>', '</p>', '\\par ', ':smile:'],
  ['https://example.com', 'www.example.com', 'me@example.com'],
].flat();

const on = fc.constant(true);
const color = fc.constantFrom('#ff0000', '#0a84ff', '#000000', '#ffffff', '#34c759');
const customValue = fc.constantFrom(true, 0, 2.5, 'a "b" \'c\' <d> (e) [f] |\\\n', [1, 'two', null], {
  id: 7,
  tags: ['x'],
});

const CHARACTER_VALUES = {
  bold: on,
  italic: on,
  underline: on,
  strikethrough: on,
  code: on,
  link: fc.constantFrom('https://example.com/', 'https://example.com/a_(b)?c=1&d=%20#e', 'mailto:me@example.com'),
  color,
  backgroundColor: color,
  underlineColor: color,
  strikethroughColor: color,
  fontFamily: fc.constantFrom('Georgia', 'Times New Roman', 'Avenir Next'),
  fontSize: fc.constantFrom(9, 10.5, 18, 72),
  kern: fc.constantFrom(-0.5, 2),
  baselineOffset: fc.constantFrom(-2, 3),
  script: fc.constantFrom('super', 'sub'),
  mention: customValue,
  'com.example.note': customValue,
};

const PARAGRAPH_VALUES = {
  quote: fc.constantFrom(1, 2),
  indent: fc.constantFrom(1, 2),
  align: fc.constantFrom('left', 'center', 'right', 'justify'),
  direction: fc.constantFrom('ltr', 'rtl'),
  lineSpacing: fc.constantFrom(2, 6.5),
  paragraphSpacing: fc.constantFrom(4, 18),
  firstLineIndent: fc.constantFrom(-18, 36),
  section: customValue,
};

export const BLOCKS = ['body', 'heading', 'bullet', 'number', 'check', 'code', 'rule', 'table'];

const sometimes = (value) => fc.oneof({ arbitrary: fc.constant(undefined), weight: 3 }, value);

const someOf = (values, names) =>
  fc.record(Object.fromEntries(names.map((name) => [name, sometimes(values[name])])), { noNullPrototype: true });

/** Each gives a block's paragraphs as `[attributes, spans]`. */
function blockArbitraries(line, codeLine) {
  const item = (block, rest) =>
    fc
      .tuple(fc.record({ indent: sometimes(fc.constantFrom(1, 1, 2)), ...rest }), line)
      .map(([attributes, spans]) => [{ block, ...attributes }, spans]);
  const several = (paragraph) => fc.array(paragraph, { minLength: 1, maxLength: 3 });
  const rows = fc
    .integer({ min: 1, max: 3 })
    .chain((width) => several(fc.array(line, { minLength: width, maxLength: width })));
  return {
    body: line.map((spans) => [[{}, spans]]),
    heading: fc.tuple(fc.integer({ min: 1, max: 6 }), line).map(([level, spans]) => [[{ block: `h${level}` }, spans]]),
    bullet: several(item('bullet')),
    number: several(item('number', { start: sometimes(fc.constantFrom(0, 20, 50)) })),
    check: several(item('check', { checked: fc.boolean() })),
    code: fc
      .tuple(sometimes(fc.constantFrom('js', 'c++')), several(codeLine))
      .map(([language, lines]) => lines.map((spans) => [{ block: 'code', language }, spans])),
    rule: fc.constant([[{ block: 'rule' }, []]]),
    table: rows.map((rows) =>
      rows.flatMap((cells, row) =>
        cells.map((spans, column) => [
          { block: 'cell', cell: { row: `r${row + 1}`, column: `c${column + 1}` } },
          spans,
        ]),
      ),
    ),
  };
}

function assemble(blocks) {
  const writer = new TextWriter();
  let tables = 0;
  let isFirst = true;
  for (const [shared, paragraphs] of blocks) {
    if (paragraphs[0][0].cell) tables++;
    for (const [own, spans] of paragraphs) {
      const attributes = { ...shared, ...own, cell: own.cell && { table: `t${tables}`, ...own.cell } };
      if (isFirst) writer.setParagraph(attributes);
      else writer.newParagraph(attributes);
      isFirst = false;
      for (const [content, style] of spans) {
        if (typeof content === 'string') writer.text(content, style);
        else writer.glyph(content.hash, content.glyph, { ...style, ...content.size });
      }
    }
  }
  return writer.finish();
}

/**
 * - `characters`, `paragraphs`, `blocks`: names from `CHARACTER_VALUES`, `PARAGRAPH_VALUES` and `BLOCKS`.
 * - `glyphs`: `{hash, glyph}` values, as `createGlyph` makes them. Add `size: {width, height}` for a picture.
 * - `lineBreaks`: whether U+2028 occurs. `styledCode`: whether code blocks hold more than plain text.
 *
 * Tables are complete, with ids `t1`, `r1` and `c1` counted from the top.
 */
export function arbitraryText({
  characters = Object.keys(CHARACTER_VALUES),
  paragraphs = Object.keys(PARAGRAPH_VALUES),
  blocks = BLOCKS,
  glyphs = [],
  lineBreaks = true,
  styledCode = true,
} = {}) {
  const words = (pieces) =>
    fc.array(fc.constantFrom(...pieces), { minLength: 1, maxLength: 4 }).map((all) => all.join(''));
  const text = words(lineBreaks ? [...PIECES, '\u2028', '\u2028'] : PIECES);
  const content = glyphs.length > 0 ? fc.oneof({ arbitrary: text, weight: 5 }, fc.constantFrom(...glyphs)) : text;
  const line = fc.array(fc.tuple(content, fc.oneof(fc.constant({}), someOf(CHARACTER_VALUES, characters))), {
    maxLength: 5,
  });
  const plainLine = fc.array(fc.tuple(words(PIECES), fc.constant({})), { maxLength: 2 });
  const kinds = blockArbitraries(line, styledCode ? line : plainLine);
  const block = fc.tuple(someOf(PARAGRAPH_VALUES, paragraphs), fc.oneof(...blocks.map((name) => kinds[name])));
  return fc.array(block, { minLength: 1, maxLength: 6 }).map(assemble);
}
