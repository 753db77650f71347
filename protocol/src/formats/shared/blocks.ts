// Lists, quotes, code blocks and tables are runs of neighbouring paragraphs. This gives them their nested shape.
import {
  ownNodeOf,
  type Paragraph,
  type ParagraphStyle,
  paragraphStyle,
  sameNode,
  type TableGrid,
  tableGrid,
} from '../../text/index.ts';

export type ListType = 'bullet' | 'number' | 'check';

export interface ListItem {
  /** Absent when the item only holds a list that starts more than one level deeper. */
  readonly paragraph?: Paragraph;
  readonly children: Block[];
}

export interface ListBlock {
  readonly kind: 'list';
  readonly type: ListType;
  /** The number of the first item. */
  readonly start: number;
  readonly items: ListItem[];
}

/** A rule that someone typed into is a `paragraph`, as is a cell without an address, so that no text is hidden. */
export type Block =
  | { readonly kind: 'paragraph'; readonly paragraph: Paragraph }
  | { readonly kind: 'heading'; readonly level: number; readonly paragraph: Paragraph }
  | { readonly kind: 'rule'; readonly paragraph: Paragraph }
  | { readonly kind: 'code'; readonly language?: string; readonly paragraphs: readonly Paragraph[] }
  | { readonly kind: 'table'; readonly grid: TableGrid }
  | { readonly kind: 'quote'; readonly children: Block[] }
  | ListBlock;

export interface GroupOptions {
  /** Puts an indented block that follows a list item inside that item, as Markdown does, instead of ending the list. */
  readonly continueItems?: boolean;
  /** Lets neither quotes nor restarted numbering part a list or a table. The editor draws those on each paragraph. */
  readonly isFlat?: boolean;
}

export const isListType = (block: unknown): block is ListType =>
  block === 'bullet' || block === 'number' || block === 'check';

function sharesBlock(first: ParagraphStyle, next: ParagraphStyle, isFlat: boolean): boolean {
  if (first.block !== next.block || (first.quote !== next.quote && !(isFlat && first.block === 'cell'))) return false;
  if (first.block === 'code') return first.language === next.language && (first.indent ?? 0) === (next.indent ?? 0);
  return first.block === 'cell' && first.cell !== undefined && first.cell.table === next.cell?.table;
}

/** Code blocks of different classes, or with different fields, stay apart. */
const isSameCode = (a: Paragraph, b: Paragraph): boolean => sameNode(ownNodeOf(a, 'code'), ownNodeOf(b, 'code'));

function leafBlock(paragraphs: readonly Paragraph[], { block, language, cell }: ParagraphStyle): Block {
  const paragraph = paragraphs[0]!;
  if (block === 'code') return { kind: 'code', language, paragraphs };
  if (block === 'cell' && cell) return { kind: 'table', grid: tableGrid(paragraphs) };
  if (block === 'rule' && paragraph.spans.length === 0) return { kind: 'rule', paragraph };
  if (block?.startsWith('h')) return { kind: 'heading', level: Number(block[1]), paragraph };
  return { kind: 'paragraph', paragraph };
}

function insideQuotes(blocks: Block[], depth: number): Block[] {
  if (depth === 0) return blocks;
  const last = blocks.at(-1);
  const quote = last?.kind === 'quote' ? last : { kind: 'quote' as const, children: [] };
  if (quote !== last) blocks.push(quote);
  return insideQuotes(quote.children, depth - 1);
}

/** Goes down through the last items of open lists. With `type`, it makes the levels that are missing. */
function insideItems(blocks: Block[], depth: number, type?: ListType): Block[] {
  if (depth === 0) return blocks;
  if (type && blocks.at(-1)?.kind !== 'list') blocks.push({ kind: 'list', type, start: 1, items: [{ children: [] }] });
  const last = blocks.at(-1);
  return last?.kind === 'list' ? insideItems(last.items.at(-1)!.children, depth - 1, type) : blocks;
}

function addItem(blocks: Block[], paragraph: Paragraph, type: ListType, start: number | undefined): void {
  const last = blocks.at(-1);
  const item = { paragraph, children: [] };
  if (last?.kind === 'list' && last.type === type) {
    // An item that was interrupted by other blocks states its number, which need not mean a new list.
    const resumes = (): boolean =>
      start === last.start + last.items.length && last.items.at(-1)!.children.some(({ kind }) => kind !== 'list');
    if (start === undefined || resumes()) return void last.items.push(item);
  }
  blocks.push({ kind: 'list', type, start: start ?? 1, items: [item] });
}

/** Groups paragraphs into a tree, in linear time. Quotes are outermost. Every paragraph appears exactly once. */
export function groupBlocks(
  paragraphs: readonly Paragraph[],
  { continueItems, isFlat = false }: GroupOptions = {},
): Block[] {
  const styles = paragraphs.map(({ attributes }) => paragraphStyle(attributes));
  const root: Block[] = [];
  for (let index = 0, end = 1; index < paragraphs.length; index = end++) {
    const style = styles[index]!;
    const { block, indent = 0 } = style;
    const blocks = isFlat ? root : insideQuotes(root, style.quote ?? 0);
    if (isListType(block)) {
      const start = block === 'number' && !isFlat ? style.start : undefined;
      addItem(insideItems(blocks, indent, block), paragraphs[index]!, block, start);
    } else {
      while (
        end < paragraphs.length &&
        sharesBlock(style, styles[end]!, isFlat) &&
        (block !== 'code' || isSameCode(paragraphs[index]!, paragraphs[end]!))
      )
        end++;
      insideItems(blocks, continueItems ? indent : 0).push(leafBlock(paragraphs.slice(index, end), style));
    }
  }
  return root;
}

/** How many paragraphs a block holds. */
export function sizeOf(block: Block): number {
  const sum = (blocks: readonly Block[]): number => blocks.reduce((size, each) => size + sizeOf(each), 0);
  if (block.kind === 'code') return block.paragraphs.length;
  if (block.kind === 'table') return block.grid.cells.flat(2).length;
  if (block.kind === 'quote') return sum(block.children);
  if (block.kind !== 'list') return 1;
  return block.items.reduce((size, { paragraph, children }) => size + (paragraph ? 1 : 0) + sum(children), 0);
}
