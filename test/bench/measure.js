// What every benchmark shares: statistics, interleaved repeats, and one way to state a figure.
import { appendFileSync } from 'node:fs';
import { formatFigure, formatTarget, verdict } from './runner/figure.js';
import { options } from './runner/options.js';

/** A short run only shows that a benchmark works. Its figures are never published. */
export const short = options.short === true;

/** The smallest value that at least `percent` in 100 of the values do not exceed. */
export function percentile(values, percent) {
  if (values.length === 0) throw new Error('There are no values to take a percentile of.');
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.max(0, Math.ceil((percent * sorted.length) / 100) - 1)];
}

export function median(values) {
  if (values.length === 0) throw new Error('There are no values to take a median of.');
  const sorted = Float64Array.from(values).sort();
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** The milliseconds that `work` takes. */
export async function time(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

function medianOfSamples(samples) {
  if (typeof samples[0] === 'number') return median(samples);
  return Object.fromEntries(Object.keys(samples[0]).map((key) => [key, median(samples.map((sample) => sample[key]))]));
}

/**
 * Runs each contender `repeats` times and gives its median, by name. A contender returns a number or an object of
 * numbers. They take turns, and each round starts with the next one, so that a drifting machine favours nobody.
 */
export async function interleave(contenders, repeats = Number(options.repeats ?? (short ? 1 : 3))) {
  const names = Object.keys(contenders);
  const samples = Object.fromEntries(names.map((name) => [name, []]));
  for (let round = 0; round < repeats; round++) {
    for (let turn = 0; turn < names.length; turn++) {
      const name = names[(round + turn) % names.length];
      samples[name].push(await contenders[name]());
    }
  }
  return Object.fromEntries(names.map((name) => [name, medianOfSamples(samples[name])]));
}

function record(entry) {
  if (process.env.BENCH_RESULTS) appendFileSync(process.env.BENCH_RESULTS, `${JSON.stringify(entry)}\n`);
}

/**
 * Prints one figure and records it for `docs/performance.md`:
 * `report({ work: 'Export to HTML', measure: 'Time', value: 41, unit: 'ms', atMost: 250 })`.
 * A ratio has the unit `×`. The target, `atMost` or `atLeast`, is optional.
 */
export function report(figure) {
  if (!Number.isFinite(figure.value)) throw new Error(`"${figure.work}: ${figure.measure}" came to ${figure.value}.`);
  const judgement = verdict(figure) && ` (${formatTarget(figure)}: ${verdict(figure)})`;
  console.log(`${figure.work} | ${figure.measure}: ${formatFigure(figure)}${judgement}`);
  record({ figure });
}

/**
 * Prints and records one measure of several contenders, side by side: `values` has a number for each name. The lowest
 * wins, unless `moreIsBetter`.
 */
export function compare(comparison) {
  const { work, measure, unit, values } = comparison;
  const cells = Object.entries(values).map(([name, value]) => `${name} ${formatFigure({ value, unit })}`);
  console.log(`${work} | ${measure}: ${cells.join(', ')}`);
  record({ comparison });
}

/** Prints and records a condition of the run that a reader of its figures must know. */
export function note(text) {
  console.log(text);
  record({ note: text });
}
