// Reads the text as it is drawn, so that find and the word count work alike in an editor and in a read-only view.

/** A run of text that no block or line break interrupts. A glyph is U+FFFC. */
export interface Line {
  text: string;
  /** Each text node, and where it starts in `text`. */
  readonly pieces: { readonly node: Text; readonly start: number }[];
  readonly glyphs: { readonly element: Element; readonly description: string; readonly start: number }[];
}

const INLINE = new Set([
  'SPAN',
  'A',
  'STRONG',
  'B',
  'EM',
  'I',
  'U',
  'S',
  'CODE',
  'SUB',
  'SUP',
  'MARK',
  'PICTURE',
  'CANVAS',
]);

function descriptionOf(element: Element): string | undefined {
  if (element instanceof HTMLImageElement) return element.alt;
  return element.role === 'img' ? (element.ariaLabel ?? '') : undefined;
}

export function linesOf(block: Node): Line[] {
  const lines: Line[] = [];
  let line: Line | undefined;
  const currentLine = (): Line => {
    if (!line) lines.push((line = { text: '', pieces: [], glyphs: [] }));
    return line;
  };

  function visit(node: Node): void {
    if (node instanceof Text) {
      const target = currentLine();
      target.pieces.push({ node, start: target.text.length });
      target.text += node.data;
    } else if (node instanceof Element) {
      const description = descriptionOf(node);
      if (description !== undefined) {
        const target = currentLine();
        target.glyphs.push({ element: node, description, start: target.text.length });
        target.text += '\ufffc';
        return;
      }
      const breaksLine = !INLINE.has(node.tagName);
      if (breaksLine) line = undefined;
      for (let child = node.firstChild; child; child = child.nextSibling) visit(child);
      if (breaksLine) line = undefined;
    }
  }

  visit(block);
  return lines;
}
