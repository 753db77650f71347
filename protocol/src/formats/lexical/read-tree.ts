// Flattens a tree of serialised nodes. As in HTML, text flows into the open paragraph and a block closes it, so a
// node in an unexpected place still gives its text.
import {
  appendSpan,
  type Attributes,
  type CellAddress,
  characterStyle,
  HEADER,
  isGlyphHash,
  LINE_SEPARATOR,
  MAX_DEPTH,
  MERGE,
  NO_ATTRIBUTES,
  OBJECT_CHARACTER,
  type Paragraph,
  pictureSize,
  type Span,
  toAttributes,
  withoutObjectAttributes,
} from '../../text/index.ts';
import { isListType } from '../shared/blocks.ts';
import { FormatError, IMPORT_LIMITS } from '../format.ts';
import { isJsonObject } from '../shared/files/parse-json.ts';
import { coveredCellCounter } from '../shared/tables.ts';
import { quoted, unknownObject, unsafeValue } from '../shared/warnings.ts';
import type { LexicalNode } from './nodes.ts';
import { characterAttributes, lostStyle, paragraphAttributes, type Warn } from './read-attributes.ts';

/** Room for the deepest list, at two nodes a level, in the deepest quote. */
export const MAX_NODE_DEPTH = 3 * IMPORT_LIMITS.nesting + 10;

const INLINE_TYPES = new Set(['text', 'tab', 'linebreak', 'code-highlight', 'glyph', 'link', 'autolink']);

/** Where nodes without children of their own, such as images, equations and polls, commonly keep their words. */
const TEXT_FIELDS = ['altText', 'alt', 'equation', 'question', 'label', 'title', 'name', 'url'];

/** What the nodes around a node give it. */
interface Scope {
  readonly paragraph: Attributes;
  readonly characters: Attributes;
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

  constructor(warn: Warn) {
    this.#warn = warn;
  }

