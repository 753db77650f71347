import {
  type AttributesInit,
  cellsOfRow,
  columnWidths,
  type DrawnCell,
  drawnCells,
  headerRowCount,
  isBlockDecorator,
  LINE_SEPARATOR,
  ownNodeOf,
  type Paragraph,
  paragraphCss,
  paragraphStyle,
  type ParagraphStyle,
  paragraphText,
  sameValue,
  type TableGrid,
  toAttributes,
} from '../../text/index.ts';
import { type Block, isListType, type ListBlock, type ListItem } from '../shared/blocks.ts';
import type { WriteContext } from '../format.ts';
import { warnOfUnsafeValues } from '../shared/warnings.ts';
import { attribute, INDENT_POINTS, MARKS, points, styleAttribute, wellFormed } from './markup.ts';
import { inAppElement } from './write-nodes.ts';
import type { SpanWriter } from './write-spans.ts';

const COLLAPSIBLE_SPACE = /(^|[ \u2028\ufffc]) | ($|[\u2028\ufffc])|[\t\f\r]/;

function layout(style: ParagraphStyle, keepsSpaces: boolean): string {
  const css = styleAttribute({
    'white-space': keepsSpaces && 'pre-wrap',
    ...paragraphCss(style),
    'margin-inline-start': !isListType(style.block) && !!style.indent && points(style.indent * INDENT_POINTS),
  });
  return attribute('dir', style.direction) + css;
}

export class BlockWriter {
  readonly #spans: SpanWriter;
  readonly #warn: WriteContext['warn'];

  constructor(spans: SpanWriter, warn: WriteContext['warn']) {
    this.#spans = spans;
    this.#warn = warn;
  }

  write(blocks: readonly Block[]): string {
    return blocks.map((block) => this.#block(block)).join('\n');
  }

  #block(block: Block): string {
    switch (block.kind) {
      case 'paragraph':
        return this.#paragraph(block.paragraph);
      case 'heading':
        return this.#element(`h${block.level}`, block.paragraph, { block: `h${block.level}` });
      case 'rule':
        return `<hr${this.#exactAttributes(block.paragraph, { block: 'rule' })}>`;
      case 'code':
        return this.#code(block.paragraphs, block.language);
      case 'table':
        return this.#table(block.grid);
      case 'quote':
        return `<blockquote>\n${this.write(block.children)}\n</blockquote>`;
      case 'list':
        return this.#list(block);
    }
  }

  #paragraph(paragraph: Paragraph): string {
    const html = this.#element(isBlockDecorator(paragraph) ? 'div' : 'p', paragraph, {});
    return inAppElement(this.#spans.nodeHtml, ownNodeOf(paragraph, 'paragraph'), 'paragraph', true, html);
  }

  /** Spells the attributes out, unless they are just what the reader takes from the tags: `implied` and the quote. */
  #exactAttributes({ attributes }: Paragraph, implied: AttributesInit): string {
    const style = paragraphStyle(attributes);
    if (sameValue(attributes, toAttributes({ ...implied, quote: style.quote }))) return '';
    warnOfUnsafeValues(attributes, style, this.#warn);
    return attribute(MARKS.paragraph, JSON.stringify(wellFormed(attributes)));
  }

  #element(tag: string, paragraph: Paragraph, implied: AttributesInit, prefix = ''): string {
    const text = paragraphText(paragraph);
    const attributes =
      layout(paragraphStyle(paragraph.attributes), COLLAPSIBLE_SPACE.test(text)) +
      this.#exactAttributes(paragraph, implied);
    // A browser draws no line after a block's last break, and none for an empty block.
    const filler = text === '' || text.endsWith(LINE_SEPARATOR) ? '<br>' : '';
    const content = prefix + this.#spans.write(paragraph.spans, tag === 'div') + filler;
    // A styled item gets a paragraph of its own, or the lists inside it would inherit the style.
    if (tag === 'li') return attributes ? `<p${attributes}>${content}</p>` : content;
    return `<${tag}${attributes}>${content}</${tag}>`;
  }

  #code(paragraphs: readonly Paragraph[], language: string | undefined): string {
    const lines = paragraphs.map((paragraph) => {
      const exact = this.#exactAttributes(paragraph, { block: 'code', language });
      const line =
        this.#spans.write(paragraph.spans) + (paragraphText(paragraph).endsWith(LINE_SEPARATOR) ? '<br>' : '');
      return exact ? `<span${exact}>${line}\n</span>` : `${line}\n`;
    });
    const { indent, direction } = paragraphStyle(paragraphs[0]!.attributes);
    const code = `<code${attribute('class', language && `language-${language}`)}>${lines.join('')}</code>`;
    return `<pre${layout({ indent, direction }, false)}>${code}</pre>`;
  }

  #table(grid: TableGrid): string {
    const drawn = drawnCells(grid);
    const rows = drawn.map((slots, row) => {
      const cells = cellsOfRow(slots, row).map((cell) => this.#cell(cell, grid));
      return `<tr>${cells.join('')}</tr>\n`;
    });
    // A cell cannot reach out of its section.
    const count = headerRowCount(drawn);
    const head = drawn[count]?.every(({ row }) => row === count) ? rows.splice(0, count).join('') : '';
    const widths = columnWidths(grid);
    const cols = widths.map((width) => `<col${styleAttribute({ width: width !== undefined && points(width) })}>`);
    const group = widths.some(Boolean) ? `<colgroup>${cols.join('')}</colgroup>\n` : '';
    return `<table>\n${group}${head && `<thead>\n${head}</thead>\n`}${rows.join('')}</table>`;
  }

  #cell({ row, column, rows, columns, isHeader, color, paragraphs }: DrawnCell, { cells }: TableGrid): string {
    if (paragraphs.length === 0) return `<td ${MARKS.unwritten}></td>`;
    const area = cells.slice(row, row + rows).flatMap((slots) => slots.slice(column, column + columns));
    const covered = area.slice(1).map(([only]) => wellFormed(only!.attributes));
    const attributes =
      attribute('colspan', columns > 1 ? String(columns) : undefined) +
      attribute('rowspan', rows > 1 ? String(rows) : undefined) +
      styleAttribute({ 'background-color': color }) +
      attribute(MARKS.covered, covered.length > 0 ? JSON.stringify({ cells: covered }) : undefined);
    const tag = isHeader ? 'th' : 'td';
    return `<${tag}${attributes}>${paragraphs.map((paragraph) => this.#paragraph(paragraph)).join('')}</${tag}>`;
  }

  #list({ type, start, items }: ListBlock): string {
    const tag = type === 'number' ? 'ol' : 'ul';
    const attributes = attribute('start', start === 1 ? undefined : String(start));
    return `<${tag}${attributes}>\n${items.map((item) => this.#item(item)).join('\n')}\n</${tag}>`;
  }

  #item({ paragraph, children }: ListItem): string {
    // Written last, because an image's bytes go with its first use.
    const nested = (): string => (children.length > 0 ? `\n${this.write(children)}\n` : '');
    if (!paragraph) return `<li style="display:block">${nested()}</li>`;
    const { block, indent, checked } = paragraphStyle(paragraph.attributes);
    const isTask = block === 'check';
    const box = isTask ? `<input type="checkbox" disabled${checked ? ' checked' : ''}>` : '';
    const content = this.#element(
      'li',
      paragraph,
      { block, indent: indent || undefined, checked: isTask && checked },
      box,
    );
    return `<li${isTask ? ' style="list-style:none"' : ''}>${content}${nested()}</li>`;
  }
}
