import { expect, test } from 'vitest';
import { interleave, median, percentile, report } from './measure.js';
import { verdict } from './runner/figure.js';

test('a median orders by value, and splits an even count', () => {
  expect(median([100, 9, 20])).toBe(20);
  expect(median([4, 1, 10, 2])).toBe(3);
});

test('a percentile is the nearest rank', () => {
  const values = Array.from({ length: 200 }, (_, index) => 200 - index);
  expect([0, 7, 50, 99, 100].map((percent) => percentile(values, percent))).toEqual([1, 14, 100, 198, 200]);
});

test('contenders take turns at going first, and get the median of each measure', async () => {
  const order: string[] = [];
  const medians = await interleave({ a: () => order.push('a'), b: () => ({ turn: order.push('b') }) }, 3);
  expect(order.join('')).toBe('abbaab');
  expect(medians).toEqual({ a: 4, b: { turn: 3 } });
});

test('a figure is judged against its target, a target of zero included', () => {
  expect(verdict({ value: 0, atMost: 0 })).toBe('met');
  expect(verdict({ value: 1, atMost: 0 })).toBe('MISSED');
  expect(verdict({ value: 4.9, atLeast: 5 })).toBe('MISSED');
  expect(verdict({ value: 3 })).toBe('');
});

test('a figure that is not a number is refused', () => {
  expect(() => report({ work: 'Typing', measure: 'CPU', value: NaN })).toThrow('came to NaN');
});
