// A topic's results as a section of docs/performance.md.
import { formatFigure, formatTarget, verdict } from './figure.js';

const cell = (text) => text.replaceAll('|', '\\|');

/** The first column is the work, named only where it changes. */
function table(headings, rows) {
  const body = rows.map(([work, ...rest], index) => [work === rows[index - 1]?.[0] ? '' : work, ...rest]);
  const lines = [headings, headings.map(() => '---'), ...body].map((row) => `| ${row.map(cell).join(' | ')} |`);
  return rows.length > 0 ? lines.join('\n') : '';
}

function comparisonTable(comparisons) {
  const names = [...new Set(comparisons.flatMap(({ values }) => Object.keys(values)))];
  const rows = comparisons.map(({ work, measure, unit, values, moreIsBetter }) => {
    const best = (moreIsBetter ? Math.max : Math.min)(...Object.values(values));
    const show = (value) => (value === best ? `**${formatFigure({ value, unit })}**` : formatFigure({ value, unit }));
    return [work, measure, ...names.map((name) => (name in values ? show(values[name]) : ''))];
  });
  return table(['Work', 'Measure', ...names], rows);
}

function figureTable(figures) {
  const judgement = { met: ': met', MISSED: ': **missed**', '': '' };
  return table(
    ['Work', 'Measure', 'Result', 'Target'],
    figures.map((each) => [each.work, each.measure, formatFigure(each), formatTarget(each) + judgement[verdict(each)]]),
  );
}

function describeResults({ topic, machine, entries }) {
  const all = (kind) => entries.flatMap((entry) => entry[kind] ?? []);
  return [
    `### ${topic}`,
    `\`npm run bench ${topic}\`, on ${machine}.`,
    ...all('note'),
    comparisonTable(all('comparison')),
    figureTable(all('figure')),
  ]
    .filter(Boolean)
    .join('\n\n');
}

const opening = (topic) => `<!-- figures: ${topic} -->`;
const CLOSING = '<!-- end of figures -->';

/** Replaces the topic's section of the page, or adds one after the last. Other topics keep their figures. */
export function withResults(page, results) {
  const section = `${opening(results.topic)}\n\n${describeResults(results)}\n\n`;
  const found = page.indexOf(opening(results.topic));
  const start = found >= 0 ? found : page.indexOf(CLOSING);
  if (start < 0) throw new Error(`The page has no "${CLOSING}" line.`);
  const end = found >= 0 ? page.indexOf('<!-- ', start + 1) : start;
  return page.slice(0, start) + section + page.slice(end);
}
