// From an element to the place, in quotes, lists and tables, of the paragraphs inside it.
import { type Attributes, type AttributesInit, MAX_DEPTH } from '../../text/index.ts';
import type { ListType } from '../shared/blocks.ts';
import { counted, type Counting, isPlainNumber } from '../shared/list-markers.ts';
import { type Declarations, GENERATED_CONTENT } from './cascade.ts';
import { type Scale, toPoints } from './css-values.ts';
import { INDENT_POINTS } from './markup.ts';
import { type Producer, statedLevel, taskState, type WordItem } from './producers.ts';
import { attributeValue, classesOf, type Element, isElement } from './tree.ts';

/** A list item. Its first paragraph takes it; any others follow as indented body text. */
export interface Item {
  readonly type: ListType;
  readonly level: number;
  readonly checked?: boolean;
  readonly number?: number;
  /** Of a numbered item: what is drawn before it, and whether that is other than its number. */
  readonly marker?: string;
  readonly isLettered?: boolean;
  isTaken?: boolean;
}

interface OpenList {
  readonly type: ListType;
  readonly level: number;
  /** CSS's `list-style-type`. */
  readonly style?: string;
  readonly step: 1 | -1;
  nextNumber: number;
}

export interface Place {
  readonly quote: number;
  readonly indent: number;
  /** A heading's or a code block's `block`, and the code's language. */
  readonly role?: { readonly block: string; readonly language?: string };
  /** Alignment, direction and spacing. */
  readonly layout?: AttributesInit;
  /** All of the attributes, where our own markup spells them out. */
  readonly stated?: Attributes;
  readonly list?: OpenList;
  readonly item?: Item;
  /** What makes a paragraph part of its cell. */
  readonly cell?: Attributes;
}

const BLOCK_TAGS = new Set(
  `address article aside blockquote body caption center dd details dialog div dl dt fieldset figcaption figure footer
  form h1 h2 h3 h4 h5 h6 header hgroup hr html legend li main menu nav ol p pre section summary table tbody td tfoot
  th thead tr ul`.split(/\s+/),
);

/** Notion's callouts and Word's quote styles. */
const QUOTE_CLASSES = new Set(['callout', 'MsoQuote', 'MsoIntenseQuote']);

export function isBlock({ tagName }: Element, css: Declarations): boolean {
  const display = css.get('display') ?? '';
  if (BLOCK_TAGS.has(tagName)) return !(display.startsWith('inline') && (tagName === 'div' || display === 'inline'));
  return /^(block|flex|grid|list-item)$/.test(display);
}

function headingOf(element: Element): string | undefined {
  if (/^h[1-6]$/.test(element.tagName)) return element.tagName;
  if (attributeValue(element, 'role') === 'heading') return `h${Math.min((statedLevel(element) ?? 1) + 1, 6)}`;
  return element.tagName === 'p' && classesOf(element).includes('MsoTitle') ? 'h1' : undefined;
}

