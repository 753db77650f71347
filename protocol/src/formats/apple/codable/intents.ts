// `PresentationIntent`: the blocks that a run is in, innermost first. Each has an identity that tells it from the next.
import { type AttributesInit, type AttributeValue, filterAttributes, MAX_DEPTH } from '../../../text/index.ts';
import { type Archived, asArray, asNumber, asString, type Dictionary, field } from '../archive/keyed-archive.ts';
import { KEY } from '../archive/keys.ts';
import type { FoundParagraph } from '../archive/run-reader.ts';
import { once } from '../archive/write-attributes.ts';
import type { Assembler } from '../../shared/word-processing/assembler.ts';
import { cellAttributes } from '../../shared/tables.ts';
import { headingLevel } from '../../shared/word-processing/character-style.ts';
import { type CellPlace, INDENT_STEP, type PlacedParagraph } from '../../shared/word-processing/layout.ts';

interface Component {
  readonly kind: string | undefined;
  /** A heading's level, an item's number, a code block's language or a cell's column. */
  readonly detail: Archived | undefined;
  readonly identity: number | undefined;
}

/** Every level of a list is two components. */
const MAX_COMPONENTS = 4 * MAX_DEPTH;
/** About what a component takes in memory, in bytes. */
const COMPONENT_WEIGHT = 50;

export function componentsOf(dictionary: Dictionary, limit = MAX_COMPONENTS): Component[] {
  const components = asArray(field(field(dictionary, KEY.blockIntent), 'components')).slice(0, limit);
  return components.map((component) => {
    const [kind, detail] = asArray(field(component, 'kind'));
    return { kind: asString(kind), detail, identity: asNumber(field(component, 'identity')) };
  });
}

export class IntentReader {
  readonly #assembler: Assembler;
  readonly #startedItems = new Set<Component['identity']>();
  readonly #tables = new Map<Component['identity'], { number: number; rows: Map<Component['identity'], number> }>();

  constructor(assembler: Assembler) {
    this.#assembler = assembler;
  }

  #leafOf(components: Component[]): AttributesInit | undefined {
    const find = (...kinds: string[]): Component | undefined => components.find(({ kind }) => kinds.includes(kind!));
    const [cell, heading, code] = [find('tableCell'), find('header'), find('codeBlock')];
    if (cell) {
      const table = once(this.#tables, find('table')?.identity, () => ({
        number: this.#tables.size + 1,
        rows: new Map(),
      }));
      const row = once(table.rows, find('tableRow', 'tableHeaderRow')?.identity, () => table.rows.size + 1);
      const attributes = cellAttributes(table.number, row, (asNumber(cell.detail) ?? 0) + 1);
      // Swift leaves out the empty cells of a row.
      if (find('tableHeaderRow')) this.#assembler.tables.setHeaderRow(attributes);
      return attributes;
    }
    if (heading) return { block: `h${Math.min(Math.max(asNumber(heading.detail) ?? 1, 1), 6)}` };
    if (code) return { block: 'code', language: asString(code.detail)?.slice(0, 256).split(' ')[0] || undefined };
    return find('thematicBreak') && { block: 'rule' };
  }

  readonly amend = ({ stated, extras, number }: FoundParagraph, dictionary: Dictionary): FoundParagraph => {
    const components = componentsOf(dictionary);
    this.#assembler.charge(COMPONENT_WEIGHT * components.length);
    if (components.length === 0) return { stated, extras, number };
    const count = (kind: string): number =>
      Math.min(components.filter((one) => one.kind === kind).length, MAX_DEPTH + 1);
    const [quote, depth] = [Math.min(count('blockQuote'), MAX_DEPTH) || undefined, count('listItem')];
    const leaf = this.#leafOf(components);
    const at = components.findIndex(({ kind }) => kind === 'listItem');
    const item = components[at];
    const opensItem = item && !leaf && !this.#startedItems.has(item.identity);
    if (item) this.#startedItems.add(item.identity);
    if (!opensItem) {
      const indent = Math.min(depth, MAX_DEPTH) || stated.indent;
      return { stated: { ...stated, ...leaf, quote, indent }, extras };
    }
    const block = components[at + 1]?.kind === 'orderedList' ? 'number' : extras.block === 'check' ? 'check' : 'bullet';
    return {
      stated: { ...stated, block, quote, indent: depth - 1 || undefined },
      extras,
      number: asNumber(item.detail),
    };
  };
}

