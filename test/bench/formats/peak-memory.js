// Prints how many MiB of heap and buffers one export or import adds at its peak. The stored state, or the file, comes
// on standard input.
// Resident size will not do: a small export fits in pages that are resident already, and Linux hands a child process
// its parent's peak.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { GCProfiler } from 'node:v8';
import { formatNamed, importText } from '@glyphsync/protocol/formats';
import { exportStored, sampleText, storedState } from './document.js';

function inUse() {
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

const format = formatNamed(process.argv[2]);
const isImport = process.argv[3] === 'import';
const work = (input) => (isImport ? importText(input, { format }) : exportStored(input, format));
const input = readFileSync(0);
const small = storedState(sampleText(200));
await work(isImport ? (await exportStored(small, format)).bytes : small);
// Dead buffers are only released some time after the collection that finds them.
globalThis.gc();
await sleep(50);
globalThis.gc();
const before = inUse();
const profiler = new GCProfiler();
profiler.start();
await work(input);
// Use only falls at a collection, so the peak is just before one, or now.
const peaks = profiler
  .stop()
  .statistics.map(({ beforeGC: { heapStatistics } }) => heapStatistics.usedHeapSize + heapStatistics.externalMemory);
console.log((Math.max(inUse(), ...peaks) - before) / 2 ** 20);
