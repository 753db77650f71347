import * as prng from 'lib0/prng';
import { expect, test } from 'vitest';
import * as Y from 'yjs';
import { readBack, typed } from '../support/clients.js';
import { fuzzRuns } from '../support/replicas.js';
import { bare, metricOf, spawn } from './harness.ts';

/** Enough that logs outgrow their snapshots, and a compaction starts, within a few words. */
const BALLAST = 'ballast '.repeat(5000);

/** Types numbered words until the socket closes, a few at a time. Every word also replaces the ballast. */
async function typeUntilClosed(client, round, index) {
  const doc = new Y.Doc();
  // The highest id wins the key. Ballast that lost to an earlier round's would be dropped before it reached the log.
  doc.clientID = 1 + 2 * round + index;
  doc.on('update', (update) => client.update(update));
  for (let count = 0; count < 2000; count++) {
    doc.transact(() => {
      doc.getText('text').insert(doc.getText('text').length, `${round}.${index}.${count} `);
      doc.getMap('ballast').set(`writer ${index}`, BALLAST);
    });
    if (
      count % 3 === 2 &&
      !(await client.saved().then(
        () => true,
        () => false,
      ))
    )
      return;
  }
}

const words = (text) => text.split(' ').filter(Boolean);

test('after kill -9 during typing and compaction, every edit that was seen or acknowledged is there once', async () => {
  const server = await spawn();
  const random = prng.create(1);
  const rounds = fuzzRuns(20);
  const promised = new Set();
  for (let round = 0; round < rounds; round++) {
    const [watcher, ...writers] = await Promise.all([bare(server), bare(server), bare(server)]);
    const target = words(watcher.text).length + prng.uint32(random, 1, 90);
    const typing = writers.map((writer, index) => typeUntilClosed(writer, round, index));
    await watcher.until(() => words(watcher.text).length >= target);
    // A kill may land in the middle of a compaction. Some must follow one that has replaced the log.
    if (round % 4 === 0) await metricOf(server, 'compactions_total').toBeGreaterThan(0);
    await server.kill();
    await Promise.all([watcher.closed, ...typing]);
    for (const client of [watcher, ...writers]) for (const word of words(client.text)) promised.add(word);
    writers.forEach((writer, index) => {
      for (let count = 0; count < writer.told('ack').length * 3; count++) promised.add(`${round}.${index}.${count}`);
    });

    // The writers do not come back, so whatever is there was on disk.
    await server.restart();
    const stored = words(await readBack(server, 'doc'));
    expect(stored.filter((word) => promised.has(word)).length, `round ${round}`).toBe(promised.size);
    expect(new Set(stored).size).toBe(stored.length);
  }
}, 600_000);

test('SIGTERM commits what has arrived, tells clients to come back, and exits cleanly', async () => {
  const server = await spawn();
  const [client, deaf] = [await bare(server), await bare(server)];
  deaf.socket.pause();
  client.update(...typed('x'.repeat(3000)));
  // Answered on arrival, while the updates before it may still be queued.
  client.extension({ type: 'check-blobs', hashes: [] });
  await client.until(() => client.told('missing-blobs').length);
  expect((await server.kill('SIGTERM')).status).toBe(0);
  expect((await client.closed).code).toBe(1001);
  await server.restart();
  expect(await readBack(server, 'doc')).toBe('x'.repeat(3000));
});

test('a second server on the same folder is refused', async () => {
  const server = await spawn();
  await expect(spawn({ data: server.data })).rejects.toThrow(/ended with 1\.\n.*in use by another Glyphsync server/);
});
