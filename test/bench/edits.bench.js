// What `editText` costs: beside plain `Y.Text` on public editing traces, in styled documents of growing size, and in
// stored bytes.
import { existsSync, readFileSync } from 'node:fs';
import { deflateRawSync, gunzipSync } from 'node:zlib';
import { createDoc, editText, readText, replaceText } from '@glyphsync/protocol';
import { TextWriter } from '@glyphsync/protocol/text';
import * as prng from 'lib0/prng';
import * as Y from 'yjs';
import { corpusPath } from '../support/corpus.js';
import { FIRST_CLIENT_ID, generateKeystrokes } from './load/trace.js';
import { compare, interleave, note, report, short } from './measure.js';

const TRACES = ['automerge-paper', 'sveltecomponent', 'friendsforever'];
const PAPER_BYTES = 159_926;

/** Milliseconds of processor time, which other programs on the machine disturb less than they do the clock. */
function time(work) {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

/** A concurrent trace's positions only make sense on its own branches, so it is first played there and flattened. */
function flatten({ txns, numAgents }) {
  const agents = Array.from({ length: numAgents }, (_, clientID) => ({
    doc: Object.assign(new Y.Doc(), { clientID }),
    has: new Set(),
  }));
  const [updates, patches, watcher] = [[], [], new Y.Doc()];
  watcher.getText().observe(({ delta }) => {
    let at = 0;
    for (const { retain = 0, insert = '', delete: deleted = 0 } of delta) {
      if (!retain) patches.push([at, deleted, insert]);
      at += retain + insert.length;
    }
  });
  txns.forEach(({ agent, parents, patches: own }, index) => {
    const { doc, has } = agents[agent];
    const missing = [];
    for (const waiting = [...parents]; waiting.length > 0;) {
      const next = waiting.pop();
      if (has.has(next)) continue;
      has.add(next);
      missing.push(next);
      waiting.push(...txns[next].parents);
    }
    for (const next of missing.sort((a, b) => a - b)) if (updates[next]) Y.applyUpdate(doc, updates[next]);
    const keep = (update) => Y.applyUpdate(watcher, (updates[index] = update));
    doc.on('update', keep);
    doc.transact(() => own.forEach((patch) => applyPlain(doc.getText(), patch)));
    doc.off('update', keep);
    has.add(index);
  });
  return patches;
}

function applyPlain(text, [at, deleted, inserted]) {
  if (deleted) text.delete(at, deleted);
  if (inserted) text.insert(at, inserted);
}

function tracesAtHand() {
  const found = TRACES.map((name) => [name, corpusPath(`traces/${name}.json.gz`)]).filter(([, path]) =>
    existsSync(path),
  );
  if (found.length === 0) return [['a generated trace', generateKeystrokes(100_000, 1)]];
  return found.map(([name, path]) => {
    const trace = JSON.parse(gunzipSync(readFileSync(path)).toString());
    return [name, trace.kind === 'concurrent' ? flatten(trace) : trace.txns.flatMap(({ patches }) => patches)];
  });
}

const PLAYERS = {
  editText(patches) {
    const doc = Object.assign(createDoc(), { clientID: FIRST_CLIENT_ID });
    for (const [at, deleted, text] of patches) {
      const [deletion, insertion] = [
        { type: 'delete', from: at, to: at + deleted },
        { type: 'insert', at, text },
      ];
      editText(doc, deleted && text ? [deletion, insertion] : [deleted ? deletion : insertion]);
    }
    return doc;
  },
  'Y.Text'(patches) {
    const doc = Object.assign(new Y.Doc(), { clientID: FIRST_CLIENT_ID });
    const text = doc.getText('text');
    for (const patch of patches) doc.transact(() => applyPlain(text, patch));
    return doc;
  },
};

for (const [name, all] of tracesAtHand()) {
  const patches = short ? all.slice(0, 5000) : all;
  const docs = {};
  const timed = (player) => () => time(() => (docs[player] = PLAYERS[player](patches)));
  const values = await interleave({ editText: timed('editText'), 'Y.Text': timed('Y.Text') }, short ? 1 : 5);
  if (readText(docs.editText).string !== readText(docs['Y.Text']).string) throw new Error(`${name} came out wrong.`);
  const work = `${name}, ${patches.length.toLocaleString('en')} edits`;
  compare({ work, measure: 'Time', unit: 'ms', values });
  report({ work, measure: 'Time against Y.Text', value: values.editText / values['Y.Text'], unit: '×', atMost: 2 });
  if (name !== TRACES[0]) continue;
  const stored = (doc) => 1 + deflateRawSync(Y.encodeStateAsUpdate(doc)).length;
  report({ work, measure: 'Stored', value: stored(docs.editText), unit: 'B', atMost: PAPER_BYTES });
  report({
    work,
    measure: 'Writers in the state vector',
    value: docs.editText.store.clients.size,
    unit: 'writers',
    atMost: 1,
  });
}

/** Every other word has a style, and every paragraph is a list item or a heading. */
function styledDocument(length) {
  const styles = [{ bold: true }, {}, { italic: true }, {}, { color: '#c00', underline: true }, {}];
  const writer = new TextWriter();
  for (let word = 0; word < length / 10; word++) {
    if (word % 20 === 19) writer.newParagraph().setParagraph({ block: word % 200 === 19 ? 'h2' : 'bullet' });
    writer.text('ten chars ', styles[word % styles.length]);
  }
  const doc = createDoc();
  replaceText(doc, writer.finish());
  return doc;
}

/** Bursts of typing, with a correction and a style, each at a random place. Gives the microseconds of one edit. */
function editCost(doc, seed) {
  const random = prng.create(seed);
  const [bursts, keys] = [short ? 20 : 200, 20];
  const milliseconds = time(() => {
    for (let burst = 0; burst < bursts; burst++) {
      const at = prng.int32(random, 0, doc.getText('text').length);
      for (let key = 0; key < keys - 2; key++) editText(doc, [{ type: 'insert', at: at + key, text: 'x' }]);
      editText(doc, [{ type: 'format', from: at, to: at + 5, attributes: { bold: true } }]);
      editText(doc, [{ type: 'delete', from: at + 5, to: at + keys - 2 }]);
    }
  });
  return (1000 * milliseconds) / (bursts * keys);
}

const sizes = short ? [10_000, 50_000] : [10_000, 100_000, 1_000_000];
let seed = 0;
const contenders = sizes
  .map((size) => [size, styledDocument(size)])
  .map(([size, doc]) => [size, () => editCost(doc, seed++)]);
const costs = await interleave(Object.fromEntries(contenders), short ? 1 : 9);
for (const size of sizes) {
  report({
    work: `${size.toLocaleString('en')} styled characters`,
    measure: 'One edit',
    value: costs[size],
    unit: 'µs',
  });
}
report({
  work: 'Styled characters',
  measure: 'One edit, largest against smallest',
  value: costs[sizes.at(-1)] / costs[sizes[0]],
  unit: '×',
  atMost: 2,
});
/** Gives the milliseconds that another replica takes to merge the removal of a paragraph. */
function removalCost(doc, other) {
  const { string } = readText(doc);
  const from = string.indexOf('\n', string.length / 2);
  const known = Y.encodeStateVector(doc);
  editText(doc, [{ type: 'delete', from, to: string.indexOf('\n', from + 1) }]);
  const update = Y.encodeStateAsUpdate(doc, known);
  return time(() => Y.applyUpdate(other, update));
}

for (const size of sizes.slice(1)) {
  const [doc, other] = [styledDocument(size), createDoc()];
  Y.applyUpdate(other, Y.encodeStateAsUpdate(doc));
  const { cost } = await interleave({ cost: () => removalCost(doc, other) }, short ? 1 : 5);
  report({
    work: `${size.toLocaleString('en')} styled characters`,
    measure: "Merging another's removal of a paragraph",
    value: cost,
    unit: 'ms',
  });
}
note(
  'Times are processor time. The first edit after a change from elsewhere walks the document up to its place, which these figures do not include.',
);
