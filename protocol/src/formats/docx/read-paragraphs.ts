// From the layers of a paragraph's properties to a heading, a list item, a cell's line or body text.
import { type Attributes, type AttributesInit, MAX_DEPTH, NO_ATTRIBUTES, paragraphStyle } from '../../text/index.ts';
import { markersChanged } from '../shared/list-markers.ts';
import { flattened, looksLeftOut } from '../shared/warnings.ts';
import type { Assembler } from '../shared/word-processing/assembler.ts';
import { INDENT_STEP, indentOfMargin } from '../shared/word-processing/layout.ts';
import { ListNesting } from '../shared/word-processing/list-nesting.ts';
import type { Item, Numbering } from './numbering.ts';
import { isOn, layered, lengthOf, type Properties, TWIPS_PER_POINT, wholeNumber } from './properties.ts';
import type { Style } from './styles.ts';

export interface FoundParagraph {
  readonly style: Style;
  /** The document's defaults, under its style's properties. */
  readonly inherited: Properties;
  readonly own: Properties;
  readonly cell?: Attributes;
  readonly extras?: Attributes;
  /** Whether it holds a drawn line. */
  readonly hasLine?: boolean;
}

const points = (twips: string | undefined): number => lengthOf(twips, TWIPS_PER_POINT) ?? 0;

/** `left` and `right` mean the start and the end of a line, so they change places in right-to-left text. */
function alignOf({ jc, bidi }: Properties): string | undefined {
  if (jc?.val === 'center') return 'center';
  if (jc?.val === 'right' || jc?.val === 'end') return isOn(bidi) ? 'left' : 'right';
  return /both|distribute|kashida/i.test(jc?.val ?? '') ? 'justify' : undefined;
}

function headingOf({ outlineLvl }: Properties): string | undefined {
  const level = (wholeNumber(outlineLvl?.val) ?? 9) + 1;
  return level <= 9 ? `h${Math.min(level, 6)}` : undefined;
}

function kindOf({ number, marker }: Item): AttributesInit {
  if (number !== undefined) return { block: 'number' };
  return /^[☐☑☒🗷🗹]$/u.test(marker) ? { block: 'check', checked: marker !== '☐' } : { block: 'bullet' };
}

export class Paragraphs {
  readonly #assembler: Assembler;
  readonly #numbering: Numbering;
  readonly #nesting = new ListNesting();
  /** In a file of ours, each level of a list has one step of margin, also past Word's ninth. */
  readonly #isOurs: boolean;

  constructor(assembler: Assembler, numbering: Numbering, isOurs: boolean) {
    [this.#assembler, this.#numbering, this.#isOurs] = [assembler, numbering, isOurs];
  }

  /** Ends the paragraph whose text the assembler holds. */
  end({ style, inherited, own, cell, extras = NO_ATTRIBUTES, hasLine }: FoundParagraph): void {
    const properties = layered(inherited, own);
    const item = this.#numbering.next(properties, style.id);
    const quote = paragraphStyle(extras).quote ?? (style.role === 'quote' ? 1 : 0);
    // A list's margins outrank a style's, unless it is the style that makes the list. A quote's are only its look.
    const [under, over] = own.numId ? [inherited, item?.paragraph] : [item?.paragraph, inherited];
    const { ind = {} } = layered(style.role === 'quote' && !item ? {} : layered(under ?? {}, over ?? {}), own);
    const margin = points(ind.left ?? ind.start);
    const layout = {
      quote: quote || undefined,
      align: alignOf(properties),
      direction: isOn(properties.bidi) && 'rtl',
      // The spacing that a style gives is the document's theme.
      paragraphSpacing: Math.max(points(own.spacing?.after), 0) || undefined,
    };
    const heading = headingOf(properties);
    if (item?.marker && !cell && !heading) {
      if (item.isLettered) this.#assembler.warn(markersChanged);
      const indent = this.#indentOf(item, margin - quote * INDENT_STEP) || undefined;
      return this.#assembler.endParagraph({ ...layout, ...kindOf(item), indent }, extras, item.number);
    }
    const isRule = this.#assembler.paragraphIsEmpty && (hasLine || isOn(properties.bottom)) && !cell;
    if (!isRule && !style.role && ['top', 'bottom', 'left', 'right'].some((side) => isOn(properties[side]))) {
      this.#assembler.warn(looksLeftOut('Paragraph borders'));
    }
    if (cell && (heading ?? item?.marker)) {
      this.#assembler.warn(flattened('Headings and lists inside a table became plain paragraphs of their cell.'));
    }
    // A cell or a heading cannot also be a list item, so its marker stays as text.
    if (item?.marker) this.#assembler.prefix(`${kindOf(item).block === 'bullet' ? '•' : item.marker} `);
    const firstLineIndent = item ? 0 : ind.hanging ? -points(ind.hanging) : points(ind.firstLine);
    const indent = item?.marker ? 0 : Math.min(indentOfMargin(margin, firstLineIndent, quote), MAX_DEPTH);
    const block = cell ?? { block: heading ?? (isRule ? 'rule' : style.role === 'code' && 'code') };
    const margins = { indent: indent || undefined, firstLineIndent: firstLineIndent || undefined };
    this.#assembler.endParagraph({ ...layout, ...margins, ...block }, extras);
    if (!item) this.#nesting.close();
  }

  #indentOf({ list, level }: Item, margin: number): number {
    if (!this.#isOurs) return this.#nesting.indentOf(list, level, margin);
    return Math.min(Math.max(Math.round(margin / INDENT_STEP) - 1, level), MAX_DEPTH);
  }
}
