// From the layers of a run's properties to its style.
import { colord } from 'colord';
import { type Attributes, type AttributesInit, NO_ATTRIBUTES } from '../../text/index.ts';
import type { FormatWarning } from '../format.ts';
import { valueOf, type XmlElement } from '../shared/files/xml-element.ts';
import { isSymbolFont } from '../shared/symbol-fonts.ts';
import { looksLeftOut } from '../shared/warnings.ts';
import type { RunStyle } from '../shared/word-processing/assembler.ts';
import { roundedLook } from './additions.ts';
import { isOn, layered, lengthOf, type Properties, propertiesOf, TWIPS_PER_POINT } from './properties.ts';
import { type Styles, withCharacterStyle } from './styles.ts';
import type { Theme } from './theme.ts';

/** What a paragraph gives its runs. */
export interface RunBase {
  readonly properties: Properties;
  /** The background of its paragraph or cell. */
  readonly fill?: string;
}

/** What lies around a run inside its paragraph. */
export interface RunMarks {
  readonly link?: string;
  readonly script?: 'super' | 'sub';
  readonly extras?: Attributes;
  readonly exactLook?: Attributes;
}

export interface Run extends RunStyle {
  readonly isHidden: boolean;
  /** The font whose codes its text is in, if that is one of symbols. */
  readonly symbols?: string;
}

const HIGHLIGHTS = new Map(
  Object.entries({
    black: '#000000',
    blue: '#0000ff',
    cyan: '#00ffff',
    green: '#00ff00',
    magenta: '#ff00ff',
    red: '#ff0000',
    yellow: '#ffff00',
    white: '#ffffff',
    darkBlue: '#000080',
    darkCyan: '#008080',
    darkGreen: '#008000',
    darkMagenta: '#800080',
    darkRed: '#800000',
    darkYellow: '#808000',
    darkGray: '#808080',
    lightGray: '#c0c0c0',
  }),
);

const UNSUPPORTED_LOOKS = [
  [['caps', 'smallCaps'], 'Capitals'],
  [['outline', 'shadow', 'emboss', 'imprint'], 'Outline, shadow and relief effects'],
] as const;

const SCRIPTS = new Map(Object.entries({ superscript: 'super', subscript: 'sub' }));

/** From this brightness up, text can only be read on the background that it had. */
const PALE = 0.8;

function lookOf(properties: Properties, theme: Theme, fill: string | undefined): AttributesInit {
  const { b, bCs, i, iCs, sz, szCs, u, color: ink, highlight } = properties;
  // Arabic and Hebrew have a weight, a slant and a size of their own.
  const isComplex = isOn(properties.rtl) || isOn(properties.cs);
  const color = theme.ink(ink?.val, ink);
  const behind = color && colord(color).brightness() >= PALE ? fill : undefined;
  const underline = isOn(u) && u!.val !== undefined;
  return {
    bold: isOn(isComplex ? (bCs ?? b) : b),
    italic: isOn(isComplex ? (iCs ?? i) : i),
    underline,
    underlineColor: underline && theme.ink(u!.color, u),
    strikethrough: isOn(properties.strike) || isOn(properties.dstrike),
    script: SCRIPTS.get(properties.vertAlign?.val ?? ''),
    color,
    backgroundColor: HIGHLIGHTS.get(highlight?.val ?? '') ?? theme.fill(properties.shd) ?? behind,
    fontFamily: theme.family(properties.rFonts),
    fontSize: lengthOf((isComplex ? (szCs ?? sz) : sz)?.val, 2) || undefined,
    kern: lengthOf(properties.spacing?.val, TWIPS_PER_POINT) || undefined,
    baselineOffset: lengthOf(properties.position?.val, 2) || undefined,
  };
}

/** An exact value counts only while the look is still what it was rounded to. */
function unrounded(look: AttributesInit, exact: Attributes): AttributesInit {
  const rounded = roundedLook(exact);
  const stillTrue = Object.entries(exact).filter(
    ([name]) => name in rounded && rounded[name] === (look[name] || undefined),
  );
  return { ...look, ...Object.fromEntries(stillTrue) };
}

export class RunStyles {
  readonly #styles: Styles;
  readonly #theme: Theme;
  readonly #warn: (warning: FormatWarning) => void;
  /** A document has many runs and few styles. Runs with marks are too few to be worth keeping. */
  readonly #known = new WeakMap<RunBase, Map<string, Run>>();

  constructor(styles: Styles, theme: Theme, warn: (warning: FormatWarning) => void) {
    [this.#styles, this.#theme, this.#warn] = [styles, theme, warn];
  }

  /** `own` is the run's `w:rPr`. */
  get(base: RunBase, own: XmlElement | undefined, marks: RunMarks): Run {
    if (marks.link ?? marks.script ?? marks.extras ?? marks.exactLook) return this.#resolve(base, own, marks);
    if (!this.#known.has(base)) this.#known.set(base, new Map());
    const known = this.#known.get(base)!;
    const key = own?.children.map(({ name, attributes }) => name + JSON.stringify(attributes)).join() ?? '';
    if (!known.has(key)) known.set(key, this.#resolve(base, own, marks));
    return known.get(key)!;
  }

  #resolve(base: RunBase, own: XmlElement | undefined, { link, script, extras, exactLook }: RunMarks): Run {
    const style = this.#styles.get('character', valueOf(own, 'w:rStyle'));
    // The editor has its own look for links.
    const styled = link && style.role === 'link' ? base.properties : withCharacterStyle(base.properties, style);
    const properties = layered(styled, propertiesOf(own));
    for (const [names, looks] of UNSUPPORTED_LOOKS) {
      if (names.some((name) => isOn(properties[name]))) this.#warn(looksLeftOut(looks));
    }
    const look = lookOf(properties, this.#theme, base.fill);
    const symbols = isSymbolFont(look.fontFamily) ? look.fontFamily : undefined;
    return {
      look: {
        ...unrounded(look, exactLook ?? {}),
        link,
        ...(script && { script }),
        ...(symbols && { fontFamily: false }),
      },
      extras: style.role === 'code' ? { ...extras, code: true } : (extras ?? NO_ATTRIBUTES),
      isHidden: isOn(properties.vanish),
      symbols,
    };
  }
}
