// A keystroke and a first drawing in Chromium, beside plain Lexical with the same nodes, styles and content.
import { fileURLToPath } from 'node:url';
import { launchBrowser, serveTestPage } from '../support/browser.js';
import { compare, interleave, note, percentile, report, short } from './measure.js';

const RUNS = short
  ? [{ size: 10_000, keystrokes: 20, repeats: 1 }]
  : [
      { size: 100_000, keystrokes: 120, repeats: 3 },
      { size: 1_000_000, keystrokes: 40, repeats: 1 },
    ];

const site = await serveTestPage(fileURLToPath(new URL('editor/page.js', import.meta.url)), {
  body: '<div id="editor" style="width: 700px; margin: auto; font: 16px sans-serif" spellcheck="false"></div>',
  mode: 'production',
});
const browser = await launchBrowser();

async function prepare(size, sample = 'prose') {
  const page = await browser.open(site.url);
  const content = await page.evaluate((given) => window.bench.prepare(...given), [size, sample]);
  await browser.closePages();
  return content;
}

async function measure(kind, content, keystrokes) {
  const page = await browser.open(site.url);
  const open = await page.evaluate(([which, given]) => window.bench.open(which, given), [kind, content]);
  await page.evaluate(() => window.bench.placeCaret());
  await page.keyboard.type('some words '.repeat(keystrokes).slice(0, keystrokes), { delay: 30 });
  const local = await page.evaluate((count) => window.bench.localTimes(count), keystrokes);
  const remote = await page.evaluate((count) => window.bench.remoteTimes(count), keystrokes);
  await browser.closePages();
  return { open, local: percentile(local, 95), remote: percentile(remote, 95) };
}

const MEASURES = [
  ['local', 'Local keystroke, p95', 2],
  ['remote', 'Remote keystroke, p95', 2],
  ['open', 'Opening', 1.5],
];

note(
  'In Chromium, from the event to the end of layout, without painting or the network. Plain Lexical has the same nodes and styles, and gets its remote keystroke through `editor.update`. The larger document is measured once.',
);

async function measureNodes({ size, keystrokes, repeats }) {
  const content = await prepare(size, 'nodes');
  const { Glyphsync: ours, 'Plain Lexical': plain } = await interleave(
    {
      Glyphsync: () => measure('bound', content, keystrokes),
      'Plain Lexical': () => measure('plain', content, keystrokes),
    },
    repeats,
  );
  const work = `Editing ${size.toLocaleString('en')} characters with ${(size / 50).toLocaleString('en')} nodes of an app's`;
  for (const [name, measure] of MEASURES) {
    compare({ work, measure, unit: 'ms', values: { Glyphsync: ours[name], 'Plain Lexical': plain[name] } });
    const atMost = short ? undefined : { local: 1.3, open: 1.5 }[name];
    report({ work, measure: `${measure}, against plain Lexical`, value: ours[name] / plain[name], unit: '×', atMost });
  }
}

try {
  await measureNodes(RUNS[0]);
  const ours = [];
  for (const { size, keystrokes, repeats } of RUNS) {
    const content = await prepare(size);
    const results = await interleave(
      {
        Glyphsync: () => measure('bound', content, keystrokes),
        'Plain Lexical': () => measure('plain', content, keystrokes),
      },
      repeats,
    );
    const work = `Editing ${size.toLocaleString('en')} characters with ${size / 200} glyphs`;
    const isTarget = size === 100_000;
    for (const [name, measure, ratio] of MEASURES) {
      const [value, plain] = [results.Glyphsync[name], results['Plain Lexical'][name]];
      compare({ work, measure, unit: 'ms', values: { Glyphsync: value, 'Plain Lexical': plain } });
      if (isTarget && name !== 'open') report({ work, measure, value, unit: 'ms', atMost: 16 });
      report({
        work,
        measure: `${measure}, against plain Lexical`,
        value: value / plain,
        unit: '×',
        atMost: isTarget ? ratio : undefined,
      });
    }
    ours.push(results.Glyphsync);
  }
  for (const [name, measure] of short ? [] : MEASURES) {
    report({
      work: 'Editing at ten times the size',
      measure: `${measure}, growth`,
      value: ours[1][name] / ours[0][name],
      unit: '×',
      atMost: 10,
    });
  }
} finally {
  await browser.close();
  await site.close();
}
