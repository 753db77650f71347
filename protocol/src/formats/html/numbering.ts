import type { AttributesInit } from '../../text/index.ts';
import { isListType } from '../shared/blocks.ts';

/** Follows the numbers that a run of paragraphs gets by itself, to tell where an item must state its own. */
export class Numbering {
  /** By indent: the last item's number, or nothing if it was not a numbered one. */
  readonly #numbers: (number | undefined)[] = [];
  #quote: AttributesInit[string];

  /** The next paragraph's attributes, with `start` if it would not otherwise have the number `wanted`. */
  next(attributes: AttributesInit, wanted?: number): AttributesInit {
    const { block, quote, indent, start } = attributes;
    if (!isListType(block) || quote !== this.#quote) this.#numbers.length = 0;
    this.#quote = quote;
    if (!isListType(block)) return attributes;
    const level = typeof indent === 'number' ? indent : 0;
    const natural = (this.#numbers[level] ?? 0) + 1;
    const number = typeof start === 'number' ? start : (wanted ?? natural);
    this.#numbers.length = level;
    this.#numbers.push(block === 'number' ? number : undefined);
    return block === 'number' && number !== natural ? { ...attributes, start: number } : attributes;
  }
}
