// Blocks as DOM. Users' text only ever becomes text nodes, and their attributes pass through the well-formed styles.
import type { Block, ListBlock } from '@glyphsync/protocol/formats';
import {
  type Attributes,
  cellsOfRow,
  characterCss,
  characterStyle,
  columnWidths,
  type Css,
  customAttributes,
  type DrawnCell,
  drawnCells,
  EMPTY_PARAGRAPH,
  glyphOf,
  LINE_SEPARATOR,
  OBJECT_CHARACTER,
  type Paragraph,
  paragraphCss,
  paragraphStyle,
  pictureSize,
  type Span,
  type TableGrid,
  withoutObjectAttributes,
} from '@glyphsync/protocol/text';
import { createGlyphElement, showGlyph } from './glyph-element.ts';
import { inkOn } from './ink.ts';

/** Called for each run and each paragraph that has custom attributes, with its element and those attributes. */
export type Decorate = (element: HTMLElement, attributes: Attributes) => void;

export interface GlyphSlot {
  readonly hash: string;
  readonly element: HTMLElement;
}

export interface Drawing {
  readonly document: Document;
  readonly decorate: Decorate | undefined;
  /** Collects the glyphs' boxes, which are drawn empty. */
  readonly slots: GlyphSlot[];
}

const FLAG_TAGS = [
  ['code', 'code'],
  ['bold', 'strong'],
  ['italic', 'em'],
] as const;

function make(drawing: Drawing, tag: string, children: readonly Node[] = [], css: Css = {}): HTMLElement {
  const element = drawing.document.createElement(tag);
  for (const child of children) element.append(child);
  for (const [property, value] of Object.entries(css)) element.style.setProperty(property, value);
  return element;
}

function drawObject(drawing: Drawing, span: Span): HTMLElement {
  const hash = glyphOf(span);
  const element = createGlyphElement(drawing.document, pictureSize(span.attributes));
  if (hash) drawing.slots.push({ hash, element });
  else showGlyph(element, { record: undefined, url: undefined });
  return element;
}

function drawSpan(drawing: Drawing, span: Span): Node {
  const isObject = span.text === OBJECT_CHARACTER;
  let node: Node = isObject
    ? drawObject(drawing, span)
    : drawing.document.createTextNode(span.text.replaceAll(LINE_SEPARATOR, '\n'));
  const wrap = (tag: string, css?: Css): HTMLElement => (node = make(drawing, tag, [node], css));

  const style = characterStyle(span.attributes);
  for (const [name, tag] of FLAG_TAGS) if (style[name]) wrap(tag);
  if (style.underline) wrap('u', { 'text-decoration-color': style.underlineColor ?? '' });
  if (style.strikethrough) wrap('s', { 'text-decoration-color': style.strikethroughColor ?? '' });
  if (style.script) wrap(style.script === 'super' ? 'sup' : 'sub');

  const css = { ...inkOn(style.backgroundColor), ...characterCss(span.attributes) };
  const custom = customAttributes(isObject ? withoutObjectAttributes(span.attributes) : span.attributes);
  if (drawing.decorate && Object.keys(custom).length > 0) drawing.decorate(wrap('span', css), custom);
  else if (Object.keys(css).length > 0) wrap('span', css);
  return node;
}

function drawSpans(drawing: Drawing, spans: readonly Span[]): Node[] {
  const nodes: Node[] = [];
  let anchor: HTMLElement | undefined;
  for (const span of spans) {
    const { link } = characterStyle(span.attributes);
    if (link === undefined) {
      anchor = undefined;
      nodes.push(drawSpan(drawing, span));
      continue;
    }
    if (anchor?.getAttribute('href') !== link) {
      nodes.push((anchor = make(drawing, 'a')));
      anchor.setAttribute('href', link);
      anchor.setAttribute('rel', 'noopener noreferrer');
    }
    anchor.append(drawSpan(drawing, span));
  }
  // An empty last line has no height without one.
  if (spans.at(-1)?.text.endsWith(LINE_SEPARATOR) ?? true) nodes.push(make(drawing, 'br'));
  return nodes;
}

