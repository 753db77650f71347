// Flattens a tree of serialised nodes. As in HTML, text flows into the open paragraph and a block closes it, so a
// node in an unexpected place still gives its text.
import {
  appendSpan,
  type Attributes,
  BLOCK_NODE,
  CELL_PATH,
  CELL_COLOR,
  type CellAddress,
  embedAttributesOf,
  fieldAttributes,
  INLINE_NODE,
  MAX_CONTAINERS,
  nodeAttributes,
  ownNodeAttributes,
  PATH,
  pathOf,
  type Step,
  withoutNodeAttributes,
  wrapperAttributes,
  wrappersOf,
  characterStyle,
  hasNodeAttributes,
  filterAttributes,
  parseNodeName,
  COLUMN_WIDTH,
  HEADER,
  isGlyphHash,
  LINE_SEPARATOR,
  MAX_DEPTH,
  MERGE,
  NO_ATTRIBUTES,
  OBJECT_CHARACTER,
  type Paragraph,
  paragraphStyle,
  pictureSize,
  type Span,
  toAttributes,
  widthOfPixels,
  withoutObjectAttributes,
} from '../../text/index.ts';
import { isListType } from '../shared/blocks.ts';
import { FormatError, IMPORT_LIMITS } from '../format.ts';
import { isJsonObject } from '../shared/files/parse-json.ts';
import { coveredCellCounter } from '../shared/tables.ts';
import { flattened, quoted, unknownObject, unsafeValue } from '../shared/warnings.ts';
import type { ShapeName } from './fields.ts';
import { builtInTypeOf, NodeReader } from './read-nodes.ts';
import type { LexicalNode } from './nodes.ts';
import { characterAttributes, lostStyle, paragraphAttributes, type Warn } from './read-attributes.ts';

/** Room for the deepest list, at two nodes a level, in the deepest quote. */
export const MAX_NODE_DEPTH = 3 * IMPORT_LIMITS.nesting + 10;

const INLINE_TYPES = ['text', 'tab', 'linebreak', 'code-highlight', 'glyph', 'link', 'autolink', 'mark'];
const BLOCK_TYPES = new Set(['paragraph', 'heading', 'quote', 'code', 'list', 'table']);

const tooDeep = flattened(`Nodes inside more than ${MAX_CONTAINERS} others kept only their text.`);

const slotsOf = ({ $slots }: LexicalNode): [string, unknown][] => Object.entries(isJsonObject($slots) ? $slots : {});

/** What the nodes around a node give it. */
interface Scope {
  readonly paragraph: Attributes;
  readonly characters: Attributes;
  /** The app's nodes around the paragraph, and its own. */
  readonly nodes: Attributes;
  /** Whether an unknown node here is part of a line. */
  readonly inline: boolean;
  readonly list?: { readonly depth: number; readonly type: string; start: unknown };
  readonly place: string;
  readonly depth: number;
}

function childrenOf({ children = [] }: LexicalNode, { place, depth }: Scope): LexicalNode[] {
  if (depth > MAX_NODE_DEPTH) {
    throw new FormatError('lexical', 'over-limit', `its nodes nest deeper than ${MAX_NODE_DEPTH} levels`);
  }
  if (!Array.isArray(children)) throw new FormatError('lexical', 'malformed', '"children" must be an array', place);
  const bad = children.findIndex((child) => !isJsonObject(child) || typeof child.type !== 'string');
  if (bad < 0) return children as LexicalNode[];
  throw new FormatError('lexical', 'malformed', 'a node must be an object with a "type"', `${place}.children[${bad}]`);
}

const inside = (scope: Scope, step: string): Scope => ({ ...scope, place: scope.place + step, depth: scope.depth + 1 });

const isCell = (node: LexicalNode): boolean => node.type === 'tablecell' || 'headerState' in node;

const isRow = ({ type, children }: LexicalNode): boolean =>
  type === 'tablerow' || (Array.isArray(children) && isJsonObject(children[0]) && isCell(children[0] as LexicalNode));

const spanOf = (count: unknown): number => (Number.isInteger(count) ? Math.max(count as number, 1) : 1);

class TreeReader {
  readonly paragraphs: Paragraph[] = [];
  readonly #warn: Warn;
  /** The spans of the open paragraph. */
  #spans: Span[] | undefined;
  /** By indent, the paragraph that a list item written next would follow. */
  readonly #lastItems: (Attributes | undefined)[] = [];
  #tables = 0;
  readonly #countSpanned = coveredCellCounter('lexical');

  readonly #nodes: NodeReader;
  /** Grows by the app's types that have been seen among text. */
  readonly #inlineTypes = new Set(INLINE_TYPES);

