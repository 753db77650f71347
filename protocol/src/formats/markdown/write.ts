import {
  type AttributedText,
  drawnCells,
  HEADER,
  MERGE,
  type Paragraph,
  paragraphStyle,
  type TableGrid,
} from '../../text/index.ts';
import { type Block, groupBlocks, type ListBlock, type ListItem } from '../shared/blocks.ts';
import type { FormatWarning, WriteContext } from '../format.ts';
import { lostAttribute } from '../shared/warnings.ts';
import { renderFallbacks } from '../shared/images/web-images.ts';
import { backticksFor } from './escape.ts';
import { isAlert, isNoteDefinition, sourceBlock } from './extensions.ts';
import { writeFrontMatter } from './front-matter.ts';
import { ImageDefinitions } from './images.ts';
import { InlineWriter } from './write-inline.ts';

/** Markdown has no empty paragraph of its own, and an empty item cannot stand everywhere. */
const EMPTY_PARAGRAPH = '<p><br></p>';
const EMPTY_ITEM = '<br>';
const LARGEST_NUMBER = 999_999_999;
const COLUMN_RULES = { left: '---', center: ':-:', right: '--:' };
const STRUCTURE = new Set(['block', 'quote', 'checked', 'language', 'start', 'cell', HEADER, MERGE]);

const mergedCells: FormatWarning = {
  code: 'merged-cells',
  message: 'Markdown cannot merge cells, so they were split.',
};
const headerCells: FormatWarning = {
  code: 'header-cells',
  message: "In Markdown only a table's first row is a header, so other header cells became ordinary ones.",
};

const prefixLines = (text: string, first: string, rest: string): string =>
  text
    .split('\n')
    .map((line, index) => (line === '' ? rest.trimEnd() : (index === 0 ? first : rest) + line))
    .join('\n');

const isOrdered = (block: Block | undefined): boolean | undefined =>
  block?.kind === 'list' ? block.type === 'number' : undefined;

const opensAlert = (block: Block): boolean => block.kind === 'paragraph' && isAlert(block.paragraph);

function indentOf(block: Block): number | undefined {
  const paragraph = 'paragraph' in block ? block.paragraph : block.kind === 'code' ? block.paragraphs[0] : undefined;
  return paragraph && paragraphStyle(paragraph.attributes).indent;
}

class BlockWriter {
  readonly #inline: InlineWriter;
  readonly #context: WriteContext;

  constructor(inline: InlineWriter, context: WriteContext) {
    this.#inline = inline;
    this.#context = context;
  }

  /** `depth` counts the list items around the blocks. */
  write(blocks: readonly Block[], depth: number): string {
    let [alternate, inNote] = [false, false];
    const written = blocks.map((block, index) => {
      const before = blocks[index - 1];
      // Two lists in a row stay apart only if their markers differ.
      alternate = block.kind === 'list' && isOrdered(before) === isOrdered(block) && !alternate;
      const gap = !before
        ? ''
        : opensAlert(before) && block.kind === 'paragraph' && !sourceBlock(block.paragraph)
          ? '\n'
          : '\n\n';
      const continuesNote = inNote && indentOf(block) === depth + 1;
      inNote = continuesNote || (block.kind === 'paragraph' && isNoteDefinition(block.paragraph));
      if (continuesNote) return gap + prefixLines(this.#block(block, depth + 1, alternate), '    ', '    ');
      return gap + this.#block(block, depth, alternate);
    });
    return written.join('');
  }

  /** Quotes in a row are one quote in a document, but each alert needs its own. */
  #quote(children: readonly Block[], depth: number): string {
    const quotes: Block[][] = [];
    for (const block of children) {
      if (quotes.length === 0 || opensAlert(block)) quotes.push([]);
      quotes.at(-1)!.push(block);
    }
    return quotes.map((blocks) => prefixLines(this.write(blocks, depth), '> ', '> ')).join('\n\n');
  }

  #block(block: Block, depth: number, alternate: boolean): string {
    if ('paragraph' in block) this.#reportLosses(block.paragraph, depth);
    switch (block.kind) {
      case 'paragraph':
        return (
          sourceBlock(block.paragraph) ?? (this.#inline.write(block.paragraph.spans, 'paragraph') || EMPTY_PARAGRAPH)
        );
      case 'heading': {
        const text = this.#inline.write(block.paragraph.spans, 'heading').replace(/(?<=[ \t])#(?=#*$)/, '\\#');
        return '#'.repeat(block.level) + (text && ` ${text}`);
      }
      case 'rule':
        return '---';
      case 'code':
        return this.#code(block.paragraphs, block.language, depth);
      case 'table':
        return this.#table(block.grid, depth);
      case 'quote':
        return this.#quote(block.children, depth);
      case 'list':
        return this.#list(block, depth, alternate);
    }
  }

