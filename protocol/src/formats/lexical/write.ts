import {
  type AttributedText,
  type Attributes,
  cellsOfRow,
  characterCss,
  characterStyle,
  cssText,
  customAttributes,
  type DrawnCell,
  drawnCells,
  EMPTY_PARAGRAPH,
  glyphOf,
  headerRowCount,
  LINE_SEPARATOR,
  OBJECT_CHARACTER,
  type Paragraph,
  paragraphStyle,
  pictureSize,
  sameValue,
  type Span,
  type TableGrid,
  toAttributes,
  withoutObjectAttributes,
} from '../../text/index.ts';
import { type Block, groupBlocks, type ListBlock } from '../shared/blocks.ts';
import type { WriteContext } from '../format.ts';
import { glyphEntries } from '../json/glyph-entries.ts';
import { unknownObject, warnOfUnsafeValues } from '../shared/warnings.ts';
import { FORMAT_BITS, type LexicalNode } from './nodes.ts';

type Warn = WriteContext['warn'];

const LINE_BREAK: LexicalNode = { type: 'linebreak', version: 1 };

function element(type: string, children: readonly LexicalNode[], fields?: object): LexicalNode {
  return { type, version: 1, direction: null, format: '', indent: 0, ...fields, children };
}

const stateOf = (attributes: Attributes): object | undefined =>
  Object.keys(attributes).length > 0 ? { $: attributes } : undefined;

/** In a code block a line break would end the paragraph, so there U+2028 stays a character. */
function spanNodes(span: Span, inCode: boolean, warn: Warn): LexicalNode[] {
  const { text, attributes } = span;
  const style = characterStyle(attributes);
  warnOfUnsafeValues(attributes, style, warn);
  const fields = {
    version: 1,
    format: FORMAT_BITS.reduce((bits, [bit, name, value]) => (style[name] === value ? bits | bit : bits), 0),
    style: cssText(characterCss(attributes)),
    ...stateOf(customAttributes(text === OBJECT_CHARACTER ? withoutObjectAttributes(attributes) : attributes)),
  };
  if (text === OBJECT_CHARACTER) {
    const hash = glyphOf(span);
    if (!hash) warn(unknownObject);
    return hash ? [{ type: 'glyph', hash, ...pictureSize(attributes), ...fields }] : [];
  }
  return text
    .split(inCode ? /(\t)/ : /([\t\u2028])/)
    .filter((part) => part !== '')
    .map((part) => {
      if (part === LINE_SEPARATOR && !inCode) return LINE_BREAK;
      const isTab = part === '\t';
      return { type: isTab ? 'tab' : 'text', text: part, detail: isTab ? 2 : 0, mode: 'normal', ...fields };
    });
}

function inlineNodes({ spans, attributes }: Paragraph, warn: Warn): LexicalNode[] {
  const nodes: LexicalNode[] = [];
  let siblings = nodes;
  let url: string | undefined;
  for (const span of spans) {
    const { link } = characterStyle(span.attributes);
    if (link !== url) {
      siblings = link === undefined ? nodes : [];
      if (link !== undefined)
        nodes.push(element('link', siblings, { url: link, rel: null, target: null, title: null }));
      url = link;
    }
    for (const node of spanNodes(span, attributes.block === 'code', warn)) siblings.push(node);
  }
  return nodes;
}

function paragraphFields({ attributes }: Paragraph, warn: Warn): object {
  const style = paragraphStyle(attributes);
  warnOfUnsafeValues(attributes, style, warn);
  const { direction = null, align = '', indent = 0, lineSpacing, paragraphSpacing, firstLineIndent } = style;
  const state = toAttributes({ ...customAttributes(attributes), lineSpacing, paragraphSpacing, firstLineIndent });
  return { direction, format: align, indent, ...stateOf(state) };
}

function paragraphNode(type: string, paragraph: Paragraph, warn: Warn, fields?: object): LexicalNode {
  const defaults = type === 'paragraph' ? { textFormat: 0, textStyle: '' } : undefined;
  return element(type, inlineNodes(paragraph, warn), { ...defaults, ...paragraphFields(paragraph, warn), ...fields });
}

