// Writes RTF that Cocoa, Word and LibreOffice all read. What becomes of an image is the caller's to say.
import { type AttributedText, type CharacterStyle, NO_ATTRIBUTES, type ParagraphStyle } from '../../text/index.ts';
import { BASE_FONT, headingLevel, splitStyle } from '../shared/word-processing/character-style.ts';
import { toHex } from '../shared/word-processing/color.ts';
import { ExportedImages, type ImageUse, type ResolvedSpan } from '../shared/word-processing/exported-images.ts';
import {
  type CellPlace,
  fittedWidths,
  layOut,
  MARKER_WIDTH,
  type PlacedParagraph,
} from '../shared/word-processing/layout.ts';
import { markerName } from '../shared/word-processing/lists.ts';
import type { WriteContext } from '../format.ts';
import { escapeText, extrasGroup } from './escape.ts';
import { DEEPEST_LIST_LEVEL, HeaderWriter, markerText, twips } from './write-header.ts';

/** Gives the RTF for an image in text of a size, one character for each byte. */
export type ImageWriter = (use: ImageUse, fontSize: number) => string;

const ALIGNMENTS = { left: '\\ql', center: '\\qc', right: '\\qr', justify: '\\qj' };

/** The width of a page's text in twips, which a table's columns share. */
/** In points. */
const TABLE_WIDTH = 432;
const LINE = '\\brdrs\\brdrw10';
const CELL_BORDERS = ['t', 'l', 'b', 'r'].map((side) => `\\clbrdr${side}${LINE}`).join('');

const isEmpty = (value: object): boolean => Object.keys(value).length === 0;

/** A control word for a length, or nothing for a length of zero. */
const length = (word: string, points: number | undefined): string => (points ? `\\${word}${twips(points)}` : '');

function characterWords(look: CharacterStyle, header: HeaderWriter): string {
  const { fontFamily = BASE_FONT.fontFamily, fontSize = BASE_FONT.fontSize, kern, baselineOffset } = look;
  const color = (word: string, hex: string | undefined): string => (hex ? `\\${word}${header.color(hex)}` : '');
  const words = [
    fontFamily !== BASE_FONT.fontFamily && `\\f${header.font(fontFamily)}`,
    fontSize !== BASE_FONT.fontSize && `\\fs${Math.round(fontSize * 2)}`,
    !Number.isInteger(fontSize * 2) && `\\fsmilli${Math.round(fontSize * 1000)}`,
    look.bold && '\\b',
    look.italic && '\\i',
    look.underline && '\\ul',
    look.strikethrough && '\\strike',
    look.script && `\\${look.script}`,
    kern && `\\kerning1\\expnd${Math.round(kern * 4)}\\expndtw${twips(kern)}`,
    baselineOffset && `\\${baselineOffset > 0 ? 'up' : 'dn'}${Math.round(Math.abs(baselineOffset) * 2)}`,
    color('cf', look.color),
    // Cocoa reads the first of these, and Word the second.
    color('cb', look.backgroundColor),
    color('chcbpat', look.backgroundColor),
    color('ulc', look.underlineColor),
    color('strikec', look.strikethroughColor),
  ];
  return words.filter(Boolean).join('');
}

function rowDefinition(place: CellPlace, header: HeaderWriter): string {
  const { row, drawnRow, inHeaderRow } = place;
  const widths = fittedWidths(place, TABLE_WIDTH);
  let edge = 0;
  const cells = drawnRow.map((cell, column) => {
    const down = cell.rows > 1 ? (row === cell.row ? '\\clvmgf' : '\\clvmrg') : '';
    const across = cell.columns > 1 ? (column === cell.column ? '\\clmgf' : '\\clmrg') : '';
    const color = toHex(cell.color);
    const shading = color ? `\\clcbpat${header.color(color)}` : '';
    edge += Math.floor(widths[column]! * 20);
    return `${down}${across}${CELL_BORDERS}${shading}\\cellx${edge}`;
  });
  // RTF itself cannot tell two tables that touch from one.
  return `${row === 0 ? '\\glyphsynctable' : ''}\\itap1\\trowd\\trgaph108${inHeaderRow ? '\\trhdr' : ''}${cells.join('')}\n`;
}