function drawParagraph(drawing: Drawing, tag: string, { attributes, spans }: Paragraph): HTMLElement {
  const element = make(drawing, tag, tag === 'hr' ? [] : drawSpans(drawing, spans), paragraphCss(attributes));
  const { direction } = paragraphStyle(attributes);
  if (direction) element.dir = direction;
  const custom = customAttributes(attributes);
  if (Object.keys(custom).length > 0) drawing.decorate?.(element, custom);
  return element;
}

function indented(element: HTMLElement, { attributes }: Paragraph): HTMLElement {
  const { indent } = paragraphStyle(attributes);
  if (indent) element.style.marginInlineStart = `${indent * 2}em`;
  return element;
}

/** Markers, quote bars and first columns stand on the side where the first paragraph inside starts. */
function directed(container: HTMLElement): HTMLElement {
  container.dir = container.querySelector<HTMLElement>('p, h1, h2, h3, h4, h5, h6')?.dir || 'auto';
  return container;
}

function drawList(drawing: Drawing, { type, start, items }: ListBlock): HTMLElement {
  const list = make(drawing, type === 'number' ? 'ol' : 'ul');
  let number = start;
  for (const { paragraph, children } of items) {
    const item = list.appendChild(make(drawing, 'li'));
    if (!paragraph || type === 'check') item.dataset.unmarked = '';
    if (paragraph && type === 'number') item.setAttribute('value', String(number++));
    if (paragraph && type === 'check') {
      const checked = paragraph.attributes.checked === true;
      const ariaLabel = checked ? 'Done' : 'Not done';
      item.append(Object.assign(make(drawing, 'input'), { type: 'checkbox', disabled: true, checked, ariaLabel }));
    }
    if (paragraph) item.append(drawParagraph(drawing, 'p', paragraph));
    for (const child of children) item.append(drawBlock(drawing, child));
  }
  return directed(list);
}

function drawTable(drawing: Drawing, grid: TableGrid): HTMLElement {
  const drawCell = ({ rows, columns, isHeader, color, paragraphs }: DrawnCell): HTMLElement => {
    const lines = (paragraphs.length > 0 ? paragraphs : [EMPTY_PARAGRAPH]).map((each) =>
      drawParagraph(drawing, 'p', each),
    );
    const cell = make(drawing, isHeader ? 'th' : 'td', lines);
    if (color) Object.assign(cell.style, { backgroundColor: color, ...inkOn(color) });
    if (rows > 1) cell.setAttribute('rowspan', String(rows));
    if (columns > 1) cell.setAttribute('colspan', String(columns));
    return cell;
  };
  const rows = drawnCells(grid).map((slots, row) => make(drawing, 'tr', cellsOfRow(slots, row).map(drawCell)));
  const widths = columnWidths(grid);
  const drawColumn = (width: number | undefined): HTMLElement => {
    const column = make(drawing, 'col', []);
    if (width) column.style.width = `${width}pt`;
    return column;
  };
  const columns = widths.some(Boolean) ? [make(drawing, 'colgroup', widths.map(drawColumn))] : [];
  const scroller = make(drawing, 'div', [make(drawing, 'table', [...columns, make(drawing, 'tbody', rows)])]);
  scroller.className = 'glyphsync-table';
  return directed(scroller);
}

export function drawBlock(drawing: Drawing, block: Block): HTMLElement {
  switch (block.kind) {
    case 'paragraph':
      return indented(drawParagraph(drawing, 'p', block.paragraph), block.paragraph);
    case 'heading':
      return indented(drawParagraph(drawing, `h${block.level}`, block.paragraph), block.paragraph);
    case 'rule':
      return indented(drawParagraph(drawing, 'hr', block.paragraph), block.paragraph);
    case 'code': {
      const lines = block.paragraphs.map((line) => drawParagraph(drawing, 'div', line));
      const code = make(drawing, 'pre', lines);
      if (block.language) code.dataset.language = block.language;
      return indented(code, block.paragraphs[0]!);
    }
    case 'quote': {
      const children = block.children.map((child) => drawBlock(drawing, child));
      return directed(make(drawing, 'blockquote', children));
    }
    case 'list':
      return drawList(drawing, block);
    case 'table':
      return drawTable(drawing, block.grid);
  }
}
