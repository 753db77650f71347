// `npm run bench:docs`: writes each topic's latest full run into docs/performance.md, and draws its chart.
import { existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from '../../../scripts/setup.js';
import { drawChart } from './chart.js';
import { withResults } from './tables.js';

const CHARTED = { topic: 'peers', measures: ['CPU', 'Added memory', 'Time to content'] };

const pagePath = join(root, 'docs/performance.md');
const resultsFolder = join(root, 'test/bench/results');
const files = existsSync(resultsFolder) ? readdirSync(resultsFolder).filter((name) => name.endsWith('.json')) : [];
if (files.length === 0) {
  console.error('There are no results yet. Run "npm run bench" first, without --short.');
  process.exit(1);
}

const runs = files.map((name) => JSON.parse(readFileSync(join(resultsFolder, name), 'utf8')));
const isPeers = ({ topic }) => Number(topic.startsWith(CHARTED.topic));
runs.sort((a, b) => isPeers(b) - isPeers(a) || a.topic.localeCompare(b.topic));

const charted = runs.find(({ topic }) => topic === CHARTED.topic);
if (charted) {
  const comparisons = charted.entries.flatMap(({ comparison }) => comparison ?? []);
  const chart = drawChart(comparisons.filter(({ measure }) => CHARTED.measures.includes(measure)));
  writeFileSync(join(root, 'docs/performance.svg'), chart);
  charted.entries.push({
    note: '![CPU, memory and cold-open time of each server, as in the table below](performance.svg)',
  });
}

writeFileSync(pagePath, runs.reduce(withResults, readFileSync(pagePath, 'utf8')));
run('npx', ['oxfmt', pagePath], { shell: process.platform === 'win32' });
console.log(`Wrote the figures of ${runs.map(({ topic }) => topic).join(', ')}.`);
