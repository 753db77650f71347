// Prints how many MiB one export adds to a new process's peak. The stored state comes on standard input.
import { readFileSync } from 'node:fs';
import { formatNamed } from '@glyphsync/protocol/formats';
import { exportStored, sampleText, storedState } from './document.js';

const format = formatNamed(process.argv[2]);
const state = readFileSync(0);
await exportStored(storedState(sampleText(200)), format);
const before = process.memoryUsage.rss();
await exportStored(state, format);
console.log((process.resourceUsage().maxRSS * 1024 - before) / 2 ** 20);