const NATURAL_COLUMN = { alignment: 0 };

export class IntentWriter {
  /** By list, item, table, row or cell. */
  readonly #identities = new Map<unknown, number>();
  #lastIdentity = 0;
  #quotes: number[] = [];
  #code: { identity: number; key: string } | undefined;

  #component(owner: unknown, ...kind: AttributeValue[]): AttributeValue {
    return { kind, identity: owner ? once(this.#identities, owner, () => ++this.#lastIdentity) : ++this.#lastIdentity };
  }

  #tableComponents({ grid, row, column, inHeaderRow }: CellPlace): AttributeValue[] {
    return [
      this.#component(grid.cells[row]![column], 'tableCell', column),
      this.#component(grid.cells[row], ...(row === 0 && inHeaderRow ? ['tableHeaderRow'] : ['tableRow', row])),
      this.#component(
        grid,
        'table',
        grid.columns.map(() => NATURAL_COLUMN),
      ),
    ];
  }

  #leaf({ style, cell }: PlacedParagraph): AttributeValue[] {
    const { block, language, quote, indent } = style;
    const [level, key] = [headingLevel(block), JSON.stringify([language, quote, indent])];
    if (block !== 'code') this.#code = undefined;
    else if (this.#code?.key !== key) this.#code = { key, identity: ++this.#lastIdentity };
    if (this.#code) return [{ kind: ['codeBlock', language ?? null], identity: this.#code.identity }];
    if (cell) return this.#tableComponents(cell);
    return [
      this.#component(undefined, ...(level ? ['header', level] : [block === 'rule' ? 'thematicBreak' : 'paragraph'])),
    ];
  }

  /** Body text gets none: runs then repeat their attributes, and a glyph's bytes are written once for all of them. */
  intentOf(paragraph: PlacedParagraph): AttributeValue | undefined {
    const { block, quote = 0 } = paragraph.style;
    this.#quotes = Array.from({ length: quote }, (_, depth) => this.#quotes[depth] ?? ++this.#lastIdentity);
    const leaf = this.#leaf(paragraph);
    if (!block && quote === 0) return undefined;
    const items = paragraph.lists.flatMap((place) => [
      this.#component(place.list, place.list.type === 'number' ? 'orderedList' : 'unorderedList'),
      this.#component(place, 'listItem', place.number),
    ]);
    const quotes = this.#quotes.map((identity) => ({ kind: ['blockQuote'], identity }));
    return { components: [...leaf, ...[...quotes, ...items].reverse()] };
  }
}

/** The paragraph as `NSParagraphStyle` and our extras must tell it, once its intent has told the rest. */
export function withoutIntended(paragraph: PlacedParagraph): PlacedParagraph {
  const { style, lists, extras } = paragraph;
  const isIntended = (name: string): boolean =>
    name === 'quote' || (name === 'block' && style.block !== 'cell') || (name === 'language' && style.block === 'code');
  const { align, direction, lineSpacing, paragraphSpacing, firstLineIndent, checked } = style;
  const inList = lists.length > 0;
  return {
    spans: paragraph.spans,
    style: { align, direction, lineSpacing, paragraphSpacing, firstLineIndent: inList ? undefined : firstLineIndent },
    lists: [],
    leftMargin: inList ? 0 : (style.indent ?? 0) * INDENT_STEP,
    extras: {
      ...filterAttributes(extras, (name) => !isIntended(name)),
      ...(style.block === 'check' && { block: 'check', ...(checked && { checked }) }),
    },
  };
}