class RtfWriter {
  readonly #header = new HeaderWriter();
  readonly #context: WriteContext;
  readonly #images: ExportedImages;
  readonly #writeImage: ImageWriter;

  constructor(text: AttributedText, context: WriteContext, writeImage: ImageWriter) {
    this.#context = context;
    this.#images = new ExportedImages(text, context);
    this.#writeImage = writeImage;
  }

  #run({ text, attributes, use }: ResolvedSpan, block: ParagraphStyle['block']): [rtf: string, link?: string] {
    if (attributes === NO_ATTRIBUTES && !block && !use) return [escapeText(text)];
    const { look, extras, custom } = splitStyle(attributes, block, this.#context);
    const ours = { ...extras, ...custom };
    const words = characterWords(look, this.#header);
    const opening = `${words && `${words} `}${isEmpty(ours) ? '' : extrasGroup('run', ours)}`;
    const content = use ? this.#writeImage(use, look.fontSize!) : escapeText(text);
    return [opening ? `{${opening}${content}}` : content, look.link];
  }

  #content({ spans, style }: PlacedParagraph): string {
    let rtf = '';
    let openLink: string | undefined;
    for (const span of spans) {
      const [run, link] = this.#run(this.#images.resolve(span), style.block);
      if (link !== openLink) {
        if (openLink) rtf += '}}';
        if (link) rtf += `{\\field{\\*\\fldinst{HYPERLINK "${link}"}}{\\fldrslt `;
        openLink = link;
      }
      rtf += run;
    }
    return openLink ? `${rtf}}}` : rtf;
  }

  #opening({ style, lists, cell, leftMargin, extras }: PlacedParagraph): string {
    const [heading, item] = [headingLevel(style.block), lists.at(-1)];
    const level = Math.min(lists.length - 1, DEEPEST_LIST_LEVEL);
    const words = [
      '\\pard\\plain',
      cell && '\\intbl\\itap1',
      heading && `\\s${heading}\\outlinelevel${heading - 1}`,
      style.direction && `\\${style.direction}par`,
      style.align && ALIGNMENTS[style.align],
      length('li', leftMargin),
      length('fi', item ? -MARKER_WIDTH : style.firstLineIndent),
      length('slleading', style.lineSpacing),
      length('sa', style.paragraphSpacing),
      style.block === 'rule' && `\\brdrb${LINE}`,
      item && `\\tx${twips(leftMargin)}\\ls${this.#header.list(item.list, level, style.checked)}\\ilvl${level}`,
      `\\f0\\fs${BASE_FONT.fontSize * 2} `,
      !isEmpty(extras) && extrasGroup('paragraph', extras),
      item && `{\\listtext ${markerText(markerName(item.list.type, style.checked), item.number)}\\tab}`,
    ];
    return words.filter(Boolean).join('');
  }

  #paragraph(paragraph: PlacedParagraph, isLast: boolean): string {
    const { cell } = paragraph;
    const rtf = this.#opening(paragraph) + this.#content(paragraph);
    if (!cell) return isLast ? rtf : `${rtf}\\par\n`;
    const opensRow = cell.opensCell && cell.column === 0;
    const closesRow = cell.closesCell && cell.column === cell.grid.columns.length - 1;
    const rowEnd = `${cell.row === cell.grid.rows.length - 1 ? '\\lastrow' : ''}\\row`;
    return `${opensRow ? rowDefinition(cell, this.#header) : ''}${rtf}\\${cell.closesCell ? 'cell' : 'par'}${closesRow ? rowEnd : ''}\n`;
  }

  write(paragraphs: readonly PlacedParagraph[]): string {
    const body = paragraphs.map((paragraph, index) => this.#paragraph(paragraph, index === paragraphs.length - 1));
    return `${this.#header.write(this.#context.title)}${body.join('')}}`;
  }
}

export function writeRtf(text: AttributedText, context: WriteContext, writeImage: ImageWriter): Uint8Array {
  const rtf = new RtfWriter(text, context, writeImage).write(layOut(text, context));
  const bytes = new Uint8Array(rtf.length);
  for (let index = 0; index < rtf.length; index++) bytes[index] = rtf.charCodeAt(index);
  return bytes;
}
