// A document's list items state only their kind and depth. Other formats want the lists themselves, and numbers.
import type { Attributes, ParagraphStyle } from '../../../text/index.ts';
import { isListType, type ListType } from '../blocks.ts';

/** One object for each list, so that items can be told to be of one list by identity. */
export interface List {
  readonly type: ListType;
  readonly start: number;
}

export interface ListPlace {
  readonly list: List;
  readonly number: number;
}

/** Follows the lists that are open as paragraphs go by. */
export class ListTracker {
  #open: readonly ListPlace[] = [];
  #quote: number | undefined;

  #previousItem({ block, indent = 0, quote }: ParagraphStyle): ListPlace | undefined {
    const place = quote === this.#quote ? this.#open[indent] : undefined;
    return place?.list.type === block ? place : undefined;
  }

  /** The number that an item would have here if it stated none. */
  nextNumber(style: ParagraphStyle): number {
    return (this.#previousItem(style)?.number ?? 0) + 1;
  }

  /** Takes the next paragraph. Gives its place in each list around it, outermost first. */
  advance(style: ParagraphStyle): readonly ListPlace[] {
    const { block: type, indent = 0, quote } = style;
    if (!isListType(type)) return (this.#open = []);
    const next = this.nextNumber(style);
    const number = (type === 'number' ? style.start : undefined) ?? next;
    const list = (number === next && this.#previousItem(style)?.list) || { type, start: number };
    const outer = quote === this.#quote ? this.#open.slice(0, indent) : [];
    while (outer.length < indent) outer.push({ list: { type, start: 1 }, number: 0 });
    this.#quote = quote;
    return (this.#open = [...outer, { list, number }]);
  }
}

/** Cocoa's name for the marker of an item, as `NSTextList` and RTF have it. */
export function markerName(type: ListType, checked?: boolean): string {
  return { bullet: '{disc}', number: '{decimal}.', check: checked ? '{check}' : '{box}' }[type];
}

/** The attributes of an item with this marker. */
export function blockOfMarker(name: string): Attributes {
  if (name === '{box}' || name === '{check}') return { block: 'check', checked: name === '{check}' };
  return { block: /\{(decimal|octal|lower-|upper-)/.test(name) ? 'number' : 'bullet' };
}

/** Whether a marker counts in some other way than 1, 2, 3. */
export const isLettered = (name: string): boolean => /\{(octal|lower-|upper-)/.test(name);
