// From an element and its CSS to the attributes of the text inside it.
import {
  type Attributes,
  attributesOfCss,
  type AttributeValue,
  characterStyle,
  filterAttributes,
  isCharacterAttribute,
  isNodeAttribute,
  toAttributes,
} from '../../text/index.ts';
import { componentsOf } from '../shared/word-processing/color.ts';
import type { ReadContext } from '../format.ts';
import { unsafeValue } from '../shared/warnings.ts';
import type { Declarations } from './cascade.ts';
import {
  DEFAULT_FONT_POINTS,
  familiesOf,
  greyLevel,
  isDefaultFamily,
  isTransparent,
  type Scale,
  toColor,
  toPoints,
} from './css-values.ts';
import { MARKS } from './markup.ts';
import { isComputedStyle } from './producers.ts';
import { attributeValue, type Element, jsonAttribute } from './tree.ts';

/** Attributes to lay over the inherited ones. `false` takes one away. */
type Changes = Record<string, AttributeValue>;

const TAG_STYLES = new Map<string, Attributes>(
  Object.entries<Attributes>({
    'b strong': { bold: true },
    'i em cite dfn var': { italic: true },
    'u ins': { underline: true },
    's del strike': { strikethrough: true },
    'code kbd samp tt': { code: true },
    sup: { script: 'super' },
    sub: { script: 'sub' },
    mark: { backgroundColor: '#ffff00' },
  }).flatMap(([tags, style]) => tags.split(' ').map((tag) => [tag, style] as const)),
);

const FONT_TAG_POINTS = [7.5, 10, 12, 13.5, 18, 24, 36];

/** From this level up, a grey is paper and not ink. */
const PAPER_LEVEL = 224;

/** The page's own look, and the look of quotes and code, are a theme: the editor has one of its own. */
const THEMED_TAGS = new Set(['html', 'body', 'blockquote', 'pre', 'code', 'kbd', 'samp', 'tt']);

export interface Placement extends Scale {
  readonly isBlock: boolean;
  readonly inHeading: boolean;
  readonly inherited: Attributes;
}

function emphasis(css: Declarations, { isBlock, inHeading }: Placement): Changes {
  const changes: Changes = {};
  const weight = css.get('font-weight') ?? '';
  if (/^(bold|normal|lighter|\d)/i.test(weight) && !(isBlock && inHeading)) {
    changes.bold = /^bold/i.test(weight) || Number(weight) >= 600;
  }
  const slant = css.get('font-style') ?? '';
  if (/^(normal|italic|oblique)/i.test(slant)) changes.italic = !/^normal/i.test(slant);
  const position = css.get('vertical-align')?.toLowerCase();
  if (position === 'super' || position === 'sub') changes.script = position;
  return changes;
}

