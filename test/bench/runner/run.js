// `npm run bench`: runs each topic in a process of its own, and keeps the figures of every full run.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { root, setUp } from '../../../scripts/setup.js';
import { installPeers } from '../peers/install.js';
import { formatFigure, formatTarget, verdict } from './figure.js';
import { OPTIONS } from './options.js';

const benchFolder = join(root, 'test/bench');
const resultsFolder = join(benchFolder, 'results');
const SUFFIX = '.bench.js';

const allTopics = readdirSync(benchFolder)
  .filter((file) => file.endsWith(SUFFIX))
  .map((file) => file.slice(0, -SUFFIX.length));

const usage = `Usage: npm run bench [TOPIC...] [-- OPTION...]

Topics: ${allTopics.join(', ')}
  --short        Small sizes and one repeat: shows that the benchmarks work, and records nothing
  --repeats N    How many times each contender runs (default 3)
  --rows A,B     Only these rows of the comparison with peers; records nothing
  --profile DIR  Writes a CPU profile of each server that the comparison starts; records nothing

"npm run bench:docs" then writes each topic's latest full run into docs/performance.md.`;

function readArguments() {
  try {
    const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
    if (!/^[1-9]\d*$/.test(values.repeats ?? '1')) throw new Error('--repeats must be a whole number from 1.');
    const unknown = positionals.find((topic) => !allTopics.includes(topic));
    if (unknown) throw new Error(`There is no benchmark named "${unknown}".`);
    return { ...values, topics: positionals.length > 0 ? positionals : allTopics };
  } catch (error) {
    console.error(`${error.message}\n\n${usage}`);
    process.exit(2);
  }
}

function describeMachine(node) {
  const version = spawnSync(node, ['--version'], { encoding: 'utf8' }).stdout.trim().slice(1);
  const memory = `${Math.round(totalmem() / 2 ** 30)} GiB`;
  return `${availableParallelism()} cores of ${cpus()[0].model}, ${memory}, ${process.platform} ${process.arch}, Node ${version}`;
}

function runTopic(node, topic) {
  console.log(`\n== ${topic}`);
  const log = join(resultsFolder, `${topic}.${process.pid}.jsonl`);
  const { status } = spawnSync(node, ['--expose-gc', join(benchFolder, topic + SUFFIX), ...process.argv.slice(2)], {
    cwd: root,
    stdio: 'inherit',
    env: { ...process.env, BENCH_RESULTS: log },
  });
  const lines = existsSync(log) ? readFileSync(log, 'utf8').trim().split('\n') : [];
  rmSync(log, { force: true });
  return { finished: status === 0, entries: lines.map((line) => JSON.parse(line)) };
}

function summarise(figures) {
  const missed = figures.filter((figure) => verdict(figure) === 'MISSED');
  const met = figures.filter((figure) => verdict(figure) === 'met');
  console.log(`\n${met.length} targets met, ${missed.length} missed`);
  for (const figure of missed) {
    console.log(`  ${figure.work} | ${figure.measure}: ${formatFigure(figure)}, wanted ${formatTarget(figure)}`);
  }
}

const { help, short, repeats, rows, profile, topics } = readArguments();
if (help) {
  console.log(usage);
  process.exit();
}

setUp();
const node = installPeers();
const machine = describeMachine(node);
console.log(machine);
mkdirSync(resultsFolder, { recursive: true });

const figures = [];
const failed = [];
for (const topic of topics) {
  const { finished, entries } = runTopic(node, topic);
  if (!finished) failed.push(topic);
  if (entries.length === 0) continue;
  if (!finished) entries.push({ note: 'This run did not end well, so figures are missing from it.' });
  if (repeats) entries.push({ note: `Run with \`--repeats ${repeats}\`.` });
  figures.push(...entries.flatMap((entry) => entry.figure ?? []));
  if (!short && !rows && !profile)
    writeFileSync(join(resultsFolder, `${topic}.json`), JSON.stringify({ topic, machine, entries }));
}

if (short) console.log('\nThis was a short run: its figures say nothing about the targets.');
else summarise(figures);
if (failed.length > 0) {
  console.error(`Failed to run: ${failed.join(', ')}`);
  process.exitCode = 1;
}
