// Where the document's characters are on the screen. These functions run in the page.

/** The box of the character at an offset of the document. A glyph and a paragraph break count one each. */
export function characterBox(offset) {
  for (const line of document.querySelectorAll('.editor :is(p, h1, h2, li, blockquote)')) {
    const walker = document.createTreeWalker(line);
    for (let node = walker.nextNode(); node; node = walker.nextNode()) {
      if (node.matches?.('.glyphsync-glyph') && offset-- === 0) return node.getBoundingClientRect().toJSON();
      if (!(node instanceof Text)) continue;
      if (offset < node.length) {
        const range = new Range();
        range.setStart(node, offset);
        range.setEnd(node, offset + 1);
        return [...range.getClientRects()].findLast(({ width }) => width > 0).toJSON();
      }
      offset -= node.length;
    }
    offset--;
  }
  throw new Error('No character is there.');
}

export function showsText(text) {
  const read = (node) =>
    node.matches?.('.glyphsync-glyph') ? '\ufffc' : (node.data ?? [...node.childNodes].map(read).join(''));
  return [...document.querySelectorAll('.editor :is(p, h1, h2, li, blockquote)')].map(read).join('\n') === text;
}
