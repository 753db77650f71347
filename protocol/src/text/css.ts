// The attributes that hold a value, as CSS and back. Flags such as `bold` are elements in HTML and bits in Lexical.
import { type Attributes, type AttributeValue, NO_ATTRIBUTES } from './attributes.ts';
import { type CharacterStyle, characterStyle, type ParagraphStyle, paragraphStyle } from './styles.ts';

/** CSS declarations by property name, such as `{'font-size': '12pt'}`. */
export type Css = Readonly<Record<string, string>>;

interface Unit {
  write(value: AttributeValue): string;
  read(css: string): AttributeValue | undefined;
}

const verbatim: Unit = { write: (value) => value as string, read: (css) => css };

const points: Unit = {
  write: (value) => `${value as number}pt`,
  read(css) {
    const [, number, unit] = /^([\d.e+-]+)(pt|px)$/i.exec(css) ?? [];
    return unit === undefined ? undefined : Number(number) * (unit.toLowerCase() === 'px' ? 0.75 : 1);
  },
};

const GENERIC_FAMILY = /^((ui-)?(serif|sans-serif|monospace)|cursive|fantasy|system-ui|ui-rounded)$/;

const family: Unit = {
  write: (name) => (GENERIC_FAMILY.test(name as string) ? (name as string) : `"${name as string}"`),
  read: (css) => css.split(',')[0]!.replace(/["']/g, '').trim(),
};

const CHARACTER_PROPERTIES: readonly (readonly [keyof CharacterStyle, string, Unit])[] = [
  ['color', 'color', verbatim],
  ['backgroundColor', 'background-color', verbatim],
  ['fontFamily', 'font-family', family],
  ['fontSize', 'font-size', points],
  ['kern', 'letter-spacing', points],
  ['baselineOffset', 'vertical-align', points],
  // An element has one colour for both of its lines, so each is also kept in a variable of its own.
  ['underlineColor', '--underline-color', verbatim],
  ['strikethroughColor', '--strikethrough-color', verbatim],
];

/** Colours, font and spacing. Ill-formed values are left out, so the result is safe in a `style` attribute. */
export function characterCss(attributes: Attributes): Css {
  const style = characterStyle(attributes);
  const css: Record<string, string> = {};
  for (const [name, property, unit] of CHARACTER_PROPERTIES) {
    const value = style[name];
    if (value !== undefined) css[property] = unit.write(value);
  }
  const lineColor = (style.underline && style.underlineColor) || (style.strikethrough && style.strikethroughColor);
  if (lineColor) css['text-decoration-color'] = lineColor;
  return css;
}

/** The inverse of `characterCss`. It also reads pixels, and passes what no attribute can hold to `onUnknown`. */
export function attributesOfCss(declarations: string, onUnknown?: (property: string) => void): Attributes {
  if (declarations === '') return NO_ATTRIBUTES;
  const attributes: Record<string, AttributeValue> = {};
  for (const declaration of declarations.split(';')) {
    const colon = declaration.indexOf(':');
    const property = declaration.slice(0, Math.max(colon, 0)).trim().toLowerCase();
    const css = declaration.slice(colon + 1).trim();
    if (!property || !css || property === 'text-decoration-color') continue;
    const [name, , unit] = CHARACTER_PROPERTIES.find((row) => row[1] === property) ?? [];
    const value = name && characterStyle({ [name]: unit?.read(css) ?? null })[name];
    if (name && value !== undefined) attributes[name] = value;
    else onUnknown?.(property);
  }
  return attributes;
}

const PARAGRAPH_PROPERTIES: readonly (readonly [keyof ParagraphStyle, string, Unit['write']])[] = [
  ['align', 'text-align', (value) => value as string],
  // Apple's line spacing is added to the line's height, here taken as 1.5 unless the page says otherwise.
  ['lineSpacing', 'line-height', (value) => `calc(var(--glyphsync-line-height, 1.5) * 1em + ${points.write(value)})`],
  ['paragraphSpacing', 'margin-bottom', (value) => points.write(value)],
  ['firstLineIndent', 'text-indent', (value) => points.write(value)],
];

/** Alignment and spacing. `direction` belongs in `dir`, and `indent` depends on whether the paragraph is in a list. */
export function paragraphCss(attributes: Attributes): Css {
  const style = paragraphStyle(attributes);
  const css: Record<string, string> = {};
  for (const [name, property, write] of PARAGRAPH_PROPERTIES) {
    const value = style[name];
    if (value !== undefined) css[property] = write(value);
  }
  return css;
}

/** In the form that Lexical keeps in a node's `style`. */
export const cssText = (css: Css): string =>
  Object.entries(css)
    .map(([property, value]) => `${property}: ${value};`)
    .join(' ');
