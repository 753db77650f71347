import {
  type AttributedText,
  type Attributes,
  BLOCK_NODE,
  CELL_PATH,
  cellsOfRow,
  type Container,
  embeddedNodeOf,
  holdsNodes,
  type InlineElement,
  isBlockDecorator,
  isBuiltIn,
  type Nested,
  nestParagraphs,
  nestSpans,
  nodeAt,
  ownNodeOf,
  parseNodeName,
  PATH,
  type PathName,
  type StoredNode,
  textNodeOf,
  characterCss,
  characterStyle,
  columnWidths,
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
  pixelsOfWidth,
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
import { nodeOfFields, type ShapeName } from './fields.ts';
import { FORMAT_BITS, type LexicalNode } from './nodes.ts';

type Warn = WriteContext['warn'];

const LINE_BREAK: LexicalNode = { type: 'linebreak', version: 1 };

function element(type: string, children: readonly LexicalNode[], fields?: object): LexicalNode {
  return { type, version: 1, direction: null, format: '', indent: 0, ...fields, children };
}

/** A built-in node with the app's type and fields laid over it. */
const asStored = (node: LexicalNode, stored: StoredNode, shape: ShapeName): LexicalNode =>
  isBuiltIn(stored) ? node : nodeOfFields(stored.type ?? node.type, stored.fields, shape, node);

const asFrame = (node: LexicalNode, inside: readonly Paragraph[], id: string): LexicalNode =>
  asStored(node, nodeAt(inside, BLOCK_NODE, id), node.type as ShapeName);

const asOwn = (node: LexicalNode, paragraph: Paragraph): LexicalNode =>
  asStored(node, ownNodeOf(paragraph, node.type), node.type as ShapeName);

const stateOf = (attributes: Attributes): object | undefined =>
  Object.keys(attributes).length > 0 ? { $: attributes } : undefined;

/** In a code block a line break would end the paragraph, so there U+2028 stays a character. */
function spanNodes(span: Span, inCode: boolean, warn: Warn): LexicalNode[] {
  const { text, attributes } = span;
  const embedded = embeddedNodeOf(span);
  if (embedded) return [nodeOfFields(embedded.type!, embedded.fields, 'embed')];
  const [style, stored] = [characterStyle(attributes), textNodeOf(span)];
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
    return hash
      ? [
          asStored(
            { type: 'glyph', hash, ...pictureSize(attributes), ...fields },
            { ...stored, type: undefined },
            'glyph',
          ),
        ]
      : [];
  }
  if (stored.type !== undefined)
    return [asStored({ type: 'text', text: text.replaceAll(LINE_SEPARATOR, '\n'), ...fields }, stored, 'text')];
  return text
    .split(inCode ? /(\t)/ : /([\t\u2028])/)
    .filter((part) => part !== '')
    .map((part) => {
      if (part === LINE_SEPARATOR && !inCode) return asStored(LINE_BREAK, stored, 'linebreak');
      const isTab = part === '\t';
      const type = isTab ? 'tab' : 'text';
      return asStored({ type, text: part, detail: isTab ? 2 : 0, mode: 'normal', ...fields }, stored, type);
    });
}

function inlineNodes({ spans, attributes }: Paragraph, warn: Warn): LexicalNode[] {
  const nodesOf = (item: Span | InlineElement<Span>): LexicalNode | LexicalNode[] => {
    if (!('children' in item)) return spanNodes(item, attributes.block === 'code', warn);
    const { node, url } = item;
    const children = item.children.flatMap(nodesOf);
    if (url === undefined) return asStored(element('', children), node, 'element');
    return asStored(element('link', children, { url, rel: null, target: null, title: null }), node, 'link');
  };
  return nestSpans(spans).flatMap(nodesOf);
}

function paragraphFields({ attributes }: Paragraph, warn: Warn): object {
  const style = paragraphStyle(attributes);
  warnOfUnsafeValues(attributes, style, warn);
  const { direction = null, align = '', indent = 0, lineSpacing, paragraphSpacing, firstLineIndent } = style;
  const state = toAttributes({ ...customAttributes(attributes), lineSpacing, paragraphSpacing, firstLineIndent });
  return { direction, format: align, indent, ...stateOf(state) };
}

function paragraphNode(type: string, paragraph: Paragraph, warn: Warn, fields?: object): LexicalNode {
  if (isBlockDecorator(paragraph)) return spanNodes(paragraph.spans[0]!, false, warn)[0]!;
  const defaults = type === 'paragraph' ? { textFormat: 0, textStyle: '' } : undefined;
  return asOwn(
    element(type, inlineNodes(paragraph, warn), { ...defaults, ...paragraphFields(paragraph, warn), ...fields }),
    paragraph,
  );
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
  const list = element('list', children, { listType: type, start, tag: type === 'number' ? 'ol' : 'ul' });
  return asFrame(
    list,
    items.flatMap(({ paragraph }) => paragraph ?? []),
    `list${depth}`,
  );
}