/** Lines only add up: in CSS, `none` inside an underlined element leaves it underlined. */
function lines(element: Element, css: Declarations): Changes {
  const changes: Changes = {};
  const decoration = css.get('text-decoration') ?? '';
  const color = toColor(css.get('text-decoration-color') ?? /#\w+|rgba?\([^)]*\)/.exec(decoration)?.[0]);
  const draw = (line: 'underline' | 'strikethrough'): void => {
    changes[line] = true;
    if (color && greyLevel(color) === undefined) changes[`${line}Color`] = color;
  };
  if (/underline/i.test(decoration) && element.tagName !== 'a') draw('underline');
  if (/line-through/i.test(decoration)) draw('strikethrough');
  return changes;
}

function colors(element: Element, css: Declarations, { isBlock, inherited }: Placement): Changes {
  const changes: Changes = {};
  // Greys that a browser copied from the page around the selection would be unreadable on another background.
  const isAmbient = (color: string): boolean => isComputedStyle(css) && greyLevel(color) !== undefined;
  const background = toColor(css.get('background-color') ?? attributeValue(element, 'bgcolor'));
  if (background && !isTransparent(background)) {
    const isPaper = (greyLevel(background) ?? 0) >= (isBlock ? PAPER_LEVEL : 255);
    changes.backgroundColor = !isPaper && !isAmbient(background) && background;
  } else if (background && element.tagName === 'mark') {
    changes.backgroundColor = inherited.backgroundColor ?? false;
  }
  const color = toColor(css.get('color') ?? attributeValue(element, 'color'));
  if (color && element.tagName !== 'a') {
    const onPaper = !(changes.backgroundColor ?? inherited.backgroundColor);
    const isInvisible = onPaper && (greyLevel(color) ?? 0) >= PAPER_LEVEL;
    changes.color = color !== '#000000' && !isInvisible && !isAmbient(color) && color;
  }
  return changes;
}

function font(element: Element, css: Declarations, placement: Placement): Changes {
  const changes: Changes = {};
  const isFontTag = element.tagName === 'font';
  const family = css.get('font-family') ?? (isFontTag ? attributeValue(element, 'face') : undefined);
  if (family) {
    const families = familiesOf(family);
    changes.fontFamily = !isDefaultFamily(families[0]!) && families[0]!;
    if (families.includes('monospace')) changes.code = true;
  }
  const tagSize = isFontTag ? FONT_TAG_POINTS[Number(attributeValue(element, 'size')?.match(/^\d/)) - 1] : undefined;
  const size = toPoints(css.get('font-size'), placement) ?? tagSize;
  // Headings and scripts have their size from what they are.
  const isRaised = /^su(per|b)$/.test(css.get('vertical-align') ?? '') || /^su[pb]$/.test(element.tagName);
  if (placement.isBlock && placement.inHeading) changes.fontSize = false;
  else if (size !== undefined && !isRaised) changes.fontSize = size >= 1 && size;
  const kern = toPoints(css.get('letter-spacing'), placement);
  if (kern !== undefined && !placement.isBlock) changes.kern = kern !== 0 && kern;
  const offset = toPoints(css.get('vertical-align'), placement);
  if (offset && !placement.isBlock) changes.baselineOffset = offset;
  return changes;
}

/** What another program's CSS says of the text. */
export function foreignStyle(element: Element, css: Declarations, placement: Placement): Attributes {
  if (THEMED_TAGS.has(element.tagName) || element.attrs.length + css.size === 0) return {};
  return {
    ...emphasis(css, placement),
    ...lines(element, css),
    ...colors(element, css, placement),
    ...font(element, css, placement),
  };
}

/** Our own CSS is taken as it stands: black is black, and white on white is what someone chose. */
export const exactStyle = (element: Element): Attributes =>
  element.tagName === 'span' ? attributesOfCss(attributeValue(element, 'style') ?? '') : {};

export const fontPointsOf = ({ fontSize }: Attributes): number =>
  typeof fontSize === 'number' ? fontSize : DEFAULT_FONT_POINTS;

/** The attributes inside an element: the inherited ones, then its tag's, its CSS's and those it spells out. */
export function characterAttributes(
  element: Element,
  inherited: Attributes,
  fromCss: Attributes,
  context: ReadContext,
): Attributes {
  const link = element.tagName === 'a' ? attributeValue(element, 'href')?.trim() : undefined;
  const changes: Attributes = {
    ...TAG_STYLES.get(element.tagName),
    ...fromCss,
    ...(link && { link }),
    ...jsonAttribute(element, MARKS.attributes),
  };
  if (Object.keys(changes).length === 0) return inherited;
  return toAttributes({ ...inherited, ...withoutUnsafe(changes, context) });
}

function withoutUnsafe(changes: Attributes, context: ReadContext): Attributes {
  const style = characterStyle(changes);
  return filterAttributes(changes, (name) => {
    const isSafe = changes[name] === false || name in style || !isCharacterAttribute(name) || isNodeAttribute(name);
    if (!isSafe) context.warn(unsafeValue(name));
    return isSafe;
  });
}

/** A cell's or a row's background, unless it is white or the page's own, which a browser copied. */
export function cellColor(element: Element, css: Declarations): string | undefined {
  const color = toColor(css.get('background-color') ?? attributeValue(element, 'bgcolor'));
  const grey = color === undefined ? undefined : greyLevel(color);
  const isPaper = grey === 255 || (grey !== undefined && isComputedStyle(css));
  return color && !isTransparent(color) && !isPaper ? color : undefined;
}

/** Text needs no highlight of its cell's colour, unless that is dark: a format without cell colours would hide it. */
export function isPale(color: string): boolean {
  const [red, green, blue] = componentsOf(color);
  return 0.3 * red + 0.59 * green + 0.11 * blue > 0.6;
}
