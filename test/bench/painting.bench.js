// From a real key to the painted frame, and to a document's first screen: the web page beside plain Lexical.
import { setTimeout as sleep } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { exportText, formatNamed } from '@glyphsync/protocol/formats';
import { createGlyph } from '@glyphsync/protocol/glyph';
import { serveTestPage } from '../support/browser.js';
import { ENGINES, openDesktop } from '../support/desktop/desktop.js';
import { png } from '../support/images.js';
import { spawnServer } from '../support/server.js';
import { SAMPLES } from './editor/samples.js';
import { contentOfEditor, firstScreen, startTiming } from './editor/stopwatch.js';
import { compare, interleave, median, note, report, short } from './measure.js';
import { options } from './runner/options.js';

const SIZES = short ? [10_000, 30_000] : [10_000, 100_000, 1_000_000];
/** The most that a key may take at each size, as a multiple of its time at the first. */
const GROWTH = { 100_000: 1.5, 1_000_000: 5 };
const KEYS = { letter: 'a', Enter: 'Return' };
const PRESSES = short ? 3 : 15;
const SQUARE = createGlyph(png({ width: 32, height: 32 }), { contentDescription: 'a square' });

/** `--rows WebKit,table` narrows the run. */
function chosen(names) {
  const named = names.filter((name) => options.rows?.split(',').includes(name));
  return named.length > 0 ? named : names;
}

const server = await spawnServer();
const plain = await serveTestPage(fileURLToPath(new URL('editor/plain-page.js', import.meta.url)), {
  body: '<main class="prose"><div class="editor"></div></main>',
  mode: 'production',
});
let documents = 0;

/** Each leaves a document on the device, and gives the address that opens it. */
const CONTENDERS = {
  async Glyphsync(desktop, sample, size) {
    const name = `document-${++documents}`;
    const { bytes } = await exportText(SAMPLES[sample](size, SQUARE), formatNamed('json'));
    const response = await fetch(`${server.url}/api/docs/${name}/content?format=json`, { method: 'PUT', body: bytes });
    if (!response.ok) throw new Error(await response.text());
    await desktop.goto(`${server.url}/d/${name}`);
    await desktop.evaluate(firstScreen);
    await desktop.until(() => document.querySelector('[data-save-state=saved]'));
    return `${server.url}/d/${name}`;
  },
  async 'Plain Lexical'(desktop, sample, size) {
    await desktop.goto(plain.url);
    await desktop.evaluate((...args) => window.store(...args), sample, size);
    return `${plain.url}/open`;
  },
};

async function timeKey(desktop, key) {
  for (let count = 1; count <= PRESSES; count++) {
    await desktop.display.xdotool('key', key);
    // A typist's pause, in which nothing of the benchmark's runs in the page. It varies, to meet frames at any phase.
    await sleep(120 + count);
    await desktop.until((wanted) => window.keyTimes.length === wanted, count);
  }
  return median(await desktop.evaluate(() => window.keyTimes.splice(0)));
}

async function measure(desktop, address) {
  // So that leaving a long document is not counted as opening the next.
  await desktop.goto(plain.url);
  await sleep(1000);
  await desktop.goto(address);
  const times = { open: await desktop.evaluate(firstScreen) };
  await desktop.evaluate(startTiming);
  const before = await desktop.evaluate(contentOfEditor);
  for (const [name, key] of Object.entries(KEYS)) times[name] = await timeKey(desktop, key);
  const after = await desktop.evaluate(contentOfEditor);
  if (after.characters - before.characters !== PRESSES || after.paragraphs - before.paragraphs !== PRESSES)
    throw new Error(`The keys turned ${JSON.stringify(before)} into ${JSON.stringify(after)}.`);
  return times;
}

async function compareIn(desktop, sample) {
  const work = `${desktop.engine}, ${sample}`;
  let smallest;
  for (const size of SIZES) {
    const runs = Object.entries(CONTENDERS).map(([name, store]) => [
      name,
      async () => measure(desktop, await store(desktop, sample, size)),
    ]);
    const results = await interleave(Object.fromEntries(runs), Number(options.repeats ?? 1));
    const valuesOf = (key) => Object.fromEntries(Object.entries(results).map(([name, times]) => [name, times[key]]));
    const at = `at ${size.toLocaleString('en')}`;
    for (const key of Object.keys(KEYS)) {
      compare({ work, measure: `Key to paint ${at}, ${key}`, unit: 'ms', values: valuesOf(key) });
      const value = results.Glyphsync[key] / smallest?.[key];
      if (smallest) report({ work, measure: `Growth ${at}, ${key}`, value, unit: '×', atMost: GROWTH[size] });
    }
    smallest ??= results.Glyphsync;
    if (size !== SIZES.at(-1)) continue;
    compare({ work, measure: `First screen ${at}`, unit: 'ms', values: valuesOf('open') });
    const value = results.Glyphsync.open / results['Plain Lexical'].open;
    report({ work, measure: 'First screen, against plain Lexical', value, unit: '×', atMost: 0.5 });
  }
}

note(
  `Sizes are in characters. A key's time is the median of ${PRESSES} real presses in the middle of the document, from the system's event to the end of the next frame's painting on the main thread, with no GPU. Growth is against the time at 10,000. The first screen is timed from navigation, with the document on the device. Glyphsync is the whole web page, saving to a server; plain Lexical has the same nodes and styles, and saves nothing. Prose has a glyph in each paragraph of 200 characters, and the table has a row of four cells for each 200.`,
);

try {
  for (const engine of chosen(ENGINES)) {
    const desktop = await openDesktop(engine);
    try {
      for (const sample of chosen(Object.keys(SAMPLES))) await compareIn(desktop, sample);
    } finally {
      await desktop.close();
    }
  }
} finally {
  await Promise.all([server.close(), plain.close()]);
}
