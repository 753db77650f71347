import { TextWriter } from '@glyphsync/protocol/text';

const words = (length) => 'the quick brown fox jumps over a lazy dog '.repeat(5).slice(0, length);

/** Each takes a length in characters, and a glyph as `{hash, glyph}`. */
export const SAMPLES = {
  /** Paragraphs of 200 characters, each with a glyph and some style; among them headings, lists and links. */
  prose(characters, { hash, glyph }) {
    const writer = new TextWriter();
    for (let index = 0; index < characters / 200; index++) {
      if (index > 0) writer.newParagraph({ block: index % 20 === 1 ? 'h2' : index % 20 > 15 && 'bullet' });
      writer
        .text(words(60))
        .text(words(20), index % 4 === 0 ? { link: 'https://example.com/' } : { bold: true })
        .text(words(60))
        .glyph(hash, glyph)
        .text(words(58));
    }
    return writer.finish();
  },

  /** The same length with four nodes of an app's to a paragraph: a mention, a chip, a mark, and a callout or a chip. */
  nodes(characters, { hash, glyph }) {
    const writer = new TextWriter();
    const chip = (id) => ({ embed: { node: 'chip', id }, [`glyphsync:inline:${id}.label`]: { value: id } });
    for (let index = 0; index < characters / 200; index++) {
      const isCallout = index % 10 === 5;
      if (index > 0)
        writer.newParagraph({ 'glyphsync:block:path': isCallout && [{ type: 'callout', id: `a${index}` }] });
      writer
        .text(words(60))
        .text('@someone', {
          'glyphsync:inline:text': { type: 'mention', id: `b${index}` },
          [`glyphsync:inline:b${index}.mode`]: { value: 'token' },
          [`glyphsync:inline:b${index}.user`]: { value: 'someone' },
        })
        .text(words(40))
        .text('\ufffc', chip(`c${index}`))
        .text(words(30), {
          [`glyphsync:inline:d${index}`]: { type: 'mark', depth: 0 },
          [`glyphsync:inline:d${index}.ids`]: { value: [`comment ${index}`] },
        })
        .glyph(hash, glyph)
        .text(words(58));
      if (!isCallout) writer.text('\ufffc', chip(`e${index}`));
    }
    return writer.finish();
  },

  /** One table, with a row of four cells for each 200 characters. */
  table(characters, { hash, glyph }) {
    const writer = new TextWriter().text('A table').glyph(hash, glyph);
    for (let row = 0; row < characters / 200; row++) {
      for (const column of 'abcd')
        writer.newParagraph({ block: 'cell', cell: { table: 't', row: `r${row}`, column } }).text(words(49));
    }
    return writer.newParagraph().finish();
  },
};
