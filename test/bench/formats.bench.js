// Export and import in every format, at 100,000 characters with 500 glyphs and at ten times that, and refusals.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { formatNamed, FORMATS, importText } from '@glyphsync/protocol/formats';
import { DIFFERENT_GLYPHS, exportCached, exportStored, sampleText, storedState } from './formats/document.js';
import { lexicalHtmlWriter } from './formats/headless-lexical.js';
import { filesPastLimits } from './formats/past-limits.js';
import { interleave, note, report, short, time } from './measure.js';

const CHARACTERS = short ? 10_000 : 100_000;
const text = sampleText(CHARACTERS);
const states = { base: storedState(text), tenfold: storedState(sampleText(10 * CHARACTERS)) };

function peakMemory(input, format, direction = 'export') {
  const script = fileURLToPath(new URL('formats/peak-memory.js', import.meta.url));
  // A small young generation, or garbage that has not been collected yet would count for most of it.
  return Number(
    execFileSync(process.execPath, ['--expose-gc', '--max-semi-space-size=1', script, format.name, direction], {
      input,
      encoding: 'utf8',
    }),
  );
}

const atBothSizes = (measure) => interleave({ base: () => measure('base'), tenfold: () => measure('tenfold') });

// One small export often ends before any garbage collection, which a large one always pays for. Ten pay their share.
const RUNS = { base: 10, tenfold: 1 };

async function meanTime(size, work) {
  // Or it would pay for the garbage of whatever ran before it.
  globalThis.gc?.();
  const total = await time(async () => {
    for (let run = 0; run < RUNS[size]; run++) await work();
  });
  return total / RUNS[size];
}

note(
  `The document has ${CHARACTERS.toLocaleString('en')} characters and ${CHARACTERS / 200} uses of ${DIFFERENT_GLYPHS} ` +
    'small Genmoji. An export starts from the stored Yjs state, with renditions cached. ' +
    'A time is the mean of ten runs in a row, or one run at ten times the size, so both include garbage collection. ' +
    'Memory is the peak of heap and buffers in a new process.',
);

for (const format of FORMATS) {
  const work = `Format ${format.name}`;
  const files = { base: await exportStored(states.base, format), tenfold: await exportStored(states.tenfold, format) };
  const { text: readBack } = await importText(files.base.bytes, { format });
  assert.equal(readBack.paragraphs.length, text.paragraphs.length);

  const exports = await atBothSizes((size) => meanTime(size, () => exportStored(states[size], format)));
  const memory = await atBothSizes((size) => peakMemory(states[size], format));
  const imports = await atBothSizes((size) => meanTime(size, () => importText(files[size].bytes, { format })));
  report({ work, measure: 'Export', value: exports.base, unit: 'ms', atMost: 250 });
  report({
    work,
    measure: 'Export time at 10× the size',
    value: exports.tenfold / exports.base,
    unit: '×',
    atMost: 12,
  });
  report({
    work,
    measure: 'Export memory at 10× the size',
    value: memory.tenfold / memory.base,
    unit: '×',
    atMost: 12,
  });
  const isWord = format.name === 'docx';
  const growth = { work, unit: '×', ...(isWord && { atMost: 12 }) };
  report({ work, measure: 'Import', value: imports.base, unit: 'ms', ...(isWord && { atMost: 500 }) });
  report({ ...growth, measure: 'Import time at 10× the size', value: imports.tenfold / imports.base });
  if (!isWord) continue;
  const { base, tenfold } = await atBothSizes((size) => peakMemory(files[size].bytes, format, 'import'));
  report({ ...growth, measure: 'Import memory at 10× the size', value: tenfold / base });
}

const byLexical = lexicalHtmlWriter(new TextDecoder().decode((await exportCached(text, formatNamed('lexical'))).bytes));
assert.equal(byLexical().split('<img').length - 1, CHARACTERS / 200);
const html = await interleave({
  glyphsync: () => meanTime('base', () => exportCached(text, formatNamed('html'))),
  lexical: () => meanTime('base', byLexical),
});
report({
  work: 'HTML from a loaded document',
  measure: 'Faster than headless Lexical with happy-dom',
  value: html.lexical / html.glyphsync,
  unit: '×',
  atLeast: 5,
});

for (const megabytes of short ? [1] : [1, 48]) {
  const times = [];
  for (const [limit, make] of Object.entries(filesPastLimits(megabytes * 1e6))) {
    const file = make();
    globalThis.gc?.();
    times.push({ limit, value: await time(() => assert.rejects(importText(file), { code: 'over-limit' })) });
  }
  const { limit, value } = times.reduce((slowest, each) => (each.value > slowest.value ? each : slowest));
  const work = `Past a limit after ${megabytes} MB of text`;
  report({ work, measure: `Slowest of ${times.length} refusals: ${limit}`, value, unit: 'ms', atMost: 3000 });
}
