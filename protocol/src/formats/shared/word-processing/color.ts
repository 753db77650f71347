import { colord, extend } from 'colord';
import hwb from 'colord/plugins/hwb';
import lch from 'colord/plugins/lch';
import names from 'colord/plugins/names';
import oklab from 'colord/plugins/oklab';
import oklch from 'colord/plugins/oklch';

extend([names, hwb, lch, oklab, oklch]);

const HEX = /^#[\da-f]{6}$/;

/** A CSS colour as `#rrggbb` or `#rrggbbaa`, or nothing if it has no fixed sRGB value. */
export function toHex(css: string | undefined): string | undefined {
  if (css === undefined || HEX.test(css)) return css;
  const color = colord(css);
  return color.isValid() ? hexOf(componentsOf(color.toHex())) : undefined;
}

/** Red, green, blue and alpha, each from 0 to 1. */
export function componentsOf(hex: string): [number, number, number, number] {
  const at = (index: number): number => parseInt(hex.slice(index, index + 2) || 'ff', 16) / 255;
  return [at(1), at(3), at(5), at(7)];
}

/** The inverse of `componentsOf`. Wide-gamut components are clamped to sRGB. */
export function hexOf([red = 0, green = 0, blue = 0, alpha = 1]: readonly (number | undefined)[]): string {
  const digits = [red, green, blue, alpha].map((component) =>
    Math.round(Math.min(Math.max(component || 0, 0), 1) * 255)
      .toString(16)
      .padStart(2, '0'),
  );
  return `#${digits.slice(0, digits[3] === 'ff' ? 3 : 4).join('')}`;
}