  children(node: LexicalNode, scope: Scope): void {
    const children = childrenOf(node, scope);
    const inline = scope.inline || children.some(({ type }) => INLINE_TYPES.has(type));
    children.forEach((child, index) => this.#node(child, { ...inside(scope, `.children[${index}]`), inline }));
  }

  #node(node: LexicalNode, scope: Scope): void {
    switch (node.type) {
      case 'text':
      case 'code-highlight':
      case 'hashtag':
        return this.#text(node.text, scope, node);
      case 'tab':
        return this.#text('\t', scope, node);
      case 'linebreak':
        return this.#text('\n', scope);
      case 'glyph':
        return this.#glyph(node, scope);
      case 'link':
      case 'autolink': {
        const link = node.isUnlinked ? {} : characterStyle({ link: typeof node.url === 'string' && node.url });
        if (node.url && !node.isUnlinked && !link.link) this.#warn(unsafeValue('link'));
        return this.children(node, { ...scope, inline: true, characters: { ...scope.characters, ...link } });
      }
      case 'overflow':
        return this.children(node, scope);
      case 'paragraph':
        return this.#block(node, scope, {});
      case 'heading':
        return this.#block(node, scope, {
          block: typeof node.tag === 'string' && /^h[2-6]$/.test(node.tag) ? node.tag : 'h1',
        });
      case 'code':
        return this.#block(node, scope, { block: 'code', language: node.language });
      case 'horizontalrule':
        return this.#block(node, scope, { block: 'rule' });
      case 'quote':
        return this.#block(node, scope, { quote: Math.min(Number(scope.paragraph.quote ?? 0) + 1, MAX_DEPTH) });
      case 'list':
        return this.#list(node, scope);
      case 'listitem':
        return this.#item(node, scope);
      case 'table':
        return this.#table(node, scope);
      default:
        return this.#unknown(node, scope);
    }
  }

  #open({ paragraph }: Scope): Span[] {
    if (this.#spans) return this.#spans;
    this.paragraphs.push({ attributes: paragraph, spans: (this.#spans = []) });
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
    const attributes = toAttributes({ ...scope.characters, ...(node && characterAttributes(node, this.#warn)) });
    for (const [index, line] of text
      .replaceAll(OBJECT_CHARACTER, '')
      .split(/\r\n?|\n/)
      .entries()) {
      if (index > 0 && scope.paragraph.block === 'code') this.#spans = undefined;
      else if (index > 0) this.#lineBreak(scope);
      appendSpan(this.#open(scope), line, attributes);
    }
  }

  /** Lexical's line break has no style, so it takes that of the text before it, if that is in the same link. */
  #lineBreak(scope: Scope): void {
    const spans = this.#open(scope);
    const before = spans.at(-1)?.attributes;
    const continues = before && before.link === scope.characters.link;
    appendSpan(spans, LINE_SEPARATOR, continues ? withoutObjectAttributes(before) : scope.characters);
  }

  #glyph(node: LexicalNode, scope: Scope): void {
    if (!isGlyphHash(node.hash)) return this.#warn(unknownObject);
    const style = withoutObjectAttributes(characterAttributes(node, this.#warn));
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

  #block(node: LexicalNode, scope: Scope, own: Readonly<Record<string, unknown>>): void {
    const outer = scope.paragraph;
    if (outer.cell && (own.block || own.quote)) {
      this.#warn({ code: 'flattened-cell', message: 'A block inside a table cell became plain paragraphs.' });
      own = {};
    }
    // A block of another kind inside an item, such as a nested list, is not that item.
    const inherited = own.block ? toAttributes({ quote: outer.quote, direction: outer.direction }) : outer;
    const inner = { ...scope, inline: true, paragraph: { ...inherited, ...paragraphAttributes(node, own) } };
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
    this.children(node, { ...scope, inline: false, list: { depth, type, start } });
  }

  #item(node: LexicalNode, scope: Scope): void {
    const { list = { depth: 0, type: 'bullet', start: false } } = scope;
    if (childrenOf(node, scope)[0]?.type === 'list' && (node.children as unknown[]).length === 1) {
      return this.children(node, scope);
    }
    const { depth, type, start } = list;
    list.start = false;
    this.#block(node, scope, { block: type, indent: depth || false, start, checked: type === 'check' && node.checked });
  }

  #table(node: LexicalNode, scope: Scope): void {
    const table = `t${++this.#tables}`;
    // For each column, the last cell that began in it or reached into it, and the row before which that ends.
    const covers: { until: number; marks: Attributes }[] = [];
    childrenOf(node, scope).forEach((rowNode, row) => {
      const rowScope = inside(scope, `.children[${row}]`);
      let column = 0;
      const scopeOfNextCell = (): Scope => {
        const { marks } = covers[column]!;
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
      (rowNode.type === 'tablerow' ? childrenOf(rowNode, rowScope) : [rowNode]).forEach((cell, index) => {
        fillCovered();
        const [columns, rows] = [spanOf(cell.colSpan), spanOf(cell.rowSpan)];
        this.#countSpanned(columns - 1);
        const marks = {
          [HEADER]: Boolean(cell.headerState),
          [MERGE]: columns * rows > 1 && `r${row + 1}c${column + 1}`,
        };
        for (let offset = 0; offset < columns; offset++) covers[column + offset] = { until: row + rows, marks };
        this.#cell(cell, inside(scopeOfNextCell(), `.children[${index}]`));
      });
      fillCovered();
    });
    if (scope.paragraph.cell)
      this.#warn({ code: 'flattened-cell', message: 'A table inside a cell became paragraphs.' });
  }

  #cell(node: LexicalNode, scope: Scope): void {
    if (node.backgroundColor) this.#warn(lostStyle('cell background'));
    this.#apart(scope, () => (node.type === 'tablecell' ? this.children(node, scope) : this.#node(node, scope)));
  }

  #unknown(node: LexicalNode, scope: Scope): void {
    const message = `The Lexical node ${quoted(node.type)} is not known, so only its text was kept.`;
    this.#warn({ code: 'unknown-node', message });
    if (!scope.inline) this.#spans = undefined;
    for (const [name, value] of Object.entries(isJsonObject(node.$slots) ? node.$slots : {})) {
      this.children({ type: 'slot', children: [value] }, inside(scope, `.$slots[${quoted(name)}]`));
    }
    if (typeof node.text === 'string') this.#text(node.text, scope, node);
    else if (Array.isArray(node.children)) this.children(node, scope);
    else
      this.#text(
        TEXT_FIELDS.map((name) => node[name]).find((value) => typeof value === 'string' && value),
        scope,
      );
    // A nested editor, such as an image's caption.
    for (const [name, value] of Object.entries(node)) {
      const root = isJsonObject(value) && isJsonObject(value.editorState) && value.editorState.root;
      if (isJsonObject(root)) this.children(root as LexicalNode, inside(scope, `[${quoted(name)}].editorState.root`));
    }
    if (!scope.inline) this.#spans = undefined;
  }
}

/** The paragraphs under a serialised root node. Throws only `FormatError`. */
export function readLexicalTree(root: object, warn: Warn): Paragraph[] {
  const reader = new TreeReader(warn);
  const scope = { paragraph: NO_ATTRIBUTES, characters: NO_ATTRIBUTES, inline: false, place: 'root', depth: 0 };
  reader.children(root as LexicalNode, scope);
  return reader.paragraphs;
}
