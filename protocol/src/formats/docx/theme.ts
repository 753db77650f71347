// Colours and fonts that a file names by their role in its theme.
import { colord } from 'colord';
import { child, descendants, type XmlElement } from '../shared/files/xml-element.ts';
import { componentsOf } from '../shared/word-processing/color.ts';

type Attributes = XmlElement['attributes'];

const SLOTS = new Map(
  Object.entries({ dark1: 'dk1', light1: 'lt1', dark2: 'dk2', light2: 'lt2', hyperlink: 'hlink' }),
).set('followedHyperlink', 'folHlink');

/** For each role: its name in the settings, which may give it another slot, and its usual slot. */
const ROLES = new Map(
  Object.entries({
    text1: ['t1', 'dark1'],
    text2: ['t2', 'dark2'],
    background1: ['bg1', 'light1'],
    background2: ['bg2', 'light2'],
  } as const),
);

const hexOf = (value = ''): string | undefined =>
  /^#?[\da-f]{6}$/i.test(value) ? `#${value.slice(-6).toLowerCase()}` : undefined;

const share = (byte = ''): number => (/^[\da-f]{2}$/i.test(byte) ? Number.parseInt(byte, 16) / 255 : 1);

/** A shade or a tint keeps that share of the distance from black or from white. */
function lightened(hex: string, tint: number, shade: number): string {
  const [red, green, blue] = componentsOf(hex);
  const lightness = (Math.max(red, green, blue) + Math.min(red, green, blue)) / 2;
  return colord(hex)
    .lighten(1 - (1 - lightness * shade) * tint - lightness)
    .toHex();
}

const isNear = (a: string, b: string): boolean =>
  componentsOf(a).every((component, index) => Math.abs(component - componentsOf(b)[index]!) < 0.012);

export class Theme {
  readonly #colors: ReadonlyMap<string, Attributes | undefined>;
  readonly #mapping: Attributes;
  readonly #fonts: Readonly<Record<'major' | 'minor', string | undefined>>;

  constructor(theme: XmlElement | undefined, settings: XmlElement | undefined) {
    const [scheme] = descendants(theme, 'a:clrScheme');
    this.#colors = new Map(scheme?.children.map(({ name, children }) => [name, children[0]?.attributes]));
    this.#mapping = child(settings, 'w:clrSchemeMapping')?.attributes ?? {};
    const font = (name: string): string | undefined =>
      child(descendants(theme, name)[0], 'a:latin')?.attributes.typeface;
    this.#fonts = { major: font('a:majorFont'), minor: font('a:minorFont') };
  }

  /** Of a `w:color`, or of the line of a `w:u`. */
  ink(stated: string | undefined, { themeColor, themeTint, themeShade }: Attributes = {}): string | undefined {
    return this.#color(stated, themeColor, themeTint, themeShade);
  }

  /** Of a `w:shd`. */
  fill(shading: Attributes = {}): string | undefined {
    if (shading.val === 'nil') return undefined;
    if (shading.val === 'solid') return this.ink(shading.color, shading);
    return this.#color(shading.fill, shading.themeFill, shading.themeFillTint, shading.themeFillShade);
  }

  family({ ascii, asciiTheme, hAnsi, hAnsiTheme }: Attributes = {}): string | undefined {
    const themed = (role: string | undefined): string | undefined =>
      role && this.#fonts[role.startsWith('major') ? 'major' : 'minor'];
    return (themed(asciiTheme) || ascii || themed(hAnsiTheme) || hAnsi)?.split(/[;,]/)[0]!.trim() || undefined;
  }

  #color(stated: string | undefined, role = '', tint?: string, shade?: string): string | undefined {
    const [setting, usual] = ROLES.get(role) ?? [role, role];
    const slot = this.#mapping[setting] ?? usual;
    const definition = this.#colors.get(`a:${SLOTS.get(slot) ?? slot}`);
    const [themed, cached] = [hexOf(definition?.lastClr ?? definition?.val), hexOf(stated)];
    if (!themed || !(tint ?? shade)) return themed ?? cached;
    const color = lightened(themed, share(tint), share(shade));
    // Word stores the colour that it worked out, and rounds in a way of its own.
    return cached && isNear(cached, color) ? cached : color;
  }
}
