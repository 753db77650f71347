// Two stock clients take turns to type. Each keystroke is timed until the other has it, which is after its commit.
import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { stockClient } from '../support/clients.js';
import { spawnServer } from '../support/server.js';
import { withFolder } from './load/server-process.js';
import { median, percentile, report, short, time } from './measure.js';

const WARM_UP = short ? 10 : 200;
const KEYSTROKES = short ? 50 : 2000;
const work = 'One edit between two clients, committed';

async function keystrokeTimes(server) {
  const clients = [stockClient(server, 'latency'), stockClient(server, 'latency')];
  await Promise.all(clients.map(({ synced }) => synced));
  const times = [];
  for (let turn = 0; turn < WARM_UP + KEYSTROKES; turn++) {
    const [writer, reader] = turn % 2 ? clients : clients.toReversed();
    const arrived = new Promise((resolve) => reader.doc.once('update', resolve));
    times.push(await time(() => (writer.text.insert(turn, 'x'), arrived)));
    if (reader.text.length !== turn + 1) throw new Error(`Keystroke ${turn} did not arrive.`);
  }
  for (const client of clients) client.close();
  return times.slice(WARM_UP);
}

/** The least that a commit can take on this disk. */
async function flushTimes(folder) {
  const file = openSync(join(folder, 'flush'), 'w');
  const times = [];
  while (times.length < WARM_UP) times.push(await time(() => (writeSync(file, Buffer.alloc(4096)), fsyncSync(file))));
  closeSync(file);
  return times;
}

await withFolder(async (data) => {
  const server = await spawnServer({ data });
  const times = await keystrokeTimes(server).finally(server.close);
  report({ work, measure: 'Delivery, median', value: median(times), unit: 'ms', atMost: 5 });
  report({ work, measure: 'Delivery, p99', value: percentile(times, 99), unit: 'ms' });
  report({ work, measure: 'One flush of this disk, median', value: median(await flushTimes(data)), unit: 'ms' });
});