  #reportLosses({ attributes }: Paragraph, depth: number, align?: string): void {
    for (const [name, value] of Object.entries(attributes)) {
      const isKept =
        STRUCTURE.has(name) || (name === 'indent' && value === depth) || (name === 'align' && value === align);
      if (!isKept) this.#context.warn(lostAttribute('Markdown', name));
    }
  }

  /** A whole document, whose first block may be front matter. */
  writeAll(blocks: readonly Block[]): string {
    const [first, ...rest] = blocks;
    const head =
      first?.kind === 'code' && writeFrontMatter(first.language, this.#lines(first.paragraphs, 0), rest.length > 0);
    return head ? [head, this.write(rest, 0)].filter(Boolean).join('\n\n') : this.write(blocks, 0);
  }

  #lines(paragraphs: readonly Paragraph[], depth: number): string {
    for (const paragraph of paragraphs) this.#reportLosses(paragraph, depth);
    return paragraphs.map(({ spans }) => this.#inline.writePlain(spans).replace(/[\r\u2028]/g, '\n')).join('\n');
  }

  #code(paragraphs: readonly Paragraph[], language: string | undefined, depth: number): string {
    const code = this.#lines(paragraphs, depth);
    const fence = backticksFor(code, 3);
    return `${fence}${language ?? ''}\n${code}\n${fence}`;
  }

  /** GFM needs a header, so the first row is one; its cells align their columns. */
  #table(grid: TableGrid, depth: number): string {
    const { cells } = grid;
    for (const { row, rows, columns, isHeader } of drawnCells(grid).flat()) {
      if (rows * columns > 1) this.#context.warn(mergedCells);
      if (isHeader && row > 0) this.#context.warn(headerCells);
    }
    const aligns = cells[0]!
      .map(([first]) => first && paragraphStyle(first.attributes).align)
      .map((align) => (align === 'center' || align === 'right' ? align : 'left'));
    const cell = (paragraphs: readonly Paragraph[], column: number): string => {
      for (const paragraph of paragraphs) this.#reportLosses(paragraph, depth, aligns[column]);
      return paragraphs.map(({ spans }) => this.#inline.write(spans, 'cell')).join('<br>');
    };
    const rows = cells.map((row) => row.map(cell));
    rows.splice(
      1,
      0,
      aligns.map((align) => COLUMN_RULES[align]),
    );
    return rows.map((row) => `| ${row.join(' | ')} |`).join('\n');
  }

  #list({ type, start, items }: ListBlock, depth: number, alternate: boolean): string {
    const [bullet, stop] = alternate ? '*)' : '-.';
    const written = items.map((item, index) => {
      const marker = type === 'number' ? `${Math.min(start + index, LARGEST_NUMBER)}${stop!} ` : `${bullet!} `;
      return prefixLines(this.#item(item, depth), marker, ' '.repeat(marker.length));
    });
    return written.join('\n');
  }

  #item({ paragraph, children }: ListItem, depth: number): string {
    if (!paragraph) return this.write(children, depth + 1);
    this.#reportLosses(paragraph, depth);
    const { block, checked } = paragraphStyle(paragraph.attributes);
    const box = block === 'check' ? `[${checked ? 'x' : ' '}] ` : '';
    const text = this.#inline.write(paragraph.spans, 'paragraph');
    const [first] = children;
    if (!first) return box + (text || EMPTY_ITEM);
    // Only a bulleted list, or one that counts from 1, may follow text without a blank line.
    const gap = text !== '' && first.kind === 'list' && first.start === 1 && first.items[0]!.paragraph ? '\n' : '\n\n';
    return box + (text || EMPTY_ITEM) + gap + this.write(children, depth + 1);
  }
}

export async function writeMarkdown(text: AttributedText, context: WriteContext): Promise<Uint8Array> {
  const images = new ImageDefinitions(text, await renderFallbacks(text, context));
  const writer = new BlockWriter(new InlineWriter(images, (warning) => context.warn(warning)), context);
  const body = writer.writeAll(groupBlocks(text.paragraphs, { continueItems: true }));
  const definitions = images.toString();
  return new TextEncoder().encode(body === EMPTY_PARAGRAPH ? '' : `${body}\n${definitions && `\n${definitions}\n`}`);
}