  constructor(warn: Warn, nodes: NodeReader) {
    this.#nodes = nodes;
    this.#warn = warn;
  }

  children(node: LexicalNode, scope: Scope): void {
    const children = childrenOf(node, scope);
    const inline = (scope.inline && node.shadowRoot !== true) || children.some((child) => this.#isInline(child));
    children.forEach((child, index) => this.#node(child, { ...inside(scope, `.children[${index}]`), inline }));
  }

  #node(node: LexicalNode, scope: Scope): void {
    const type = builtInTypeOf(node, scope.inline, scope.list !== undefined);
    const isHost = slotsOf(node).length > 0 && (type === 'paragraph' || type === 'heading' || type === 'quote');
    if (isHost) return this.#appNode(node, { ...scope, inline: false });
    switch (type) {
      case 'text':
      case 'code-highlight':
        return this.#text(node.text, scope, node);
      case 'tab':
        return this.#text('\t', scope, node);
      case 'linebreak':
        return this.#text('\n', {
          ...scope,
          characters: { ...scope.characters, ...this.#nodes.leaf(node, 'linebreak') },
        });
      case 'glyph':
        return this.#glyph(node, scope);
      case 'link':
      case 'autolink': {
        if (node.isUnlinked) return this.#wrapper(node, scope);
        const link = characterStyle({ link: typeof node.url === 'string' && node.url });
        if (node.url && !link.link) this.#warn(unsafeValue('link'));
        const own = link.link ? nodeAttributes(INLINE_NODE, this.#nodes.stored(node, 'link', 'link')) : {};
        return this.children(node, { ...scope, inline: true, characters: { ...scope.characters, ...link, ...own } });
      }
      case 'overflow':
        return this.children(node, scope);
      case 'paragraph':
        return this.#block(node, scope, type, {});
      case 'heading':
        return this.#block(node, scope, type, {
          block: typeof node.tag === 'string' && /^h[2-6]$/.test(node.tag) ? node.tag : 'h1',
        });
      case 'code':
        return this.#block(node, scope, type, { block: 'code', language: node.language });
      case 'horizontalrule':
        return this.#block(node, scope, type, { block: 'rule' });
      case 'quote':
        return this.#block(node, scope, type, { quote: Math.min(Number(scope.paragraph.quote ?? 0) + 1, MAX_DEPTH) });
      case 'list':
        return this.#list(node, scope);
      case 'listitem':
        return this.#item(node, scope);
      case 'table':
        return this.#table(node, scope);
      case 'tablerow':
      case 'tablecell':
        return this.#apart(scope, () => this.children(node, scope));
      default:
        return this.#appNode(node, scope);
    }
  }

  #open({ paragraph, nodes }: Scope): Span[] {
    if (this.#spans) return this.#spans;
    this.paragraphs.push({ attributes: toAttributes({ ...paragraph, ...nodes }), spans: (this.#spans = []) });
    this.#lastItems.length = isListType(paragraph.block) ? Number(paragraph.indent ?? 0) : 0;
    this.#lastItems.push(paragraph);
    return this.#spans;
  }

  #text(text: unknown, scope: Scope, node?: LexicalNode): void {
    if (typeof text !== 'string') {
      if (text == null) return;
      throw new FormatError('lexical', 'malformed', '"text" must be a string', scope.place);
    }
    if (text.includes(OBJECT_CHARACTER)) this.#warn(unknownObject);
    const attributes = toAttributes({ ...scope.characters, ...(node && this.#leafAttributes(node)) });
    for (const [index, line] of text
      .replaceAll(OBJECT_CHARACTER, '')
      .split(/\r\n?|\n/)
      .entries()) {
      if (index > 0 && scope.paragraph.block === 'code') this.#spans = undefined;
      else if (index > 0 && node && hasNodeAttributes(attributes))
        appendSpan(this.#open(scope), LINE_SEPARATOR, attributes);
      else if (index > 0) this.#lineBreak(scope);
      appendSpan(this.#open(scope), line, attributes);
    }
  }

  #leafAttributes(node: LexicalNode): Attributes {
    const style = characterAttributes(this.#nodes.withAttributesOnly(node), this.#warn);
    if (node.type === 'code-highlight') return style;
    return { ...style, ...this.#nodes.leaf(node, node.type === 'tab' || node.type === 'glyph' ? node.type : 'text') };
  }

  /** Lexical's line break has no style, so it takes that of the text before it, if that is in the same link. */
  #lineBreak(scope: Scope): void {
    const spans = this.#open(scope);
    const before = spans.at(-1)?.attributes;
    const continues = before && before.link === scope.characters.link;
    appendSpan(
      spans,
      LINE_SEPARATOR,
      continues
        ? toAttributes({ ...withoutNodeAttributes(withoutObjectAttributes(before)), ...scope.characters })
        : scope.characters,
    );
  }

  #glyph(node: LexicalNode, scope: Scope): void {
    if (!isGlyphHash(node.hash)) return this.#warn(unknownObject);
    const style = withoutObjectAttributes(this.#leafAttributes(node));
    const size = pictureSize(node as Attributes);
    appendSpan(this.#open(scope), OBJECT_CHARACTER, { ...scope.characters, ...style, ...size, glyph: node.hash });
  }

  /** Keeps what `read` writes apart from the paragraphs around it, and makes sure that there is one. */
  #apart(scope: Scope, read: () => void): void {
    const count = this.paragraphs.length;
    this.#spans = undefined;
    read();
    if (this.paragraphs.length === count) this.#open(scope);
    this.#spans = undefined;
  }

  #block(node: LexicalNode, scope: Scope, shape: ShapeName, own: Readonly<Record<string, unknown>>): void {
    const outer = scope.paragraph;
    if (outer.cell && (own.block || own.quote)) {
      this.#warn({ code: 'flattened-cell', message: 'A block inside a table cell became plain paragraphs.' });
      own = {};
    }
    // A block of another kind inside an item, such as a nested list, is not that item.
    const inherited = own.block ? toAttributes({ quote: outer.quote, direction: outer.direction }) : outer;
    const paragraph = { ...inherited, ...paragraphAttributes(this.#nodes.withAttributesOnly(node), own) };
    const around = filterAttributes(scope.nodes, (name) => parseNodeName(name)?.id !== 'own');
    const nodes = { ...around, ...ownNodeAttributes(this.#nodes.stored(node, shape, 'own'), shape) };
    const inner = { ...scope, inline: true, paragraph, nodes };
    this.#apart(inner, () => this.children(node, inner));
  }

  #list(node: LexicalNode, scope: Scope): void {
    const depth = Math.min(scope.list ? scope.list.depth + 1 : 0, MAX_DEPTH);
    const type = isListType(node.listType) ? node.listType : node.tag === 'ul' ? 'bullet' : 'number';
    const before = this.#lastItems[depth];
    const restarts = before?.block === 'number' && before.quote === scope.paragraph.quote;
    const first = node.start ?? 1;
    const start = type === 'number' && (first !== 1 || restarts) && first;
    this.#spans = undefined;
    this.children(node, {
      ...this.#framed(scope, node, 'list', `list${depth}`),
      inline: false,
      list: { depth, type, start },
    });
  }

  #item(node: LexicalNode, scope: Scope): void {
    const { list = { depth: 0, type: 'bullet', start: false } } = scope;
    if (childrenOf(node, scope)[0]?.type === 'list' && (node.children as unknown[]).length === 1) {
      return this.children(node, scope);
    }
    const { depth, type, start } = list;
    list.start = false;
    this.#block(node, scope, 'listitem', {
      block: type,
      indent: depth || false,
      start,
      checked: type === 'check' && node.checked,
    });
  }

  #table(node: LexicalNode, scope: Scope): void {
    const table = `t${++this.#tables}`;
    // For each column, the last cell that began in it or reached into it, and the row before which that ends.
    const covers: { until: number; marks: Attributes }[] = [];
    childrenOf(node, scope).forEach((rowNode, row) => {
      const inTable = inside(this.#framed(scope, node, 'table', 'table'), `.children[${row}]`);
      const rowScope = isRow(rowNode) ? this.#framed(inTable, rowNode, 'tablerow', 'row') : inTable;
      let column = 0;
      const scopeOfNextCell = (): Scope => {
        const pixels = Array.isArray(node.colWidths) ? Number(node.colWidths[column]) : 0;
        const marks = { ...covers[column]!.marks, ...paragraphStyle({ [COLUMN_WIDTH]: widthOfPixels(pixels) }) };
        const cell: CellAddress = { table, row: `r${row + 1}`, column: `c${++column}` };
        const paragraph = toAttributes({ quote: scope.paragraph.quote, block: 'cell', cell, ...marks });
        return {
          ...rowScope,
          inline: false,
          list: undefined,
          paragraph: scope.paragraph.cell ? scope.paragraph : paragraph,
        };
      };
      const fillCovered = (): void => {
        while ((covers[column]?.until ?? 0) > row) this.#apart(scopeOfNextCell(), () => this.#countSpanned(1));
      };
      (isRow(rowNode) ? childrenOf(rowNode, rowScope) : [rowNode]).forEach((cell, index) => {
        fillCovered();
        const [columns, rows] = [spanOf(cell.colSpan), spanOf(cell.rowSpan)];
        this.#countSpanned(columns - 1);
        const color = paragraphStyle({
          [CELL_COLOR]: typeof cell.backgroundColor === 'string' && cell.backgroundColor,
        });
        if (cell.backgroundColor && !color[CELL_COLOR]) this.#warn(lostStyle('cell background'));
        const marks = {
          ...color,
          [HEADER]: Boolean(cell.headerState),
          [MERGE]: columns * rows > 1 && `r${row + 1}c${column + 1}`,
        };
        for (let offset = 0; offset < columns; offset++) covers[column + offset] = { until: row + rows, marks };
        const { nodes } = isCell(cell) ? this.#framed(rowScope, cell, 'tablecell', 'cell') : rowScope;
        this.#cell(cell, inside({ ...scopeOfNextCell(), nodes }, `.children[${index}]`));
      });
      fillCovered();
    });
    if (scope.paragraph.cell)
      this.#warn({ code: 'flattened-cell', message: 'A table inside a cell became paragraphs.' });
  }

  #cell(node: LexicalNode, scope: Scope): void {
    this.#apart(scope, () => (isCell(node) ? this.children(node, scope) : this.#node(node, scope)));
  }

  #isInline(node: LexicalNode): boolean {
    return this.#inlineTypes.has(node.type) || builtInTypeOf(node, true, false) === 'text';
  }

  /** The scope inside a list or a part of a table. */
  #framed(scope: Scope, node: LexicalNode, shape: ShapeName, id: string): Scope {
    if (scope.paragraph.cell) return scope;
    return { ...scope, nodes: { ...scope.nodes, ...nodeAttributes(BLOCK_NODE, this.#nodes.stored(node, shape, id)) } };
  }

  #wrapper(node: LexicalNode, scope: Scope): void {
    const depth = wrappersOf(scope.characters).length;
    if (depth === MAX_CONTAINERS) this.#warn(tooDeep);
    const own = wrapperAttributes(this.#nodes.stored(node, 'element'), depth, 'link' in scope.characters);
    this.children(node, { ...scope, inline: true, characters: { ...scope.characters, ...own } });
  }

  #embed(node: LexicalNode, scope: Scope): void {
    const attributes = { ...scope.characters, ...embedAttributesOf(this.#nodes.stored(node, 'embed'), !scope.inline) };
    const add = (): void => appendSpan(this.#open(scope), OBJECT_CHARACTER, attributes);
    if (scope.inline) add();
    else this.#apart(scope, add);
  }

  #container(node: LexicalNode, scope: Scope, hasText: boolean): void {
    const stored = this.#nodes.stored(node, 'element');
    const name = scope.paragraph.cell ? CELL_PATH : PATH;
    const path = pathOf(scope.nodes, name);
    if (path.length === MAX_CONTAINERS) this.#warn(tooDeep);
    const scopeOf = (part: Pick<Step, 'slot' | 'own'>): Scope => {
      const step = { type: node.type, id: stored.id, ...part };
      const nodes = { ...scope.nodes, ...fieldAttributes(BLOCK_NODE, stored), [name]: [...path, step] };
      return { ...scope, inline: false, list: undefined, nodes };
    };
    this.#apart(scopeOf({}), () => {
      for (const [slot, value] of slotsOf(node))
        this.children({ type: 'slot', children: [value] }, inside(scopeOf({ slot }), `.$slots[${quoted(slot)}]`));
      this.#spans = undefined;
      this.children(node, scopeOf(hasText ? { own: true } : {}));
    });
  }

  #appNode(node: LexicalNode, scope: Scope): void {
    const children = Array.isArray(node.children) ? childrenOf(node, scope) : undefined;
    const hasText = children?.some((child) => this.#isInline(child)) ?? false;
    const isInline = scope.inline && !children?.some(({ type }) => BLOCK_TYPES.has(type));
    if (isInline && children) this.#inlineTypes.add(node.type);
    if (isInline) return children ? this.#wrapper(node, scope) : this.#embed(node, scope);
    if (slotsOf(node).length > 0 || (children?.length && !hasText))
      return this.#container(children ? node : { ...node, children: [] }, scope, hasText);
    return children ? this.#block(node, scope, 'paragraph', {}) : this.#embed(node, scope);
  }
}

/** The paragraphs under a serialised root node. Throws only `FormatError`. */
export function readLexicalTree(root: object, warn: Warn, stateNames?: readonly unknown[]): Paragraph[] {
  const reader = new TreeReader(warn, new NodeReader(root, stateNames));
  const scope = {
    paragraph: NO_ATTRIBUTES,
    characters: NO_ATTRIBUTES,
    nodes: NO_ATTRIBUTES,
    inline: false,
    place: 'root',
    depth: 0,
  };
  reader.children(root as LexicalNode, scope);
  return reader.paragraphs;
}
