import { expect, test } from 'vitest';
import { drawChart } from './chart.js';
import { withResults } from './tables.js';

const EMPTY_PAGE = '# Performance\n\n<!-- end of figures -->\n\n## Method\n';
const comparison = { work: 'Typing', measure: 'CPU', unit: 'ms', values: { Glyphsync: 300, 'A & B': 150 } };
const results = (topic: string, value: number) => ({
  topic,
  machine: 'a laptop',
  entries: [{ comparison }, { figure: { work: 'Typing', measure: 'Ratio', value, unit: '×', atMost: 0.5 } }],
});

test('a missed target and a peer that wins are both marked', () => {
  const page = withResults(EMPTY_PAGE, results('peers', 2));
  expect(page).toContain('| Typing | CPU | 300 ms | **150 ms** |');
  expect(page).toContain('| Typing | Ratio | 2× | at most 0.5×: **missed** |');
});

test('the highest of a score is the one marked', () => {
  const entries = [{ comparison: { ...comparison, moreIsBetter: true } }];
  expect(withResults(EMPTY_PAGE, { ...results('merges', 0), entries })).toContain('| **300 ms** | 150 ms |');
});

test("a new run replaces its topic's figures and no others", () => {
  const page = [results('peers', 2), results('editor', 0.3), results('peers', 0.4)].reduce(withResults, EMPTY_PAGE);
  expect(page.match(/^#+ .*|Ratio \| \S+/gm)).toEqual([
    '# Performance',
    '### peers',
    'Ratio | 0.4×',
    '### editor',
    'Ratio | 0.3×',
    '## Method',
  ]);
});

test('bars are as long as their values', () => {
  const chart = drawChart([comparison]);
  expect([...chart.matchAll(/width="(\d+)" height="13"/g)].map(([, width]) => width)).toEqual(['180', '90']);
  expect(chart).toContain('A &amp; B');
});
