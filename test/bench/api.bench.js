// Export and import through the HTTP API, workers and store included, and what they do to typing in another room.
import assert from 'node:assert/strict';
import { setTimeout as delay } from 'node:timers/promises';
import { formatNamed, FORMATS } from '@glyphsync/protocol/formats';
import { stockClient } from '../support/clients.js';
import { spawnServer } from '../support/server.js';
import { exportCached, sampleText } from './formats/document.js';
import { interleave, percentile, report, short, time } from './measure.js';

const CHARACTERS = short ? 10_000 : 100_000;
const KEY_PAUSE_MS = 5;

const fileOf = async (characters) => (await exportCached(sampleText(characters), formatNamed('json'))).bytes;
const [file, largeFile] = [await fileOf(CHARACTERS), await fileOf(10 * CHARACTERS)];
const server = await spawnServer();
const [typist, reader] = [stockClient(server, 'other'), stockClient(server, 'other')];

async function request(path, options) {
  const response = await fetch(`${server.url}/api/docs/${path}`, options);
  assert.ok(response.ok, `${path} answered ${response.status}`);
  await response.arrayBuffer();
}
const put = (name, body) => request(`${name}/content?format=json`, { method: 'PUT', body });
const exportAs = (name, format) => request(`${name}/export?format=${format}`);

/** How long keystrokes take to reach the other client for as long as `work` runs. */
async function typingDuring(work) {
  let done = false;
  const working = work().finally(() => (done = true));
  const delays = [];
  while (!done) {
    const arrived = new Promise((resolve) => reader.doc.once('update', resolve));
    delays.push(await time(() => (typist.text.insert(0, 'x'), arrived)));
    await delay(KEY_PAUSE_MS);
  }
  await working;
  return { p99: percentile(delays, 99), longest: Math.max(...delays) };
}

try {
  await Promise.all([typist.synced, reader.synced]);
  await put('sample', file);
  await put('large', largeFile);

  for (const { name } of FORMATS) await exportAs('sample', name);
  const exports = await interleave(
    Object.fromEntries(FORMATS.map(({ name }) => [name, () => time(() => exportAs('sample', name))])),
  );
  for (const [name, value] of Object.entries(exports)) {
    report({ work: 'Export over HTTP', measure: name, value, unit: 'ms', atMost: 250 });
  }

  await put('patched', file);
  await request('patched/content?format=text', { method: 'POST', body: 'Revision 0.' });
  const person = stockClient(server, 'patched');
  await person.synced;
  const keys = setInterval(() => person.text.insert(0, 'x'), KEY_PAUSE_MS);
  let revision = 0;
  for (const format of [undefined, 'markdown']) {
    const times = [];
    while (times.length < 20) {
      const edits = [{ find: `Revision ${revision}.`, replace: `Revision ${++revision}.`, format }];
      times.push(await time(() => request('patched/content', { method: 'PATCH', body: JSON.stringify({ edits }) })));
    }
    const work = `PATCH with ${format ?? 'plain'} text, while someone types`;
    report({ work, measure: 'Median of 20', value: percentile(times, 50), unit: 'ms', atMost: 100 });
    report({ work, measure: 'Longest of 20', value: Math.max(...times), unit: 'ms', atMost: 100 });
  }
  clearInterval(keys);
  person.close();

  let copies = 0;
  const typing = await interleave({
    'nothing else': () => typingDuring(() => delay(short ? 200 : 1000)),
    'a tenfold export': () => typingDuring(() => exportAs('large', 'html')),
    'a tenfold import': () => typingDuring(() => put(`copy-${copies++}`, largeFile)),
  });
  for (const [during, { p99, longest }] of Object.entries(typing)) {
    const work = `Typing in another room, during ${during}`;
    report({ work, measure: 'Delivery p99', value: p99, unit: 'ms' });
    report({ work, measure: 'Longest delivery', value: longest, unit: 'ms' });
  }
} finally {
  typist.close();
  reader.close();
  await server.close();
}