/** One node, unless its lines differ in their paragraph attributes, which only the node can hold. */
function codeNodes(lines: readonly Paragraph[], language: string | undefined, warn: Warn): LexicalNode[] {
  const nodes: LexicalNode[] = [];
  let children: LexicalNode[] = [];
  lines.forEach((line, index) => {
    if (index > 0 && sameValue(line.attributes, lines[index - 1]!.attributes)) children.push(LINE_BREAK);
    else nodes.push(asOwn(element('code', (children = []), { ...paragraphFields(line, warn), language }), line));
    for (const node of inlineNodes(line, warn)) children.push(node);
  });
  return nodes;
}

/** Lexical's `TableCellHeaderStates`. */
const HEADS = { nothing: 0, row: 1, column: 2 } as const;

function tableNode(grid: TableGrid, warn: Warn): LexicalNode {
  const drawn = drawnCells(grid);
  const headerRows = headerRowCount(drawn);
  const cellNode = ({ row, rows, columns, isHeader, color, paragraphs }: DrawnCell): LexicalNode =>
    element(
      'tablecell',
      nodesIn(paragraphs.length > 0 ? paragraphs : [EMPTY_PARAGRAPH], CELL_PATH, (run) =>
        run.map((each) => paragraphNode('paragraph', each, warn)),
      ),
      {
        backgroundColor: color ?? null,
        colSpan: columns,
        rowSpan: rows,
        headerState: HEADS[row < headerRows ? 'row' : isHeader ? 'column' : 'nothing'],
      },
    );
  const colWidths = columnWidths(grid).map((width = 0) => pixelsOfWidth(width));
  const rows = drawn.map((slots, row) => {
    const cells = cellsOfRow(slots, row).map((cell) => asFrame(cellNode(cell), cell.paragraphs, 'cell'));
    return asFrame(element('tablerow', cells), grid.cells[row]!.flat(), 'row');
  });
  return asFrame(
    element('table', rows, colWidths.some(Boolean) ? { colWidths } : undefined),
    grid.cells.flat(2),
    'table',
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
      return asOwn({ type: 'horizontalrule', version: 1, ...stateOf(toAttributes(state)) }, block.paragraph);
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
      if (
        block.children.length === 1 &&
        first?.kind === 'paragraph' &&
        !isBlockDecorator(first.paragraph) &&
        ownNodeOf(first.paragraph, 'paragraph').type === undefined
      )
        return paragraphNode('quote', first.paragraph, warn);
      const children = block.children.flatMap((child) => blockNodes(child, warn));
      return element('quote', children, { shadowRoot: true });
    }
  }
}

function containerNodes({ node, parts }: Container, nodesOf: (nested: Nested) => LexicalNode[]): LexicalNode[] {
  const slots = new Map<string, LexicalNode>();
  const [children, surplus]: [LexicalNode[], LexicalNode[]] = [[], []];
  const hasText = parts.filter(({ slot }) => slot === undefined).length === 1 && parts.some(({ own }) => own);
  let text: unknown;
  for (const { slot, content } of parts) {
    for (const child of content.flatMap(nodesOf)) {
      if (slot !== undefined && !slots.has(slot)) slots.set(slot, child);
      else if (slot === undefined && hasText && !text && child.type === 'paragraph') text = child.children;
      else (slot === undefined && !hasText ? children : surplus).push(child);
    }
  }
  // Without children it may be a decorator, which has no layout.
  const base = text || children.length > 0 ? element('', (text as LexicalNode[] | undefined) ?? children) : undefined;
  const host = nodeOfFields(node.type!, node.fields, base ? 'element' : 'embed', base);
  return [slots.size > 0 ? { ...host, $slots: Object.fromEntries(slots) } : host, ...surplus];
}

function nodesIn(
  paragraphs: readonly Paragraph[],
  path: PathName,
  runNodes: (run: Paragraph[]) => LexicalNode[],
): LexicalNode[] {
  const nodesOf = (nested: Nested): LexicalNode[] =>
    Array.isArray(nested) ? runNodes(nested.map((index) => paragraphs[index]!)) : containerNodes(nested, nodesOf);
  return nestParagraphs(paragraphs, [...paragraphs.keys()], path).flatMap(nodesOf);
}

/** The keys of `$` that are an app's node state, as against custom attributes. */
function stateNames(paragraphs: readonly Paragraph[]): string[] | undefined {
  const names = new Set<string>();
  for (const { attributes } of paragraphs.filter(holdsNodes).flatMap((paragraph) => [paragraph, ...paragraph.spans])) {
    for (const name in attributes) {
      const field = parseNodeName(name)?.field;
      if (field?.startsWith('$')) names.add(field.slice(1));
    }
  }
  return names.size > 0 ? [...names] : undefined;
}

/** An editor state. Lexical reads only its `root`, so the images travel beside that, each once. */
export function writeLexical(text: AttributedText, context: WriteContext): Uint8Array {
  const warn: Warn = (warning) => context.warn(warning);
  const children = nodesIn(text.paragraphs, PATH, (run) =>
    groupBlocks(run).flatMap((block) => blockNodes(block, warn)),
  );
  const state = {
    root: element('root', children),
    glyphs: glyphEntries(text, context),
    nodeState: stateNames(text.paragraphs),
  };
  return new TextEncoder().encode(`${JSON.stringify(state)}\n`);
}
