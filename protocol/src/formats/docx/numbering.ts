// Counts a file's list items as Word does.
import { child, childrenNamed, descendants, valueOf, type XmlElement } from '../shared/files/xml-element.ts';
import { counted, type Counting, isPlainNumber } from '../shared/list-markers.ts';
import { fromSymbolFont, isSymbolFont } from '../shared/symbol-fonts.ts';
import { type Properties, propertiesOf, wholeNumber } from './properties.ts';
import type { Styles } from './styles.ts';

export const LIST_LEVELS = 9;

const COUNTINGS = new Map<string, Counting>([
  ['decimal', 'decimal'],
  ['decimalZero', 'decimal'],
  ['lowerLetter', 'lower-alpha'],
  ['upperLetter', 'upper-alpha'],
  ['lowerRoman', 'lower-roman'],
  ['upperRoman', 'upper-roman'],
]);

interface Level {
  readonly format: string;
  /** Such as `%1.%2)`, or a bullet. */
  readonly pattern: string;
  readonly start: number;
  /** It starts again after an item at any level above this one. */
  readonly restartsAbove: number;
  readonly allDecimal: boolean;
  readonly style: string | undefined;
  readonly paragraph: Properties;
}

interface List {
  readonly levels: readonly (Level | undefined)[];
  /** The last number at each level. Lists of one definition count together. */
  readonly counts: (number | undefined)[];
  /** The numbers that its next items restart from, by level. */
  readonly restarts: Map<number, number>;
}

export interface Item {
  readonly list: object;
  readonly level: number;
  /** Absent for a bullet. */
  readonly number?: number;
  /** What Word draws before it, which may be nothing. */
  readonly marker: string;
  /** Whether its number alone would not say what the marker says. */
  readonly isLettered: boolean;
  readonly paragraph: Properties;
}

function levelOf(element: XmlElement, index: number): Level {
  const pattern = (valueOf(element, 'w:lvlText') ?? '').slice(0, 100);
  const font = child(child(element, 'w:rPr'), 'w:rFonts')?.attributes.ascii;
  // A newer kind of number comes with an older one after it.
  const format = descendants(element, 'w:numFmt').at(-1)?.attributes.val ?? 'decimal';
  return {
    format,
    pattern: format === 'bullet' && isSymbolFont(font) ? fromSymbolFont(font, pattern) : pattern,
    start: wholeNumber(valueOf(element, 'w:start')) ?? 0,
    restartsAbove: wholeNumber(valueOf(element, 'w:lvlRestart')) ?? index,
    allDecimal: child(element, 'w:isLgl') !== undefined,
    style: valueOf(element, 'w:pStyle'),
    paragraph: propertiesOf(child(element, 'w:pPr')),
  };
}

function byLevel(elements: readonly XmlElement[]): [number, XmlElement][] {
  const indexed = elements.map((element): [number, XmlElement] => [wholeNumber(element.attributes.ilvl) ?? 0, element]);
  return indexed.filter(([index]) => index < LIST_LEVELS);
}

export class Numbering {
  readonly #lists = new Map<string | undefined, List>();

  constructor(root: XmlElement | undefined, styles: Styles) {
    const definitions = new Map(
      childrenNamed(root, 'w:abstractNum').map((element) => {
        const levels: Level[] = [];
        for (const [index, level] of byLevel(childrenNamed(element, 'w:lvl'))) levels[index] = levelOf(level, index);
        return [element.attributes.abstractNumId, { levels, counts: [], link: valueOf(element, 'w:numStyleLink') }];
      }),
    );
    const lists = childrenNamed(root, 'w:num');
    const direct = new Map(
      lists.map((list) => [list.attributes.numId, definitions.get(valueOf(list, 'w:abstractNumId'))]),
    );
    for (const list of lists) {
      let definition = direct.get(list.attributes.numId);
      if (definition?.link) definition = direct.get(styles.get('numbering', definition.link).paragraph.numId?.val);
      const [levels, restarts] = [[...(definition?.levels ?? [])], new Map<number, number>()];
      for (const [index, override] of byLevel(childrenNamed(list, 'w:lvlOverride'))) {
        const [level, start] = [child(override, 'w:lvl'), wholeNumber(valueOf(override, 'w:startOverride'))];
        if (level) levels[index] = levelOf(level, index);
        if (start !== undefined) restarts.set(index, start);
      }
      this.#lists.set(list.attributes.numId, { levels, counts: definition?.counts ?? [], restarts });
    }
  }

  /** Counts the paragraph, if it is an item. */
  next({ numId, ilvl }: Properties, style: string | undefined): Item | undefined {
    const list = numId && numId.val !== '0' ? this.#lists.get(numId.val) : undefined;
    if (!list) return undefined;
    const { levels, counts, restarts } = list;
    const index =
      wholeNumber(ilvl?.val) ??
      Math.max(
        levels.findIndex((level) => style && level?.style === style),
        0,
      );
    const level = levels[index];
    if (!level) return undefined;
    const number = restarts.get(index) ?? (counts[index] ?? level.start - 1) + 1;
    restarts.delete(index);
    levels.forEach((other, at) => {
      if (at < index) counts[at] ??= other?.start;
      else if (at === index) counts[at] = number;
      else if (index < (other?.restartsAbove ?? at)) counts[at] = undefined;
    });
    const { format, pattern, paragraph } = level;
    if (format === 'bullet') return { list, level: index, marker: pattern.trim(), isLettered: false, paragraph };
    const marker = pattern.replace(/%([1-9])/g, (_, digit: string) => {
      const { format: own = 'decimal' } = levels[Number(digit) - 1] ?? {};
      const counting = level.allDecimal ? 'decimal' : (COUNTINGS.get(own) ?? 'decimal');
      return own === 'none' ? '' : counted(counts[Number(digit) - 1] ?? 1, counting);
    });
    const counting = format !== 'none' && marker !== pattern;
    const isLettered = counting && !(COUNTINGS.has(format) && isPlainNumber(marker));
    return { list, level: index, number: counting ? number : undefined, marker: marker.trim(), isLettered, paragraph };
  }
}
