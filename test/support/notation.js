// A one-line notation for documents. `¶` is a paragraph break and `◆` a glyph. `<b>`, `<bi>` … `</>` style text:
// b bold, i italic, u underline, l a link, c the custom attribute `comment`. A paragraph may start with `> ` for each
// quote level, `→` for each indent, then `# `, `## `, `- `, `1. `, `[ ] `, `[x] `, "` " (code), `---` or `|a1| ` (the
// cell in column a, row 1). A `†` is printed at the end of a paragraph that has `comment` itself.
import { readFileSync } from 'node:fs';
import { TextWriter } from '@glyphsync/protocol/text';

export const mergeCases = JSON.parse(readFileSync(new URL('merge-cases.json', import.meta.url), 'utf8'));

export const GLYPH = 'a'.repeat(64);
export const GLYPH_RECORD = {
  contentIdentifier: 'diamond',
  contentDescription: 'a diamond',
  contentType: 'image/png',
  byteLength: 100,
};
export const LINK = 'https://example.com/';

const STYLES = {
  b: ['bold', true],
  i: ['italic', true],
  u: ['underline', true],
  l: ['link', LINK],
  c: ['comment', 'note'],
};

const BLOCKS = Object.entries({
  '# ': { block: 'h1' },
  '## ': { block: 'h2' },
  '- ': { block: 'bullet' },
  '1. ': { block: 'number' },
  '[x] ': { block: 'check', checked: true },
  '[ ] ': { block: 'check' },
  '` ': { block: 'code' },
  '---': { block: 'rule' },
});

function parseParagraph(line) {
  const [head, quotes, indents, column, row] = /^((?:> )*)(→*)(?:\|(\w)(\w)\| )?/.exec(line);
  const [prefix, block] = BLOCKS.find(([start]) => line.startsWith(start, head.length)) ?? [''];
  const cell = column && { block: 'cell', cell: { table: 't', row, column } };
  const attributes = { quote: quotes.length / 2 || false, indent: indents.length || false, ...block, ...cell };
  return { attributes, content: line.slice(head.length + prefix.length) };
}

export function parse(notation) {
  const writer = new TextWriter();
  let style = {};
  notation.split('¶').forEach((line, index) => {
    const { attributes, content } = parseParagraph(line);
    if (index > 0) writer.newParagraph();
    writer.setParagraph(attributes);
    for (const part of content.split(/(<[biulc]+>|<\/>|◆)/)) {
      const tag = /^<([biulc]+|\/)>$/.exec(part)?.[1];
      if (tag) style = tag === '/' ? {} : Object.fromEntries(tag.split('').map((letter) => STYLES[letter]));
      else if (part === '◆') writer.glyph(GLYPH, GLYPH_RECORD, style);
      else writer.text(part, style);
    }
  });
  return writer.finish();
}

function printParagraph({ attributes, spans }, cellName) {
  const { quote = 0, indent = 0, block, checked, cell } = attributes;
  const prefix = BLOCKS.find(([, wanted]) => wanted.block === block && wanted.checked === checked)?.[0] ?? '';
  let line = '> '.repeat(quote) + '→'.repeat(indent) + (cell ? `|${cellName(cell)}| ` : prefix);
  let open = '';
  for (const span of spans) {
    const tag = Object.keys(STYLES)
      .filter((letter) => span.attributes[STYLES[letter][0]])
      .join('');
    if (tag !== open) line += (open && '</>') + (tag && `<${tag}>`);
    open = tag;
    line += span.attributes.glyph ? '◆' : span.text;
  }
  return line + (open && '</>') + (attributes.comment ? '†' : '');
}

/** Rows and columns with generated ids are printed as `?`. */
export function print({ paragraphs }) {
  const short = (id) => (String(id).length === 1 ? id : '?');
  return paragraphs
    .map((paragraph) => printParagraph(paragraph, (cell) => short(cell.column) + short(cell.row)))
    .join('¶');
}