/** Lexical nests a list in an item that holds nothing else. */
function listNode({ type, start, items }: ListBlock, depth: number, warn: Warn): LexicalNode {
  const children: LexicalNode[] = [];
  let value = start;
  for (const { paragraph, children: nested } of items) {
    if (paragraph) {
      const checked = type === 'check' ? paragraph.attributes.checked === true : undefined;
      children.push(paragraphNode('listitem', paragraph, warn, { value: value++, checked }));
    }
    for (const list of nested as ListBlock[]) {
      children.push(element('listitem', [listNode(list, depth + 1, warn)], { value, indent: depth }));
    }
  }
  return element('list', children, { listType: type, start, tag: type === 'number' ? 'ol' : 'ul' });
}

/** One node, unless its lines differ in their paragraph attributes, which only the node can hold. */
function codeNodes(lines: readonly Paragraph[], language: string | undefined, warn: Warn): LexicalNode[] {
  const nodes: LexicalNode[] = [];
  let children: LexicalNode[] = [];
  lines.forEach((line, index) => {
    if (index > 0 && sameValue(line.attributes, lines[index - 1]!.attributes)) children.push(LINE_BREAK);
    else nodes.push(element('code', (children = []), { ...paragraphFields(line, warn), language }));
    for (const node of inlineNodes(line, warn)) children.push(node);
  });
  return nodes;
}

/** Lexical's `TableCellHeaderStates`. */
const HEADS = { nothing: 0, row: 1, column: 2 } as const;

function tableNode(grid: TableGrid, warn: Warn): LexicalNode {
  const drawn = drawnCells(grid);
  const headerRows = headerRowCount(drawn);
  const cellNode = ({ row, rows, columns, isHeader, paragraphs }: DrawnCell): LexicalNode =>
    element(
      'tablecell',
      (paragraphs.length > 0 ? paragraphs : [EMPTY_PARAGRAPH]).map((each) => paragraphNode('paragraph', each, warn)),
      {
        backgroundColor: null,
        colSpan: columns,
        rowSpan: rows,
        headerState: HEADS[row < headerRows ? 'row' : isHeader ? 'column' : 'nothing'],
      },
    );
  return element(
    'table',
    drawn.map((slots, row) => element('tablerow', cellsOfRow(slots, row).map(cellNode))),
  );
}

function blockNodes(block: Block, warn: Warn): LexicalNode | LexicalNode[] {
  switch (block.kind) {
    case 'paragraph':
      return paragraphNode('paragraph', block.paragraph, warn);
    case 'heading':
      return paragraphNode('heading', block.paragraph, warn, { tag: `h${block.level}` });
    case 'rule': {
      const { attributes } = block.paragraph;
      const state = { ...customAttributes(attributes), ...paragraphStyle(attributes), block: false, quote: false };
      return { type: 'horizontalrule', version: 1, ...stateOf(toAttributes(state)) };
    }
    case 'code':
      return codeNodes(block.paragraphs, block.language, warn);
    case 'list':
      return listNode(block, 0, warn);
    case 'table':
      return tableNode(block.grid, warn);
    case 'quote': {
      // A stock quote holds text. One that holds blocks must say so, or editing in it goes wrong.
      const [first] = block.children;
      if (block.children.length === 1 && first?.kind === 'paragraph')
        return paragraphNode('quote', first.paragraph, warn);
      const children = block.children.flatMap((child) => blockNodes(child, warn));
      return element('quote', children, { shadowRoot: true });
    }
  }
}

/** An editor state. Lexical reads only its `root`, so the images travel beside that, each once. */
export function writeLexical(text: AttributedText, context: WriteContext): Uint8Array {
  const warn: Warn = (warning) => context.warn(warning);
  const children = groupBlocks(text.paragraphs).flatMap((block) => blockNodes(block, warn));
  const state = { root: element('root', children), glyphs: glyphEntries(text, context) };
  return new TextEncoder().encode(`${JSON.stringify(state)}\n`);
}