function languageOf(pre: Element): string | undefined {
  const classes = [pre, ...pre.childNodes.filter(isElement)].flatMap(classesOf).join(' ');
  const named = /(?:^| )lang(?:uage)?-(\S+)/.exec(classes)?.[1] ?? attributeValue(pre, 'data-language');
  return /^[\w#+.-]+/.exec(named ?? '')?.[0];
}

export function wholeNumber(element: Element, name: string): number | undefined {
  const value = attributeValue(element, name)?.trim() ?? '';
  return /^\d{1,9}$/.test(value) ? Number(value) : undefined;
}

const inItem = (place: Place, item: Item): Place => ({ ...place, item, indent: item.level + 1 });

const TYPE_ATTRIBUTES = new Map(
  Object.entries({ 1: 'decimal', a: 'lower-alpha', A: 'upper-alpha', i: 'lower-roman', I: 'upper-roman' }),
);

function listStyleOf(element: Element, css: Declarations): string | undefined {
  // Google Docs draws the markers of an exported page itself.
  const counter = /counter\([^,)]+,\s*([\w-]+)/.exec(css.get(GENERATED_CONTENT) ?? '')?.[1];
  const style = counter ?? css.get('list-style-type') ?? TYPE_ATTRIBUTES.get(attributeValue(element, 'type') ?? '');
  return style?.toLowerCase().replace('latin', 'alpha');
}

const isCounting = (style = ''): style is Counting => /^(decimal|(lower|upper)-(alpha|roman))$/.test(style);
const countsOtherwise = (style = ''): boolean =>
  !/^(decimal.*|none|inherit|initial|unset|revert|var\(.*|)$/.test(style);

function enterList(element: Element, css: Declarations, place: Place): Place {
  // A list that comes first in an item only uses that item to go a level deeper.
  if (place.item) place.item.isTaken = true;
  const level = statedLevel(element) ?? (place.list ? place.list.level + 1 : 0);
  const style = listStyleOf(element, css);
  const type = element.tagName === 'ol' || isCounting(style) ? 'number' : 'bullet';
  const step = attributeValue(element, 'reversed') === undefined ? 1 : -1;
  const first = step > 0 ? 1 : element.childNodes.filter(({ nodeName }) => nodeName === 'li').length;
  const nextNumber = wholeNumber(element, 'start') ?? first;
  return { ...place, item: undefined, list: { type, level, style, step, nextNumber } };
}

function enterItem(element: Element, css: Declarations, place: Place): Place {
  const list = place.list ?? { type: 'bullet', level: 0, step: 1, nextNumber: 1 };
  const number = wholeNumber(element, 'value') ?? list.nextNumber;
  const onlyNests = element.childNodes.every(
    (node) => /^[uo]l$/.test(node.nodeName) || ('value' in node && !node.value.trim()),
  );
  if (!onlyNests || !element.childNodes.some(isElement)) list.nextNumber = Math.max(number + list.step, 0);
  const checked = taskState(element);
  const type = checked === undefined ? list.type : 'check';
  const style = listStyleOf(element, css) ?? list.style;
  const marker = `${counted(number, isCounting(style) ? style : 'decimal')}.`;
  const level = statedLevel(element) ?? list.level;
  return inItem(place, { type, level, checked, number, marker, isLettered: countsOtherwise(style) });
}

export const enterWordItem = (place: Place, { isNumbered, level, number, marker }: WordItem): Place =>
  inItem(place, { type: isNumbered ? 'number' : 'bullet', level, number, marker, isLettered: !isPlainNumber(marker) });

/** The place inside a block element, from its tag. */
export function enterBlock(element: Element, css: Declarations, place: Place): Place {
  const { tagName } = element;
  const classes = classesOf(element);
  const heading = headingOf(element);
  if (heading) return { ...place, role: { block: heading } };
  if (tagName === 'pre') return { ...place, role: { block: 'code', language: languageOf(element) } };
  if (tagName === 'blockquote' || classes.some((name) => QUOTE_CLASSES.has(name)))
    return { ...place, quote: place.quote + 1 };
  if (tagName === 'ul' || tagName === 'ol' || tagName === 'menu') return enterList(element, css, place);
  if (tagName === 'li') return enterItem(element, css, place);
  if (tagName === 'dd' || classes.includes('indented')) return { ...place, indent: place.indent + 1 };
  return place;
}

/** Adds what a block's CSS says of its paragraphs. Left to right and aligned left are the defaults, and not stored. */
export function withLayout(element: Element, css: Declarations, place: Place, scale: Scale, producer: Producer): Place {
  const layout = { ...place.layout };
  const direction = (css.get('direction') ?? attributeValue(element, 'dir'))?.toLowerCase();
  if (direction) layout.direction = direction === 'rtl' && direction;
  const ownAlign =
    element.tagName === 'center' ? 'center' : element.tagName !== 'table' && attributeValue(element, 'align');
  const align = (css.get('text-align') ?? (ownAlign || undefined))?.toLowerCase();
  if (align)
    layout.align = /^(center|right|justify)$/.test(align) || (align === 'left' && layout.direction) ? align : false;
  if (element.tagName !== 'p' || place.list || place.item) return { ...place, layout };

  layout.firstLineIndent = toPoints(css.get('text-indent'), scale) || false;
  // Elsewhere a paragraph's margin is the page's theme.
  if (producer === 'cocoa') layout.paragraphSpacing = toPoints(css.get('margin-bottom'), scale) || false;
  const margin = toPoints(css.get('margin-inline-start') ?? css.get('margin-left'), scale) ?? 0;
  return { ...place, layout, indent: place.indent + Math.max(Math.round(margin / INDENT_POINTS), 0) };
}

/** The attributes of a paragraph that is not a list item. */
export function bodyAttributes({ quote, indent, role, layout, cell }: Place): AttributesInit {
  const depth = (level: number): number | false => level > 0 && Math.min(level, MAX_DEPTH);
  return { ...layout, ...(cell ?? role), quote: depth(quote), indent: depth(indent) };
}

export function itemAttributes(place: Place, { type, level, checked }: Item): AttributesInit {
  return { ...bodyAttributes({ ...place, role: undefined, indent: level }), block: type, checked };
}
