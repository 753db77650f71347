// A document's lists count 1, 2, 3. Other markers survive only as text, before a heading or inside a cell.
import type { FormatWarning } from '../format.ts';

export type Counting = 'decimal' | 'lower-alpha' | 'upper-alpha' | 'lower-roman' | 'upper-roman';

export const markersChanged: FormatWarning = {
  code: 'list-markers',
  message: 'List markers such as a, iv or 2.1 became 1, 2, 3. Check any text that refers to them.',
};

const ROMAN_DIGITS = Object.entries({
  m: 1000,
  cm: 900,
  d: 500,
  cd: 400,
  c: 100,
  xc: 90,
  l: 50,
  xl: 40,
  x: 10,
  ix: 9,
  v: 5,
  iv: 4,
  i: 1,
});

function roman(number: number): string {
  let text = '';
  for (const [digit, value] of ROMAN_DIGITS) for (; number >= value; number -= value) text += digit;
  return text;
}

/** After z come aa and bb, as in Word. */
const letters = (number: number): string => (((number - 1) % 26) + 10).toString(36).repeat(Math.ceil(number / 26));

export function counted(number: number, counting: Counting): string {
  if (counting === 'decimal' || number < 1 || number > 3999) return String(number);
  const text = counting.endsWith('roman') ? roman(number) : letters(number);
  return counting.startsWith('upper') ? text.toUpperCase() : text;
}

/** Whether a marker as it is drawn says no more than its number. */
export const isPlainNumber = (marker: string): boolean => /^\W*\d+\W*$/.test(marker) && !/\p{L}/u.test(marker);
