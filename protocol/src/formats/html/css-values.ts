const POINTS_PER_UNIT = new Map([
  ['pt', 1],
  ['pc', 12],
  ['in', 72],
  ['cm', 72 / 2.54],
  ['mm', 72 / 25.4],
  ['rem', 12],
]);

export const DEFAULT_FONT_POINTS = 12;

export interface Scale {
  readonly pointsPerPixel: number;
  readonly fontPoints: number;
}

/** A length in points, to two decimals. A bare number counts pixels, as in HTML's own attributes. */
export function toPoints(css: string | undefined, { pointsPerPixel, fontPoints }: Scale): number | undefined {
  const [, number, unit = 'px'] = /^([+-]?[\d.]+)([a-z]+|%)?$/.exec(css?.toLowerCase() ?? '') ?? [];
  const relative = { px: pointsPerPixel, em: fontPoints, '%': fontPoints / 100 }[unit];
  const points = Number(number) * (POINTS_PER_UNIT.get(unit) ?? relative ?? NaN);
  return Number.isFinite(points) ? Math.round(points * 100) / 100 : undefined;
}

const NAMED = new Map([
  ['black', '#000000'],
  ['windowtext', '#000000'],
  ['white', '#ffffff'],
  ['window', '#ffffff'],
  ['transparent', '#00000000'],
  ['none', '#00000000'],
]);

const hexByte = (value: number): string => Math.round(Math.min(value, 255)).toString(16).padStart(2, '0');

/** A colour in lower case, as `#rrggbb[aa]` where that takes no table. Nothing for keywords such as `inherit`. */
export function toColor(css: string | undefined): string | undefined {
  const color = css?.toLowerCase();
  if (!color || /^(inherit|initial|unset|revert|auto|currentcolor|canvastext)$|(var|url|gradient)\(/.test(color)) {
    return undefined;
  }
  if (/^#[\da-f]{3,4}$/.test(color)) return color.replace(/\w/g, '$&$&');
  const channels =
    /^rgba?\(([\d\s.,/]+)\)$/
      .exec(color)?.[1]!
      .match(/\d*\.?\d+/g)
      ?.map(Number) ?? [];
  if (channels.length < 3) return NAMED.get(color) ?? color;
  const alpha = channels[3] ?? 1;
  return `#${channels.slice(0, 3).map(hexByte).join('')}${alpha < 1 ? hexByte(alpha * 255) : ''}`;
}

/** How light a grey or nearly grey colour is, from 0 to 255. Nothing for any other colour. */
export function greyLevel(color: string): number | undefined {
  const channels = /^#(..)(..)(..)/
    .exec(color)
    ?.slice(1)
    .map((hex) => parseInt(hex, 16));
  return channels && Math.max(...channels) - Math.min(...channels) <= 20 ? Math.min(...channels) : undefined;
}

export const isTransparent = (color: string): boolean => /^#.{6}00$/.test(color);

export const familiesOf = (css: string): string[] => css.split(',').map((name) => name.replace(/["']/g, '').trim());

/** Names that ask for whatever the system has. Apple's hidden system fonts begin with a dot. */
export const isDefaultFamily = (name: string): boolean =>
  /^((sans-)?serif|monospace|system-ui|ui-.*|-apple-.*|-webkit-.*|blinkmacsystemfont|\..*|inherit|initial|unset|var\(.*|)$/i.test(
    name,
  );
