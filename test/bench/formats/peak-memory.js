// Prints how many MiB of heap and buffers one export adds at its peak. The stored state comes on standard input.
// Resident size will not do: a small export fits in pages that are resident already, and Linux hands a child process
// its parent's peak.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { GCProfiler } from 'node:v8';
import { formatNamed } from '@glyphsync/protocol/formats';
import { exportStored, sampleText, storedState } from './document.js';

function inUse() {
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

const format = formatNamed(process.argv[2]);
const state = readFileSync(0);
await exportStored(storedState(sampleText(200)), format);
// Dead buffers are only released some time after the collection that finds them.
globalThis.gc();
await sleep(50);
globalThis.gc();
const before = inUse();
const profiler = new GCProfiler();
profiler.start();
await exportStored(state, format);
// Use only falls at a collection, so the peak is just before one, or now.
const peaks = profiler
  .stop()
  .statistics.map(({ beforeGC: { heapStatistics } }) => heapStatistics.usedHeapSize + heapStatistics.externalMemory);
console.log((Math.max(inUse(), ...peaks) - before) / 2 ** 20);
